"""Every small change to every field of a certificate."""

import copy
import unicodedata
from fractions import Fraction

STRANGERS = [None, True, False, -1, 0, 1, "", "1/0", "NaN", "1e999999999", "nobody", [], {}, [[]]]


def mutants(certificate):
    """Yield (description, changed copy). Unchanged parts are shared with the original."""
    words = sorted(set(strings_in(certificate)))
    for path, value in walk(certificate, ()):
        for replacement in replacements(value, words):
            if repr(replacement) != repr(value):
                yield f"{path}: {replacement!r}"[:200], replaced(certificate, path, replacement)


def walk(value, path):
    yield path, value
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from walk(value[key], (*path, key))


def strings_in(certificate):
    for path, value in walk(certificate, ()):
        if isinstance(value, str) and as_number(value) is None and path[-1] != "format":
            yield value


def replaced(value, path, replacement):
    if not path:
        return replacement
    changed = copy.copy(value)
    changed[path[0]] = replaced(value[path[0]], path[1:], replacement)
    return changed


def as_number(value):
    try:
        return Fraction(value) if type(value) in (int, str) else None
    except (ValueError, ZeroDivisionError):
        return None


def replacements(value, words):
    yield from STRANGERS
    if (number := as_number(value)) is not None:
        near = [number + 1, number - 1, -number, 2 * number, number / 2, number + Fraction(1, 1000)]
        yield from (int(n) if type(value) is int and n.denominator == 1 else str(n) for n in near)
    elif isinstance(value, str):
        yield from words
        yield unicodedata.normalize("NFD", value)
    elif isinstance(value, list):
        for index, element in enumerate(value):
            yield value[:index] + value[index + 1 :]
            yield [*value, element]
        yield value[::-1]
        if all(isinstance(element, str) for element in value):
            yield from ([*value, word] for word in words)
    elif isinstance(value, dict):
        yield from object_replacements(value)


def object_replacements(value):
    yield value | {"extra": 1}
    for key, member in value.items():
        rest = {other: each for other, each in value.items() if other != key}
        yield rest
        yield value | {unicodedata.normalize("NFD", key): member}
        yield rest | {{"add": "remove", "remove": "add"}.get(key, key + "x"): member}
        yield from (value | {key: value[other], other: member} for other in rest if other < key)
