"""The formula language: what it means, and that nothing else gets in."""

from contextlib import suppress
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactfair import InputError
from exactfair.cake import Formula
from exactfair.cake.formula_trees import parse_formula, tree_json
from tests.cake.plain import tree_value
from tests.cake.strategies import intervals, trees

X, Y = Fraction(1, 5), Fraction(2, 3)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("length", Y - X),
        ("1 - x - y", 1 - X - Y),
        ("-x^2", -(X**2)),
        ("(-x)**2", X**2),
        ("y^2^3", Y**8),
        ("2 * -y + +x", X - 2 * Y),
        ("y / 2 / 3", Y / 6),
        ("y / (1/2 + 1/4)", Y * 4 / 3),
        ("1/2^2 * y", Y / 4),
        ("0.1 * y - .5 + 1e-2", Y / 10 - Fraction(49, 100)),
        ("3 × y − 2 · x – 1 ÷ 2", 3 * Y - 2 * X - Fraction(1, 2)),
        ("min(x, y, 1/7) + max(x) + abs(x - y)", Fraction(1, 7) + Y),
        ("\ty\n*\u00a0x ", X * Y),
    ],
)
def test_meaning(text, expected):
    assert tree_value(tree_json(parse_formula(text)), X, Y) == expected


def spelled(tree):
    if not isinstance(tree, list):
        return f"({tree})"
    name, *operands = tree[0], *map(spelled, tree[1:])
    return f"({name.join(operands)})" if name in "+*^" else f"({name}({', '.join(operands)}))"


@given(trees, intervals)
def test_a_tree_spelled_out_reads_back_with_its_value(tree, interval):
    again = tree_json(parse_formula(spelled(tree)))
    assert tree_value(again, *interval) == tree_value(tree, *interval)


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("", "character 1: expected a number"),
        ("y -", "character 4: .* found the end"),
        ("(y - x", r"expected '\)'"),
        ("2 length", "a product needs its"),
        ("0,5 * length", "character 2"),
        ("sqrt(length)", "found 'sqrt'"),
        ("print(1)", "found 'print'"),
        ("x.real", "character 2"),
        ("[x][0]", "character 1"),
        ("y if x else 0", "found 'if'"),
        ("lambda: 0", "found 'lambda'"),
        ("y > x", "found '>'"),
        ("y // 2", "found '/'"),
        ("abs(x, y)", r"expected '\)'"),
        ("length / y", "divide only by a number"),
        ("length / (1 - 1)", "divide only by a number"),
        ("length ^ 0.5", "whole number"),
        ("length ^ -1", "whole number"),
        ("2 ^ y", "whole number"),
        ("length - 1/10", r"an empty interval must be worth 0; \[0, 0\] is -1/10"),
        ("x * y", "an empty interval must be worth 0"),
        ("9^9^9^9", "limit degree"),
        ("(length^100)^100", "limit degree"),
        ("((9^99)^99)^99", "limit digits"),
        ("1e999999999 * length", "limit exponent"),
        pytest.param("(" * 500 + "length" + ")" * 500, "limit nesting", id="brackets"),
        pytest.param("-" * 500 + "length", "limit nesting", id="signs"),
        pytest.param("length + " * 20_000 + "0", "limit work", id="length"),
        (["exp", "x"], "'exp'"),
        (["-", "y", "x"], "takes 1 operand"),
        (["+"], "an operator and its operands"),
        (["^", "x", "y"], r"\[2\]"),
    ],
)
def test_everything_else_is_refused(formula, message):
    with pytest.raises(InputError, match=message):
        Formula(formula)


def test_a_formula_is_never_run_as_python(tmp_path):
    trace = tmp_path / "trace"
    with pytest.raises(InputError, match="found 'open'"):
        Formula(f"open({str(trace)!r}, 'w').close() or length")
    assert not trace.exists()


TOKENS = [*"xy0129.e+-*/^(), _²٣", "**", "length", "min(", "max(", "abs("]


@given(st.lists(st.sampled_from(TOKENS), max_size=10).map("".join))
@settings(max_examples=300)
def test_any_text_is_a_formula_or_a_clear_error(text):
    with suppress(InputError):
        formula = Formula(text)
        assert formula.value(X, Y) == tree_value(formula.to_spec()["formula"], X, Y)
