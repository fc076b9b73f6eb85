"""From a file's bytes to JSON values, with no float and no repeated key."""

import gzip
import io
import json
import zlib
from pathlib import Path
from typing import NoReturn

from .limits import Budget, OverLimit, Rejected, Unreadable

CHUNK = 2**20


class DecimalLiteral:
    """A JSON number with a point or an exponent, kept as it was written."""

    def __init__(self, text: str) -> None:
        self.text = text


def load(path: Path, budget: Budget) -> object:
    try:
        with path.open("rb") as file:
            data = read_within(file, "file_bytes", budget)
        if data.startswith(b"\x1f\x8b"):
            data = read_within(gzip.GzipFile(fileobj=io.BytesIO(data)), "unpacked_bytes", budget)
        text = data.decode(json.detect_encoding(data))
    except (OSError, EOFError, zlib.error, UnicodeDecodeError) as error:
        raise Unreadable(getattr(error, "strerror", None) or str(error)) from None
    return parse(text, budget)


def read_within(file: io.BufferedIOBase, limit: str, budget: Budget) -> bytearray:
    data = bytearray()
    while chunk := file.read(CHUNK):
        data += chunk
        budget.require(limit, len(data), "the file's size")
    return data


def parse(text: str, budget: Budget) -> object:
    try:
        return json.loads(
            text,
            object_pairs_hook=without_repeats,
            parse_float=DecimalLiteral,
            parse_constant=reject_constant,
        )
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise Unreadable(f"{place}: not JSON ({error.msg})") from None
    except ValueError:
        raise Rejected("an integer this long must be written as a string") from None
    except RecursionError:
        raise OverLimit("the nesting", "nesting", budget.limits.nesting) from None


def without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    members: dict[str, object] = {}
    for key, value in pairs:
        if key in members:
            raise Rejected(f"the key {key!r} appears twice in one object")
        members[key] = value
    return members


def reject_constant(name: str) -> NoReturn:
    raise Rejected(f"{name} is not a number")
