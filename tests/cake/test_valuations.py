"""Each cake evaluator: the library's, the checker's and the definition must agree."""

import json
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactfair import Cake, InputError, Instance, divide_cake
from exactfair.cake import CakeOracle, Formula, PiecewiseConstant, PiecewiseLinear
from proofs_check import check
from tests.cake import plain
from tests.cake.strategies import any_type, cakes, densities, formulas, intervals
from tests.strategies import instances

KINDS = {
    "piecewise constant": cakes(densities("constant"), (1, 1)),
    "piecewise linear": cakes(densities("linear"), (1, 1)),
    "formula": cakes(formulas, (1, 1)),
    "constructed": instances(agents=(1, 1)),
}
each_kind = pytest.mark.parametrize("kind", KINDS)


@each_kind
@given(st.data(), intervals)
@settings(max_examples=60)
def test_the_three_evaluators_agree(kind, data, interval):
    document = data.draw(KINDS[kind])
    cake = Cake.from_json(document)
    assert cake.valuations[0].value(*interval) == plain.value(document, "A", *interval)
    for form in document, cake.to_json():
        three = form | {"agents": dict.fromkeys("ABC", form["agents"]["A"])}
        claim = plain.division(three, "ABC", interval)
        assert Fraction(claim["values"]["B"]) == cake.valuations[0].value(*interval)
        assert check(plain.certificate(three, claim)).status == "verified"


@each_kind
@given(st.data(), intervals, intervals)
@settings(max_examples=60)
def test_the_lipschitz_constant_holds(kind, data, one, far):
    valuation = Cake.from_json(data.draw(KINDS[kind])).valuations[0]
    near = [a + (b - a) / 1000 for a, b in zip(one, far, strict=True)]
    for other in far, near:
        distance = abs(one[0] - other[0]) + abs(one[1] - other[1])
        assert (
            abs(valuation.value(*one) - valuation.value(*other)) <= valuation.lipschitz * distance
        )


@pytest.mark.parametrize(
    ("valuation", "constant"),
    [
        (PiecewiseConstant([1, -7, 3]), 7),
        (PiecewiseLinear([0, 2, -5]), 5),
        (Formula("y^3 - x^3"), 3),
        (Formula("min(4 * length, 1)"), 4),
        (Formula("max(0, 3 * length - 1/10)"), 3),
        (Formula("abs(y^2 - x^2 - length)"), 1),
    ],
)
def test_lipschitz_constants_worked_by_hand(valuation, constant):
    assert valuation.lipschitz == constant


def test_a_constructed_cake_of_a_callable_takes_its_constant_from_the_blocks():
    assert Cake.of(Instance.of([lambda bundle: len(bundle) ** 2], items="abc")).lipschitz == 3 * 5


@given(cakes(any_type))
@settings(max_examples=30)
def test_a_cake_survives_its_file(document):
    written = Cake.from_json(document).to_json()
    assert Cake.from_json(json.loads(json.dumps(written))).to_json() == written


def test_densities_at_the_breaks_are_joined_by_straight_lines():
    assert PiecewiseLinear([0, 4, -4], [0, "1/4", 1]).value(0, Fraction(5, 8)) == Fraction(5, 4)


def test_a_callable_is_asked_once_and_its_certificate_holds_only_what_it_needs():
    asked = []

    def squares(x, y):
        asked.append((x, y))
        return y * y - x * x

    result = divide_cake({"A": squares, "B": "length"}, "equity", lipschitz=2)
    queries = result.certificate["instance"]["agents"]["A"]["queries"]
    assert len(asked) == len(set(asked)) > len(queries) == 2
    assert all(Fraction(q["value"]) == squares(*map(Fraction, q["interval"])) for q in queries)
    assert "recorded answers" in result.verdict.statements[-1]


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: PiecewiseConstant([]), "there must be a segment"),
        (lambda: PiecewiseConstant([1, 2], [0, 1]), "need 3 breaks"),
        (lambda: PiecewiseConstant([1, 2], [0, 1, 1]), "rise strictly"),
        (lambda: PiecewiseConstant([1, 2], [0, 50, 100]), "from 0 to 1"),
        (lambda: PiecewiseConstant([1, "much"]), r"densities\[1\]"),
        (lambda: PiecewiseLinear([[1, 2, 3]]), "density at the left end"),
        (lambda: Cake.of([lambda x, y: y - x]), "needs its Lipschitz constant"),
        (lambda: CakeOracle(max, -1), "lipschitz"),
        (lambda: CakeOracle(max, 1).value(1, 1), r"on \[1, 1\]: an empty interval"),
        (lambda: CakeOracle(lambda x, y: None, 1).value(0, 1), r"on \[0, 1\]"),
        (lambda: CakeOracle(lambda x, y: float("nan"), 1).value(0, 1), r"on \[0, 1\]"),
        (lambda: Cake.from_json(plain.cake_file()), "no agents"),
        (lambda: Cake.from_json(plain.cake_file(A="length")), "a formula is written"),
        (lambda: Cake.from_json(plain.cake_file(A={})), "'type' is missing"),
    ],
)
def test_bad_valuations(build, message):
    with pytest.raises(InputError, match=message):
        build()
