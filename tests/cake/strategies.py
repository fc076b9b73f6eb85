"""Small cakes as JSON, of every valuation type."""

from fractions import Fraction

from hypothesis import strategies as st

from tests.cake.plain import cake_file, integral
from tests.strategies import signed

points = st.builds(
    lambda denominator, share: Fraction(share % (denominator + 1), denominator),
    st.sampled_from([1, 2, 3, 4, 5, 12, 60, 97]),
    st.integers(0, 97),
)
intervals = st.tuples(points, points).map(sorted)
sparse = st.just(0) | st.integers(0, 9)


@st.composite
def densities(draw, kind, values=signed):
    breaks = sorted({0, 1, *draw(st.lists(points, max_size=5))})
    entry = values if kind == "constant" else st.lists(values, min_size=2, max_size=2)
    return {
        "type": f"piecewise_{kind}",
        "breaks": list(map(str, breaks)),
        "densities": [draw(entry) for _ in breaks[1:]],
    }


def burnt(kind):
    """Densities of any sign, with a whole cake that is worth 0 or more."""

    def negated(entry):
        return list(map(negated, entry)) if isinstance(entry, list) else -entry

    def flipped(spec):
        sign_is_wrong = integral(spec, Fraction(0), Fraction(1)) < 0
        return spec | {"densities": negated(spec["densities"])} if sign_is_wrong else spec

    return densities(kind, st.integers(-9, 9)).map(flipped)


def _operations(operand):
    several = st.lists(operand, min_size=1, max_size=3)
    return st.one_of(
        st.builds(
            lambda name, rest: [name, *rest], st.sampled_from(["+", "*", "min", "max"]), several
        ),
        st.builds(lambda name, one: [name, one], st.sampled_from(["-", "abs"]), operand),
        st.builds(lambda one, k: ["^", one, k], operand, st.integers(0, 3)),
    )


trees = st.recursive(
    st.sampled_from(["x", "y", "y", 2, -1, "1/3", "-3/4"]), _operations, max_leaves=6
)


def _on_the_diagonal(tree):
    return (
        list(map(_on_the_diagonal, tree)) if isinstance(tree, list) else {"y": "x"}.get(tree, tree)
    )


def _formula(tree):
    return {"type": "formula", "formula": tree}


# Taking off g(x, x) makes any tree g worth 0 on the empty intervals.
formulas = trees.map(lambda tree: _formula(["+", tree, ["-", _on_the_diagonal(tree)]]))
nonnegative_formulas = formulas.map(lambda spec: _formula(["abs", spec["formula"]]))
nonnegative = densities("constant", sparse) | densities("linear", sparse) | nonnegative_formulas
any_type = densities("constant") | densities("linear") | formulas


def cakes(valuation, agents=(1, 4)):
    specs = st.lists(valuation, min_size=agents[0], max_size=agents[1])
    return specs.map(lambda specs: cake_file(**dict(zip("ABCDEFGH", specs, strict=False))))


def identical(documents):
    def spread(document):
        return document | {"agents": dict.fromkeys(document["agents"], document["agents"]["A"])}

    return documents.map(spread)


def in_any_order(documents):
    return documents.flatmap(lambda d: st.tuples(st.just(d), st.permutations(list(d["agents"]))))
