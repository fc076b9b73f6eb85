"""Change every field of valid cake certificates. What the checker still verifies must be true."""

import json
from fractions import Fraction
from functools import cache
from itertools import pairwise

import pytest
import sympy

from proofs_check import check
from tests.brute import number
from tests.cake.plain import figures, value
from tests.checker.corpus import FOLDER
from tests.checker.mutants import mutants

SEEDS = [
    "running-example",
    "densities",
    "formulas",
    "constructed",
    "constructed-on-borders",
    "recorded",
    "negative-interval",
    "superadditive",
    "outside-nonnegative",
    "irrational-envy-within-its-bound",
    "reducible-polynomial",
    "rational-root",
    "exact-irrational",
]
# Where there is a root, sympy finds it to 100 places, and numbers this close count as equal.
BLUR = Fraction(1, 10**80)


@cache
def only_root(terms, low, high):
    p = sympy.Poly(terms[::-1], sympy.Symbol("t"), domain="QQ")
    assert p.is_sqf
    [root] = (each for each in p.real_roots() if low < each < high)
    return Fraction(str(root.evalf(100)))


def division_is_true(instance, claim):
    root, blur = None, 0
    if "root" in claim:
        terms, ends = (tuple(map(number, claim["root"][key])) for key in ("polynomial", "interval"))
        root, blur = only_root(terms, *ends), BLUR

    def real(stated):
        if isinstance(stated, list):
            return sum(number(each) * root**power for power, each in enumerate(stated))
        return number(stated)

    cuts = [0, *map(real, claim["cuts"]), 1]
    own, gap, envy = figures(instance, dict(zip(claim["order"], pairwise(cuts), strict=True)))
    stated = [
        (claim["gap"], gap),
        (claim["envy"], envy),
        *((claim["values"][a], own[a]) for a in own),
    ]
    return (
        sorted(claim["order"]) == sorted(claim["values"]) == sorted(instance["agents"])
        and all(abs(real(said) - actual) <= blur for said, actual in stated)
        and gap <= real(claim.get("gap_at_most", gap)) + blur
        and envy <= real(claim.get("envy_at_most", envy)) + blur
    )


def is_true(instance, claim):
    if claim["type"] == "cake_division":
        return division_is_true(instance, claim)

    def worth(*ends):
        return value(instance, claim["agent"], *map(number, ends))

    if claim["type"] == "cake_negative":
        return worth(*claim["interval"]) < 0
    x, y, z = claim["points"]
    return worth(x, z) > worth(x, y) + worth(y, z)


@pytest.mark.parametrize("name", SEEDS)
def test_no_false_mutant_is_verified(name):
    seed = json.loads((FOLDER / "valid" / f"cake-{name}.json").read_text(encoding="utf-8"))
    outcomes = {"verified": 0, "rejected": 0, "undecided": 0}
    for description, mutant in mutants(seed):
        verdict = check(mutant)
        outcomes[verdict.status] += 1
        if verdict:
            assert all(is_true(mutant["instance"], c) for c in mutant["claims"]), description
    assert outcomes["rejected"] > outcomes["verified"] > 0
