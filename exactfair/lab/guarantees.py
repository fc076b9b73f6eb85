"""Which theorems cover an instance, given the classes of its valuations."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from exactfair.instance import Instance
from exactfair.lab.profile import Profile
from exactfair.valuations import Known

Answer = bool | None


class Guarantee(NamedTuple):
    statement: str
    applies: Answer
    """None where a class that it needs is undecided."""


def every(answers: Iterable[Answer]) -> Answer:
    given = set(answers)
    return False if False in given else None if None in given else True


def some(answers: Iterable[Answer]) -> Answer:
    given = set(answers)
    return True if True in given else None if None in given else False


def item_guarantees(instance: Instance, profiles: Sequence[Profile]) -> dict[str, Guarantee]:
    """The theorems speak of allocations without constraints."""

    def hungry(profile: Profile) -> Answer:
        burnt = every(map(profile.answer, ("sigma_subadditive", "globally_nonnegative")))
        return some([profile.answer("nonnegative"), burnt])

    nonnegative = every(profile.answer("nonnegative") for profile in profiles)
    enough_items = len(instance.agents) <= len(instance.items)
    identical = instance.identical
    return {
        "ef1": Guarantee("an EF1 allocation", instance.all_are(Known.ADDITIVE)),
        "efe3": Guarantee("a contiguous EFE3 allocation", every(map(hungry, profiles))),
        "eqe2": Guarantee("a contiguous EQE2 allocation", nonnegative),
        "gap": Guarantee("a contiguous allocation with gap ≤ Λ", some([nonnegative, identical])),
        "gap_nonempty": Guarantee(
            "a contiguous allocation with gap ≤ Λ and no empty bundle",
            every([nonnegative, enough_items]),
        ),
        "triple_gap_nonempty": Guarantee(
            "an allocation with gap ≤ 3Λ and no empty bundle",
            every([some([nonnegative, identical]), enough_items]),
        ),
    }
