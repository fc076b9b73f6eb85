"""Which of an instance's constraints the solvers can honour."""

from dataclasses import replace

from exactfair.constraints import Constraints
from exactfair.errors import InputError, quoted
from exactfair.instance import Instance


def solvable_part(
    instance: Instance, ignore_rest: bool, honours_conflicts: bool
) -> tuple[Instance, tuple[str, ...]]:
    """The instance with only the constraints that will be honoured, and a note on the others.

    The others are refused by name unless `ignore_rest`. One that can never bind is no obstacle.
    """
    given = instance.constraints
    if not given:
        return instance, ()
    size = len(instance.items)
    obstacles = {
        "capacities of agents": any(most < size for most in given.agent_capacities.values()),
        "copies of items": any(copies != 1 for copies in given.item_capacities.values()),
        "conflicts between items": any(each - {g} for g, each in given.item_conflicts.items()),
        "conflicts of agents (with this goal or these flags)": (
            bool(given.conflicts) and not honours_conflicts
        ),
    }
    named = ", ".join(name for name, present in obstacles.items() if present)
    if named and not ignore_rest:
        raise InputError(f"solve cannot honour {named}; --ignore-constraints solves without them")
    notes = [f"Ignored: {named}. The certificate lists the violations."] if named else []
    conflicts = dict(given.conflicts) if honours_conflicts else {}
    if len(conflicts) == len(instance.agents) and (
        barred := frozenset.intersection(*conflicts.values())
    ):
        cause = f"agent has a conflict with {quoted(instance.items.of(barred))}"
        if not ignore_rest:
            raise InputError(f"every {cause}; --ignore-constraints allocates it all the same")
        notes.append(f"Every {cause}, which is allocated all the same.")
        conflicts = {agent: items - barred for agent, items in conflicts.items()}
    return replace(instance, constraints=Constraints(conflicts)), tuple(notes)
