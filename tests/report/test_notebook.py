"""Results as tables in notebooks."""

import pytest

from exactfair import classify, solve
from tests.report.samples import ESTATE, EXAMPLES, KINDS, MARKUP, Parsed, result


def shown(thing):
    return Parsed(thing._repr_html_())


@pytest.mark.parametrize(
    ("kind", "start"),
    [
        ("items", "Agent Value Items Ann 65 piano, clock Bo 45 boat Cy 0 dog, debt"),
        ("cake", "Agent Value Piece"),
        ("graph", "Part Cut Vertices"),
    ],
)
def test_a_result_is_a_table_with_its_verdict(kind, start):
    table = shown(result(kind))
    assert table.text.startswith(start)
    assert table.tags.count("tr") == 1 + len(result(kind))
    assert "Verified." in table.text


def test_a_classification_is_a_table_of_what_was_verified():
    assert shown(classify(ESTATE)).tags.count("tr") > 3


def test_a_long_table_is_cut_short():
    table = shown(result("crowd"))
    assert table.tags.count("tr") == 61
    assert "140 more rows" in table.text


def test_what_the_reader_assumed_is_shown():
    assert "Note: 2 empty cells counted as 0." in shown(solve(EXAMPLES / "house.csv")).text


@pytest.mark.parametrize("kind", [kind for kind in KINDS if "hostile" in kind])
def test_names_stay_text(kind):
    table = shown(result(kind))
    assert set(table.tags) == {"div", "table", "thead", "tbody", "tr", "th", "td", "p"}
    assert [name for name in MARKUP if name not in table.text] == []
