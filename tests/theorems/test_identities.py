"""The algebra behind the proofs, checked symbolically and tied to the code."""

from itertools import pairwise, product
from math import prod

import pytest
import sympy
from hypothesis import strategies as st

from exactfair.paper import cake_construction
from exactfair.testing import valuations
from exactfair.valuations.multilinear import multilinear_gradient, multilinear_value
from tests.brute import subsets
from tests.theorems.claims import breaks, divided, holds, own_values, points, small, small_graphs


def value(bundle):
    return sympy.Symbol(f"v{sorted(bundle)}") if bundle else 0


def extension(v, x, items):
    return sum(v(s) * prod(x[g] if g in s else 1 - x[g] for g in items) for s in subsets(items))


def is_zero(expression):
    return sympy.expand(expression) == 0


@pytest.mark.parametrize("size", [2, 3])
def test_theorem_9_is_a_mixture_of_subadditivity_inequalities(size):
    """Put item g in S with chance a[g], in T with chance b[g], and otherwise in neither."""
    items = range(size)
    a, b = sympy.symbols(f"a:{size}"), sympy.symbols(f"b:{size}")
    c = [a[g] + b[g] for g in items]
    slack = extension(value, a, items) + extension(value, b, items) - extension(value, c, items)

    def mixture(chance_of_neither):
        total = 0
        for places in product(range(3), repeat=size):
            s, t = ({g for g in items if places[g] == place} for place in (0, 1))
            chance = prod((a[g], b[g], chance_of_neither(g))[places[g]] for g in items)
            total += chance * (value(s) + value(t) - value(s | t))
        return total

    assert is_zero(slack - mixture(lambda g: 1 - c[g]))
    if size > 2:  # With two items, S and T are only both nonempty if no item is in neither.
        assert not is_zero(slack - mixture(lambda g: (1 - a[g]) * (1 - b[g])))


@pytest.mark.parametrize("size", [2, 3, 4])
def test_lemma_18_a_slope_is_an_expected_marginal(size):
    x, step = sympy.symbols(f"x:{size}"), sympy.Symbol("eta")
    items, others = range(size), range(1, size)
    change = extension(value, [x[0] + step, *x[1:]], items) - extension(value, x, items)
    assert is_zero(change - step * extension(lambda s: value(s | {0}) - value(s), x, others))
    assert is_zero(extension(lambda s: 1, x, others) - 1)
    assert not is_zero(change - step * value({0}))

    def the_code_agrees(case):
        v, at = case
        marginal = extension(lambda s: v.value(s | {0}) - v.value(s), at, others)
        same_value = multilinear_value(v, at) == extension(v.value, at, items)
        return same_value and multilinear_gradient(v, at)[0] == marginal

    holds(the_code_agrees, st.tuples(valuations(items=size), st.tuples(*[points] * size)), 10)


def test_the_density_marginal_is_between_minus_a_half_and_one():
    inside, joining, size = sympy.symbols("inside joining size", positive=True)
    marginal = (inside + joining) / (size + 1) - inside / size
    assert sympy.simplify(marginal - (joining / (size + 1) - inside / (size * (size + 1)))) == 0
    # It rises with the new vertex's edges, at most `size`, and falls with those inside.
    highest = marginal.subs({joining: size, inside: 0})
    lowest = marginal.subs({joining: 0, inside: size * (size - 1) / 2})
    assert sympy.factor(1 - highest).is_positive
    assert sympy.factor(lowest + sympy.S.Half).is_positive

    def within(low, high):
        def statement(instance):
            v = instance.valuations[0]
            changes = [v.value(s | {0}) - v.value(s) for s in subsets(range(1, v.size))]
            return low <= 2 * min(changes) and 2 * max(changes) <= high

        return statement

    holds(within(-1, 2), small_graphs("density"))
    breaks(within(-1, 1), small_graphs("density"))
    breaks(within(0, 2), small_graphs("density"))


def brouwer_map(lengths, values, gamma):
    mean = sum(values) / sympy.Integer(len(values))
    return [x + (mean - f) / gamma for x, f in zip(lengths, values, strict=True)]


def test_theorem_13_the_brouwer_map_stays_in_the_simplex():
    gamma = sympy.Symbol("gamma", positive=True)
    for agents in 2, 3, 4:
        values = sympy.symbols(f"f:{agents}", nonnegative=True)
        # That f is at most γ times the length says that the length is f/γ and some more.
        more = sympy.symbols(f"s:{agents}", nonnegative=True)
        lengths = [f / gamma + s for f, s in zip(values, more, strict=True)]
        image = brouwer_map(lengths, values, gamma)
        assert is_zero(sum(image) - sum(lengths))
        assert all(sympy.expand(each).is_nonnegative for each in image)

    def stays(shrink):
        def statement(case):
            instance, cuts, _ = case
            cake = cake_construction(instance)
            lengths = [b - a for a, b in pairwise(cuts)]
            slope = sympy.Rational(cake.lipschitz or 1, shrink)
            return min(brouwer_map(lengths, own_values(cake, cuts), slope)) >= 0

        return statement

    holds(stays(1), divided(small("nonnegative")))
    breaks(stays(20), divided(small("nonnegative")))
    breaks(stays(1), divided(small("additive")))
