"""CSV that a spreadsheet shows as text, and never runs as a formula."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence

_FORMULA = re.compile(r"'*\s*[=+\-@＝＋－＠]|'*[\t\r\n]")


def escaped(cell: str) -> str:
    """An apostrophe in front is how spreadsheets mark text. A plain number needs none."""
    plain = re.fullmatch(r"-[0-9]+(\.[0-9]+)?", cell)
    return "'" + cell if _FORMULA.match(cell) and not plain else cell


def unescaped(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def csv_text(rows: Iterable[Sequence[str]]) -> str:
    """Where names are not ASCII, a byte-order mark makes Excel read them as UTF-8."""
    content = io.StringIO()
    plain = csv.writer(content, lineterminator="\n")
    # Where semicolons or tabs are the delimiter, an unquoted one would start a new cell.
    quoting = csv.writer(content, lineterminator="\n", quoting=csv.QUOTE_ALL)
    for row in rows:
        writer = quoting if re.search("[;\t\r|]", "".join(row)) else plain
        writer.writerow(map(escaped, row))
    text = content.getvalue()
    return text if text.isascii() else "\ufeff" + text


def allocation_csv(allocation: Mapping[str, Sequence[str]]) -> str:
    """A row for each item, and one with no item for an agent that gets nothing."""
    rows = ((agent, item) for agent, bundle in allocation.items() for item in bundle or [""])
    return csv_text([("agent", "item"), *rows])
