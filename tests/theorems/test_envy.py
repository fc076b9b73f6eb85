"""Rounding, and envy-freeness: Lemma 7 to Theorem 12."""

from itertools import combinations, pairwise, permutations

import pytest
from hypothesis import strategies as st

from exactfair import Instance, solve, sperner_walk
from exactfair.cake.divide import divide_cake
from exactfair.paper import cake_construction, cake_rounding, constructive_efe3
from exactfair.testing import valuations
from exactfair.valuations.multilinear import multilinear_value
from tests.theorems.claims import (
    BURNT,
    admits,
    breaks,
    cakes,
    comes_close,
    divided,
    edits,
    holds,
    points,
    small,
)


def rounding_loses_at_most(count, notion):
    """Pair by pair, so many edits restore the lead that the cake gave. Any α then follows."""

    def statement(case):
        instance, cuts, order = case
        cake, bundles = cake_construction(instance), cake_rounding(instance, cuts, order).bundles
        pieces = dict(zip(order, pairwise(cuts), strict=True))
        items = range(len(instance.items))

        def near(judge, holder, most):
            changes = (each for k in range(most + 1) for each in combinations(items, k))
            return [instance.valuations[judge].value(bundles[holder] ^ set(c)) for c in changes]

        def restored(i, j):
            judge = i if notion == "envy" else j
            lead = cake.valuations[i].value(*pieces[i]) - cake.valuations[judge].value(*pieces[j])
            splits = range(count + 1)
            return any(max(near(i, i, k)) - min(near(judge, j, count - k)) >= lead for k in splits)

        partition = sorted(item for bundle in bundles for item in bundle) == list(items)
        return partition and all(restored(*pair) for pair in permutations(order, 2))

    return statement


def test_lemma_7_rounding_costs_three_envy_edits():
    holds(rounding_loses_at_most(3, "envy"), divided(small("any", agents=(2, 4))), 60)
    breaks(rounding_loses_at_most(2, "envy"), divided(small("any", agents=4)))


def test_lemma_8_rounding_costs_three_equity_edits():
    holds(rounding_loses_at_most(3, "equity"), divided(small("any", agents=(2, 4))), 60)
    breaks(rounding_loses_at_most(2, "equity"), divided(small("any", agents=4)))


def test_theorem_9_the_multilinear_extension_is_subadditive():
    def statement(case):
        v, marks = case
        a, c = list(map(min, marks)), list(map(max, marks))
        b = [whole - part for whole, part in zip(c, a, strict=True)]
        return multilinear_value(v, c) <= multilinear_value(v, a) + multilinear_value(v, b)

    marks = st.tuples(*[st.tuples(points, points)] * 4)
    holds(statement, st.tuples(valuations("sigma_subadditive", items=4), marks), 60)
    breaks(statement, st.tuples(valuations("monotone", items=4), marks))


def test_claim_1_some_nonempty_piece_is_a_favourite():
    def statement(case):
        instance, cuts, _ = case
        f = cake_construction(instance).valuations[0]
        return max(f.value(x, y) for x, y in pairwise(cuts) if x < y) >= 0

    holds(statement, divided(small(BURNT, identical=True)), 60)
    breaks(statement, divided(small("sigma_subadditive", identical=True)))
    breaks(statement, divided(small("globally_nonnegative", identical=True)))


def test_theorem_10_a_burnt_cake_has_an_envy_free_division():
    def statement(instance):
        cake = cake_construction(instance)
        pieces = divide_cake(cake, "envy", epsilon="1/1000")
        return all(
            1000 * (f.value(*other) - f.value(*pieces[agent])) <= 1
            for agent, f in zip(cake.agents, cake.valuations, strict=True)
            for other in pieces.values()
        )

    def even_in_a_given_order(cake):
        def envy(cuts):
            left, right = ([f.value(*piece) for f in cake.valuations] for piece in pairwise(cuts))
            return max(right[0] - left[0], left[1] - right[1])

        return comes_close(cake, envy)

    holds(statement, small(BURNT), 20)
    breaks(even_in_a_given_order, cakes(0, 3, agents=(2, 2)))


def constructed_within(count):
    return lambda instance: edits(instance, constructive_efe3(instance).bundles, "envy") <= count


def test_theorem_11_efe3_for_sigma_subadditive_valuations():
    holds(constructed_within(3), small(BURNT))
    breaks(admits("efe0"), small(BURNT))
    breaks(constructed_within(1), small("additive,globally_nonnegative", agents=3, items=6))


def test_theorem_12_efe3_for_nonnegative_valuations():
    holds(constructed_within(3), small("nonnegative"))
    breaks(admits("efe0"), small("nonnegative"))
    breaks(constructed_within(1), small("monotone", agents=3, items=5))


def test_ours_the_walk_is_efe3_when_the_two_classes_are_mixed():
    def covered(instance):
        walk = sperner_walk(instance)
        return walk.outside_classes is None and edits(instance, walk.bundles, "envy") <= 3

    either = valuations("nonnegative", items=5) | valuations(BURNT, items=5)
    holds(covered, st.lists(either, min_size=2, max_size=4).map(Instance.of))
    breaks(covered, small("globally_nonnegative"))


@pytest.mark.parametrize("signs", ["additive", "additive,nonnegative"])
def test_ours_additive_values_need_one_edit(signs):
    def statement(instance):
        return edits(instance, solve(instance).audit.bundles, "envy") <= 1

    holds(statement, small(signs), 15)
    breaks(admits("ef"), small(signs))
