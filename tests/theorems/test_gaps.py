"""Equity for items: the paper's bounds and their lemmas, then ours."""

from fractions import Fraction
from functools import cache
from random import Random

import networkx
from hypothesis import strategies as st

from exactfair import Instance, solve
from exactfair.graphs.api import partition
from exactfair.lab.family import Family
from exactfair.paper import alloc_apx_eq, cake_construction, constructive_eqe3
from exactfair.testing import valuations
from exactfair.valuations import Additive, Table
from tests import strategies
from tests.theorems.claims import (
    BURNT,
    admits,
    breaks,
    edits,
    gap,
    graph_instances,
    holds,
    opposed,
    points,
    small,
    spread,
)


def test_theorem_14_eqe3_for_nonnegative_valuations():
    def statement(instance):
        return edits(instance, constructive_eqe3(instance).bundles, "equity") <= 3

    holds(statement, small("nonnegative"))
    breaks(admits("eqe3"), opposed)


def padding(size, bound, length):
    return min(size * bound * length, 4 * bound + 1)


def lipschitz_and_nonnegative(factor, padded):
    def statement(case):
        v, *intervals = case
        f = cake_construction(Instance.of([v])).valuations[0]
        (x, y), (p, q) = intervals = [sorted(each) for each in intervals]
        values = [
            f.value(a, b) + padded * padding(v.size, v.marginal_bound, b - a) for a, b in intervals
        ]
        most = factor * v.size * v.marginal_bound * (abs(x - p) + abs(y - q))
        return min(values) >= 0 and spread(values) <= most

    return statement


def with_two_intervals(classes):
    interval = st.tuples(points, points)
    return st.tuples(valuations(classes, items=(1, 4)), interval, interval)


def test_lemma_18_the_cake_is_m_lambda_lipschitz():
    holds(lipschitz_and_nonnegative(1, False), with_two_intervals("nonnegative"), 80)
    breaks(lipschitz_and_nonnegative(Fraction(9, 10), False), with_two_intervals("nonnegative"))
    breaks(lipschitz_and_nonnegative(1, False), with_two_intervals("any"))


def test_corollary_19_the_padded_cake_is_twice_that():
    holds(lipschitz_and_nonnegative(2, True), with_two_intervals("nonnegative"), 80)
    breaks(lipschitz_and_nonnegative(Fraction(19, 10), True), with_two_intervals("nonnegative"))


# Algorithm 6 divides a cake only with five items an agent, on a grid of 128m²Λ² steps. So its
# lemmas share a few runs, with 2 agents, 10 items and Λ = 1. The first run is lopsided.
SIZE = 10


@cache
def run(seed, allow_empty):
    rng, family = Random(seed), Family(["nonnegative"], SIZE, bounded=True, blocks_only=True)
    rough = [Table(family.listed(family.draw(rng.randint, 1))) for _ in range(2)]
    instance = Instance.of(rough if seed else [Additive([0] * SIZE), Additive([1] * SIZE)])
    assert instance.marginal_bound == 1
    return instance, alloc_apx_eq(instance, allow_empty=allow_empty)


padded_runs = st.integers(0, 4).map(lambda seed: run(seed, False))
unpadded_runs = st.integers(0, 4).map(lambda seed: run(seed, True))


def lengths_and_values(case):
    instance, rounding = case
    intervals = [decision.interval for decision in rounding.decisions]
    pairs = zip(cake_construction(instance).valuations, intervals, strict=True)
    return [(y - x, f.value(x, y)) for f, (x, y) in pairs]


def rounded_within(marginals, plus, nonempty=True):
    def statement(case):
        instance, rounding = case
        small_gap = gap(instance, rounding.bundles) <= marginals * instance.marginal_bound + plus
        return small_gap and (all(rounding.bundles) or not nonempty)

    return statement


def by_algorithm_6(instances):
    return instances.map(lambda instance: (instance, alloc_apx_eq(instance)))


def test_theorem_17_a_gap_of_five_marginals_and_one():
    holds(rounded_within(5, 1), padded_runs)
    holds(rounded_within(5, 1), by_algorithm_6(small("nonnegative")))
    breaks(rounded_within(1, 0), padded_runs)
    breaks(admits("gap<=6", nonempty=True), opposed.filter(lambda each: len(each.items) > 1))


def test_lemma_20_padded_pieces_are_equitable_and_long():
    def statement(case):
        pieces = lengths_and_values(case)
        padded = [value + padding(SIZE, 1, length) for length, value in pieces]
        shortest = Fraction(2, SIZE) + Fraction(1, 2 * SIZE**2)
        return spread(padded) <= Fraction(1, 8 * SIZE) and min(pieces)[0] >= shortest

    holds(statement, padded_runs)
    breaks(statement, unpadded_runs)


def test_corollary_21_no_bundle_is_empty():
    holds(lambda case: all(case[1].bundles), padded_runs)
    breaks(lambda case: all(case[1].bundles), unpadded_runs)


def test_lemma_22_unpadded_values_differ_by_two_marginals_and_one():
    def within(bound):
        return lambda case: spread([value for _, value in lengths_and_values(case)]) <= bound

    holds(within(3), padded_runs)
    breaks(within(2), padded_runs)


def test_remark_1_three_marginals_and_one_if_bundles_may_be_empty():
    holds(rounded_within(3, 1, nonempty=False), unpadded_runs)
    breaks(admits("gap<=4"), opposed)


def test_theorem_25_identical_sigma_subadditive_valuations():
    holds(
        rounded_within(5, 1), by_algorithm_6(small(BURNT, agents=2, identical=True, spread=1)), 8
    )
    breaks(admits("gap<=6", nonempty=True), opposed.filter(lambda each: len(each.items) > 1))


def partitioned_within(bound):
    def statement(instance):
        graph = instance.valuations[0]
        network = networkx.empty_graph(graph.size)
        network.add_edges_from(zip(graph.sources, graph.targets, strict=True))
        parts = partition(network, len(instance.agents), graph.type_name)
        degree = max(count for _, count in network.degree)
        return all(parts) and gap(instance, tuple(map(frozenset, parts))) <= bound(degree)

    return statement


def test_theorem_1_densities_within_four():
    holds(partitioned_within(lambda degree: 4), graph_instances("density"), 15)
    breaks(admits("gap<1/2", nonempty=True), graph_instances("density"))


def test_theorem_2_cuts_within_five_degrees_and_one():
    holds(partitioned_within(lambda degree: 5 * degree + 1), graph_instances("cut"), 15)
    breaks(admits("gap<=1/2", nonempty=True), graph_instances("cut"))


def solved_within(marginals, **flags):
    def statement(instance):
        bundles = solve(instance, "gap", **flags).audit.bundles
        line = [item for bundle in bundles for item in sorted(bundle)]
        shaped = (all(bundles) or flags.get("allow_empty")) and (
            line == sorted(line) or not flags.get("contiguous")
        )
        return shaped and gap(instance, bundles) <= marginals * instance.marginal_bound

    return statement


def test_theorem_3_rewards_minus_costs():
    items = list("abcde")
    costs = strategies.row(items, st.integers(0, 2))
    utility = strategies.typed("quasilinear", reward=strategies.coverage(items), costs=costs)
    shared = st.builds(lambda spec, k: Instance.of([spec] * k, items), utility, st.integers(2, 5))
    cases = shared.filter(lambda each: each.valuations[0].globally_nonnegative)
    holds(solved_within(5), cases, 20)
    breaks(admits("gap<1", nonempty=True), cases)


def test_ours_one_marginal_for_nonnegative_valuations_in_any_order():
    holds(solved_within(1, contiguous=True), small("nonnegative", items=(4, 6), agents=(2, 4)))
    breaks(admits("gap<1", nonempty=True), small("nonnegative", items=2, agents=2, spread=1))
    breaks(admits("gap<=1"), opposed)


def test_ours_eqe2_for_nonnegative_valuations():
    def statement(instance):
        bundles = solve(instance, "equity", contiguous=True).audit.bundles
        return edits(instance, bundles, "equity") <= 2

    holds(statement, small("nonnegative", items=(4, 6)))
    breaks(admits("eqe2"), opposed)


def test_ours_one_marginal_for_identical_valuations_if_bundles_may_be_empty():
    holds(solved_within(1, contiguous=True, allow_empty=True), small("any", identical=True))
    breaks(admits("gap<=1", nonempty=True), small("additive", agents=3, items=3, identical=True))


def test_ours_three_marginals_for_identical_valuations():
    holds(solved_within(3), small("any", identical=True))
    few = small("additive", agents=3, items=3, identical=True, spread=1)
    breaks(admits("gap<2", nonempty=True), few)


def test_ours_cuts_within_the_greatest_degree():
    holds(partitioned_within(lambda degree: degree), graph_instances("cut"))
    breaks(admits("gap<1", nonempty=True), graph_instances("cut"))


def test_ours_densities_within_one():
    holds(partitioned_within(lambda degree: 1), graph_instances("density"))
    breaks(admits("gap<1/2", nonempty=True), graph_instances("density"))
