"""From a path to text and JSON."""

import json
from pathlib import Path

from exactfair.errors import InputError, quoted


def read_text(path: Path) -> str:
    try:
        data = path.read_bytes()
        return data.decode(json.detect_encoding(data))
    except OSError as error:
        raise InputError(f"cannot read: {error.strerror}") from None
    except UnicodeDecodeError as error:
        raise InputError("this is not UTF-8", f"byte {error.start}") from None


def parse_json(text: str) -> object:
    """Decimals stay text, for `exact` to read. A repeated key is an error."""
    try:
        return json.loads(text, object_pairs_hook=_members, parse_float=str, parse_constant=str)
    except json.JSONDecodeError as error:
        raise InputError(error.msg, f"line {error.lineno}, column {error.colno}") from None
    except RecursionError:
        raise InputError("the nesting is too deep") from None


def _members(pairs: list[tuple[str, object]]) -> dict[str, object]:
    members: dict[str, object] = {}
    for key, value in pairs:
        if key in members:
            raise InputError(f"the key {quoted([key])} appears twice in one object")
        members[key] = value
    return members
