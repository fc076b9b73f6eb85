"""Claims about all allocations: none is better than this one, or none has a property."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import combinations

from .edits import NOTIONS, sides, unfair_pairs
from .instance import Allocation, Instance
from .node import Node, Number, show
from .properties import PAIRWISE, PROPORTIONAL, agent_satisfies, pair_satisfies
from .valuations import Bundle, Valuation

# Whether an agent is content beside another. It may look at their two bundles only.
Content = Callable[[int, int], bool]

MOST_REMEMBERED = 200_000
ENUMERATING = "enumerating the allocations"


class Scope:
    """The allocations that a claim speaks of."""

    def __init__(self, node: Node, instance: Instance) -> None:
        fields = node.fields("contiguous", "nonempty", "conflicts", optional=["order"])
        self.contiguous, self.nonempty = fields["contiguous"].flag(), fields["nonempty"].flag()
        self.agents = list(instance.agents.values())
        self.ordered = "order" in fields
        if self.ordered:
            everyone = len(fields["order"].subset(instance.agents)) == len(self.agents)
            node.require(everyone and self.contiguous, "an order puts every agent's block in place")
            self.agents = [each.position(instance.agents) for each in fields["order"].elements()]
        conflicts = instance.constraints.conflicts if fields["conflicts"].flag() else {}
        listed = [conflicts.get(agent, frozenset()) for agent in instance.agents.values()]
        unwanted = frozenset.intersection(*listed)  # Somebody has to take these.
        self.barred = [items - unwanted for items in listed]
        traits = [key for key in ("contiguous", "nonempty") if fields[key].flag()]
        self.words = " ".join([*traits, "allocation"])
        self.words += " in the stated order of agents" * self.ordered
        self.words += " that honours the agents' conflicts" * fields["conflicts"].flag()

    def allows(self, agent: int, bundle: Bundle) -> bool:
        return (bool(bundle) or not self.nonempty) and bundle.isdisjoint(self.barred[agent])

    def contains(self, bundles: list[Bundle]) -> bool:
        runs = [sorted(bundles[agent]) for agent in self.agents]
        line = [item for run in (runs if self.ordered else sorted(runs)) for item in run]
        in_place = line == sorted(line) or not self.contiguous
        return in_place and all(map(self.allows, range(len(bundles)), bundles))


class Draft(Allocation):
    """An allocation that is filled in agent by agent."""

    def __init__(self, instance: Instance, scope: Scope) -> None:
        self.instance, self.scope, self.known = instance, scope, {}
        self.bundles = [frozenset()] * len(instance.agents)
        self.values = [0] * len(instance.agents)

    def choices(self, waiting: list[int], left: list[int]) -> Iterator[tuple[int, list[int]]]:
        """Every way to serve one more agent: the next in order, or whoever gets the next item."""
        if len(waiting) == 1 or not left:
            yield waiting[0], left
            return
        # Of agents with one valuation and the same conflicts, one stands for all.
        kinds = {(self.instance.valuations[a], self.scope.barred[a]): a for a in waiting}
        count = len(left) + 1 if self.scope.contiguous else 2 ** (len(left) - 1)
        for agent in waiting[:1] if self.scope.ordered else kinds.values():
            self.instance.budget.spend(count * (20 + len(left)), ENUMERATING)
            if self.scope.ordered:
                yield agent, []
            for more in range(len(left)):
                if self.scope.contiguous:
                    yield agent, left[: 1 + more]
                else:
                    yield from ((agent, [left[0], *rest]) for rest in combinations(left[1:], more))

    def completes(
        self, content: Content, served: list[int], waiting: list[int], left: list[int]
    ) -> bool:
        """Whether the waiting agents can share the items that are left so that all are content."""
        if not waiting:
            return True
        if len(self.known) > MOST_REMEMBERED:
            self.known.clear()
        self.instance.budget.spend(20 * len(self.bundles), ENUMERATING)
        for agent, items in self.choices(waiting, left):
            bundle = self.bundles[agent] = frozenset(items)
            self.instance.budget.spend(20 + 5 * len(served), ENUMERATING)
            if not self.scope.allows(agent, bundle):
                continue
            self.values[agent] = self.value(self.instance.valuations[agent], bundle)
            now = [*served, agent]
            if all(content(agent, other) and content(other, agent) for other in now):
                others = [other for other in waiting if other != agent]
                if self.completes(content, now, others, [g for g in left if g not in bundle]):
                    return True
        return False

    def refute(self, claim: Node, content: Content, reason: str) -> None:
        if self.completes(content, [], self.scope.agents, sorted(self.instance.all_items)):
            names = self.instance.item_names
            bundles = [[names[item] for item in sorted(bundle)] for bundle in self.bundles]
            claim.reject(f"{reason}: {dict(zip(self.instance.agents, bundles, strict=True))}")


def within_edits(allocation: Allocation, notion: str, edits: int) -> Content:
    items = allocation.instance.all_items

    @lru_cache(MOST_REMEMBERED)
    def best(valuation: Valuation, bundle: Bundle, steps: int, sign: int) -> Number:
        """The greatest value, times `sign`, within so many edits."""
        if steps == 0:
            return sign * allocation.value(valuation, bundle)
        allocation.instance.budget.spend(len(items) * (20 + len(bundle)), "enumerating the edits")
        near = [bundle, *(bundle ^ {item} for item in items)]
        return max(best(valuation, each, steps - 1, sign) for each in near)

    def content(agent: int, other: int) -> bool:
        own, theirs = sides(allocation, notion, agent, other)
        allocation.instance.budget.spend(10 * (1 + edits), "enumerating the edits")
        return any(best(*own, k, +1) >= -best(*theirs, edits - k, -1) for k in range(edits + 1))

    return content


def check_optimum(claim: Node, allocation: Allocation) -> str:
    fields = claim.fields("type", "goal", "value", "scope")
    goal, value = fields["goal"].choice([*NOTIONS, "gap"]), fields["value"]
    draft = Draft(allocation.instance, Scope(fields["scope"], allocation.instance))
    claim.require(draft.scope.contains(allocation.bundles), "the allocation is outside the scope")
    if goal == "gap":
        value.states(gap := allocation.gap)
        if gap > 0:
            values = draft.values
            draft.refute(claim, lambda a, b: values[a] - values[b] < gap, "this has a smaller gap")
        return f"Optimal: no {draft.scope.words} has a gap below {show(gap)}."
    edits = value.count()
    value.require(edits <= len(allocation.instance.items), "is more than the number of items")
    enough = within_edits(allocation, goal, edits)
    ended = all(enough(*pair) for pair in unfair_pairs(allocation, goal))
    value.require(ended, "the allocation needs more edits")
    if edits > 0:
        draft.refute(claim, within_edits(draft, goal, edits - 1), "this needs fewer edits")
    return f"Optimal: no {draft.scope.words} needs fewer than these {edits} {goal} edit(s)."


def check_impossible(claim: Node, instance: Instance) -> str:
    fields = claim.fields("type", "property", "scope")
    name = fields["property"].choice([*PAIRWISE, *PROPORTIONAL])
    draft = Draft(instance, Scope(fields["scope"], instance))

    def content(agent: int, other: int) -> bool:
        if name in PROPORTIONAL:
            return agent != other or agent_satisfies(draft, name, agent)
        return pair_satisfies(draft, name, agent, other)

    draft.refute(claim, content, f"this is {name}")
    return f"No {draft.scope.words} is {name}."
