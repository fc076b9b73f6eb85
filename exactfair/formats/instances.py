"""Reading an instance from any file that holds one."""

import csv
import io
from pathlib import Path

from exactfair.errors import InputError, at
from exactfair.formats.files import parse_json, read_text
from exactfair.formats.options import ReadOptions
from exactfair.instance import Instance
from exactfair.names import Names
from exactfair.rationals import exact
from exactfair.valuations import Additive


def read_instance(path: Path, options: ReadOptions) -> Instance:
    with at(path):
        text = read_text(path)
        if text.lstrip().startswith("{"):
            return Instance.from_json(parse_json(text))
        if path.suffix == ".instance":
            return _read_spliddit(text)
        return _read_matrix(text, options)


def _read_matrix(text: str, options: ReadOptions) -> Instance:
    rows = [row for row in csv.reader(io.StringIO(text, newline="")) if row]
    if not rows or len(set(map(len, rows))) != 1:
        raise InputError("expected a table whose rows are all as long as the header")
    if options.transpose:
        rows = [list(column) for column in zip(*rows, strict=True)]
    valuations = []
    for row in rows[1:]:
        with at(f"agent {row[0]!r}"):
            valuations.append(Additive(map(exact, row[1:])))
    agents = Names((row[0] for row in rows[1:]), "agent")
    return Instance(agents, Names(rows[0][1:], "item"), tuple(valuations))


def _read_spliddit(text: str) -> Instance:
    (agents, items), *rows = (line.split() for line in text.splitlines() if line.strip())
    return Instance(
        Names(map(str, range(1, int(agents) + 1)), "agent"),
        Names(map(str, range(1, int(items) + 1)), "item"),
        tuple(Additive(row) for row in rows[: int(agents)]),
    )
