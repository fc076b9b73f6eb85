"""CakeRounding on arbitrary rational cuts: the printed table, and Lemmas 7 and 8."""

from fractions import Fraction
from itertools import combinations, pairwise, permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactfair import InputError, Instance
from exactfair.paper import cake_rounding
from tests.brute import Brute, subsets
from tests.cake.plain import value
from tests.cake.strategies import points
from tests.strategies import instances


@st.composite
def divisions(draw):
    """Cuts anywhere, on the borders of items, and crowded into one item."""
    document = draw(instances(agents=(2, 5), items=(1, 5)))
    size, order = len(document["items"]), draw(st.permutations(list(document["agents"])))
    crowded = draw(st.integers(0, size - 1))
    cut = st.one_of(
        points,
        st.integers(0, size).map(lambda border: Fraction(border, size)),
        points.map(lambda share: (crowded + share) / size),
    )
    return document, order, [0, *sorted(draw(cut) for _ in order[1:]), 1]


def rounded(document, order, cuts):
    instance = Instance.from_json(document)
    rounding = cake_rounding(instance, cuts, [instance.agents.position(a) for a in order])
    named = (frozenset(instance.items.of(bundle)) for bundle in rounding.bundles)
    return dict(zip(document["agents"], named, strict=True))


@pytest.mark.parametrize("lemma", [7, 8])
@given(divisions())
@settings(max_examples=100)
def test_one_own_edit_and_two_of_the_other_restore_each_comparison(lemma, case):
    """Pair by pair, which is stronger than the lemmas with their one α for all pairs."""
    document, order, cuts = case
    brute, bundles = Brute(document), rounded(*case)
    pieces = dict(zip(order, pairwise(cuts), strict=True))
    assert sorted(item for bundle in bundles.values() for item in bundle) == document["items"]

    def within(edits, judge, holder):
        near = (s for s in subsets(document["items"]) if len(s ^ bundles[holder]) <= edits)
        return [brute.value(judge, each) for each in near]

    for i, j in permutations(order, 2):
        judge = i if lemma == 7 else j
        alpha = value(document, judge, *pieces[j]) - value(document, i, *pieces[i])
        assert max(within(1, i, i)) + alpha >= min(within(2, judge, j))


@given(divisions())
@settings(max_examples=50)
def test_bundles_are_blocks_in_the_order_of_the_pieces(case):
    document, order, _ = case
    bundles = rounded(*case)
    assert [item for agent in order for item in sorted(bundles[agent])] == document["items"]


@pytest.mark.parametrize("left_is_free", [True, False])
@pytest.mark.parametrize("favourite", [{1}, {0, 1}, {1, 2}, {0, 1, 2}], ids=str)
def test_the_eight_cases_of_the_table(left_is_free, favourite):
    first = (lambda bundle: 0) if left_is_free else len
    instance = Instance.of([first, lambda bundle: int(bundle == favourite), len], items=range(3))
    decision = cake_rounding(instance, [0, "1/6", "5/6", 1]).decisions[1]
    assert (decision.left_item, decision.right_item, decision.favourite) == (0, 2, favourite)
    assert decision.bundle == {1} | ({0} if left_is_free else set()) | (favourite & {2})


def test_four_cuts_in_one_item_give_it_to_one_agent():
    for cuts in combinations([Fraction(k, 18) for k in range(6, 13)], 4):
        for sign in 1, -1:
            bundles = cake_rounding(Instance.of([[1, sign, 1]] * 5), [0, *cuts, 1]).bundles
            assert sorted(item for bundle in bundles for item in bundle) == [0, 1, 2]


@pytest.mark.parametrize(
    ("cuts", "order"),
    [([0, 1], None), ([0, 2, 1], None), ([0, 0, "1/2"], None), ([0, 0, 1], [0, 0])],
)
def test_what_is_no_division_is_refused(cuts, order):
    with pytest.raises(InputError, match="order" if order else "cuts"):
        cake_rounding(Instance.of([[1], [1]]), cuts, order)
