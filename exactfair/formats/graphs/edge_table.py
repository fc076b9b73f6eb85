"""Tables of edges: CSV and its relatives, workbooks, and lists of edges between names."""

import re
from collections.abc import Iterable
from unicodedata import normalize

from exactfair.errors import at, quoted
from exactfair.formats.graphs.edge_list import sorted_graph
from exactfair.formats.graphs.listing import Listing
from exactfair.formats.numerals import is_number
from exactfair.formats.tables import Table, clean_names
from exactfair.graphs.graph import Graph, weight_of
from exactfair.report.text import decimal_text

_END = "(node|vertex|id|name)*"
_SOURCE = re.compile(f"{_END}(source|src|from|tail|start|origin){_END}|u|(node|vertex|id|v)[1a]")
_TARGET = re.compile(
    f"{_END}(target|dst|dest|destination|to|head|end){_END}|v|(node|vertex|id|v)[2b]"
)
_WEIGHT = re.compile("(edge)?weights?|w|wt")
_NO_WEIGHT = re.compile("|.*(id|time|timestamp|date|year|type|label|key|index|sign)|unnamed.*")


def captioned(row: list[str], pattern: re.Pattern[str]) -> int | None:
    """The first column whose caption fits, whatever its case, spaces and punctuation."""
    plain = (re.sub(r"[\W_]", "", cell[:100]).lower() for cell in row)
    return next((column for column, cell in enumerate(plain) if pattern.fullmatch(cell)), None)


def end_columns(row: list[str]) -> tuple[int, int] | None:
    """The columns that a header names as an edge's two ends."""
    source, target = captioned(row, _SOURCE), captioned(row, _TARGET)
    return None if source is None or target is None else (source, target)


def read_edge_table(table: Table, listing: Listing) -> Graph:
    table = table.without_title()
    if len(table.columns) < 2:
        table.fail("expected two vertices on each line", 0)
    start = int(_has_header(table))
    ends = (end_columns(table.rows[0]) if start else None) or _unnamed_ends(table, start)
    table = table.without_total_rows(ends)
    rows = range(start, len(table.rows))
    column = _weight_column(table, start, ends) if listing.weighted else None
    numbers = {} if column is None else table.numbers(rows, [column])
    names = clean_names([table.rows[row][end] for row in rows for end in ends])
    ids: dict[str, int] = {}
    for row, source, target in zip(rows, names[::2], names[1::2], strict=True):
        if not source or table.lengths[row] <= table.columns[max(ends)]:
            table.fail("an edge needs two vertices", row)
        ids.setdefault(source, len(ids))
        if not target:  # How a table lists a vertex that has no edge.
            continue
        listing.add(ids[source], ids.setdefault(target, len(ids)), None, 0)
        if column is not None:
            weight = numbers.get(table.rows[row][column])
            if weight is None:
                table.fail("the weight is missing", row, column)
            if weight < 0:
                with at(table.place(row, column)):
                    weight_of(decimal_text(weight), "edge")
            listing.weights.append(weight)
    _note_near_twins(ids, table.notes)
    listing.notes += [note for note in table.notes if note not in listing.notes]
    return sorted_graph(ids, listing)


def _note_near_twins(names: Iterable[str], notes: list[str]) -> None:
    """Two spellings of one name would split a vertex in two."""
    seen: dict[str, str] = {}
    for name in names:
        twin = seen.setdefault(normalize("NFKC", name).casefold().rstrip("."), name)
        if twin != name:
            notes.append(f"{quoted([twin])} and {quoted([name])} are different vertices.")
            return


def _has_header(table: Table) -> bool:
    first, *rest = table.rows
    if table.options.header is not None:
        return table.options.header
    if end_columns(first):
        return True
    if not rest or any(map(is_number, first)):
        return False
    if any(cell and is_number(below) for cell, below in zip(first, rest[0], strict=True)):
        return True
    if table.delimiter == " " or {cell for row in rest for cell in row[:2]} & set(first[:2]):
        return False
    table.notes.append(f"{quoted(first[:2])} is a header; --no-header makes it an edge.")
    return True


def _unnamed_ends(table: Table, start: int) -> tuple[int, int]:
    """The first two columns, after any column of row numbers that has no caption."""
    first = table.rows[0]
    if (len(first) > 2 and first[1:] == table.column(0, 1)) or (len(first) > 4 and not start):
        table.fail("this looks like a matrix; give a row for each edge, or Matrix Market", 0)
    return (1, 2) if start and not first[0] and len(first) > 2 else (0, 1)


def _weight_column(table: Table, start: int, ends: tuple[int, int]) -> int | None:
    """The column called weight; failing that, the first other that holds numbers and may be one."""
    first = table.rows[0]
    if start and (named := captioned(first, _WEIGHT)) is not None:
        return named
    for column in range(max(ends) + 1, len(first)):
        cells = [cell for cell in table.column(column, start)[:100] if cell]
        excluded = start and captioned([first[column]], _NO_WEIGHT) is not None
        if not excluded and 2 * sum(map(is_number, cells)) > len(cells):
            caption = quoted([first[column]]) if start else table.columns[column] + 1
            table.notes.append(f"Column {caption} holds the weights; --unweighted leaves it out.")
            return column
    return None
