"""A statement is a function of one case. It must hold on some cases, and break on others."""

from fractions import Fraction
from itertools import combinations, pairwise
from random import Random

from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

from exactfair import Instance, exists
from exactfair.cake.instance import Cake
from exactfair.testing import instances
from tests.brute import Brute

BURNT = "sigma_subadditive,globally_nonnegative"
points = st.integers(0, 60).map(lambda k: Fraction(k, 60))


def holds(statement, cases, examples=30):
    @settings(max_examples=examples)
    @given(cases)
    def check(case):
        assert statement(case)

    check()


def breaks(statement, cases):
    """The test's teeth: this raises NoSuchExample unless some case is a counterexample."""
    patient = settings(max_examples=3_000, phases=[Phase.generate])
    find(cases, lambda case: not statement(case), settings=patient, random=Random(0))


def small(classes, **flags):
    return instances(classes, **{"agents": (2, 3), "items": (3, 5)} | flags)


def admits(notion, **scope):
    """The statement that some allocation meets the notion. A "no" is verified by the checker."""
    return lambda instance: exists(instance, notion, **scope).answer is not False


def edits(instance, bundles, notion):
    return Brute(instance.to_json()).edits(instance.named(bundles), notion)


def spread(values):
    return max(values) - min(values)


def gap(instance, bundles):
    return Brute(instance.to_json()).gap(instance.named(bundles))


@st.composite
def divided(draw, given_instances):
    """An instance, cuts of its cake from 0 to 1, and the agents from left to right."""
    instance = draw(given_instances)
    agents = len(instance.agents)
    inner = draw(st.lists(points, min_size=agents - 1, max_size=agents - 1))
    return instance, [0, *sorted(inner), 1], draw(st.permutations(range(agents)))


def own_values(cake, cuts):
    return [f.value(*piece) for f, piece in zip(cake.valuations, pairwise(cuts), strict=True)]


def cakes(low, high, agents=(2, 3), identical=False):
    """Additive cakes of three segments, with densities from low to high."""
    density = st.lists(st.integers(low, high), min_size=3, max_size=3)
    one = density.map(lambda each: {"type": "piecewise_constant", "densities": each})
    if identical:
        whole = one.filter(lambda each: sum(each["densities"]) >= 0)
        return st.builds(lambda each, n: Cake.of([each] * n), whole, st.integers(*agents))
    return st.lists(one, min_size=agents[0], max_size=agents[1]).map(Cake.of)


def comes_close(cake, unfairness, steps=120):
    """False only if no single cut is fair: a cut near it on the grid would be nearly so."""
    grid = ([0, Fraction(k, steps), 1] for k in range(steps + 1))
    return any(unfairness(cuts) <= Fraction(2 * cake.lipschitz, steps) for cuts in grid)


# One agent likes every item, and the other dislikes every item.
opposed = st.integers(1, 8).map(lambda size: Instance.of([[1] * size, [-1] * size]))


@st.composite
def graph_instances(draw, measure):
    """A graph with at least one edge, as an instance with an agent for each of k parts."""
    size = draw(st.integers(2, 7))
    edges = draw(
        st.lists(st.sampled_from([*combinations(range(size), 2)]), min_size=1, unique=True)
    )
    spec = {"type": measure, "edges": edges}
    return Instance.of([spec] * draw(st.integers(2, size)), range(size))
