"""Typed access to a JSON document. Every failure names its place."""

import re
import unicodedata
from collections.abc import Collection, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import NoReturn

from .document import DecimalLiteral
from .limits import Budget, Rejected

Number = int | Fraction

RATIO = re.compile(r"(-?[0-9]+)/([0-9]+)")
DECIMAL = re.compile(r"-?[0-9]+(?:\.[0-9]+)?(?:[eE]([-+]?[0-9]+))?")


def show(number: Number) -> str:
    """Exact text. Going through Decimal avoids Python's cap on printing long integers."""
    if number.denominator == 1:
        return str(Decimal(number.numerator))
    return f"{Decimal(number.numerator)}/{Decimal(number.denominator)}"


class Node:
    """A JSON value and the path that leads to it."""

    __slots__ = ("budget", "path", "value")

    def __init__(self, value: object, budget: Budget, path: tuple[str | int, ...] = ()) -> None:
        self.value = value
        self.budget = budget
        self.path = path

    def child(self, key: str | int, value: object) -> "Node":
        self.budget.require("nesting", len(self.path) + 1, "the nesting")
        return Node(value, self.budget, (*self.path, key))

    def reject(self, reason: str) -> NoReturn:
        place = "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in self.path)
        raise Rejected(f"{place.removeprefix('.') or 'the certificate'}: {reason}")

    def require(self, condition: bool, reason: str) -> None:
        if not condition:
            self.reject(reason)

    def members(self) -> dict[str, "Node"]:
        if not isinstance(self.value, dict):
            self.reject("must be an object")
        return {key: self.child(key, value) for key, value in self.value.items()}

    def fields(self, *required: str, optional: Collection[str] = ()) -> dict[str, "Node"]:
        """The members of an object that has every required key and no unknown one."""
        members = self.members()
        for key in required:
            if key not in members:
                self.reject(f"the key {key!r} is missing")
        for key in members:
            if key not in optional and key not in required:
                self.reject(f"unknown key {key!r}")
        return members

    def tag(self, key: str, known: Collection[str]) -> str:
        """The member that says what kind of object this is."""
        members = self.members()
        self.require(key in members, f"the key {key!r} is missing")
        return members[key].choice(known)

    def raw_list(self) -> list[object]:
        if not isinstance(self.value, list):
            self.reject("must be a list")
        return self.value

    def elements(self) -> list["Node"]:
        return [self.child(index, value) for index, value in enumerate(self.raw_list())]

    def text(self) -> str:
        if not isinstance(self.value, str):
            self.reject("must be a string")
        return self.value

    def choice(self, known: Collection[str]) -> str:
        text = self.text()
        if text not in known:
            self.reject(f"{text!r} is unknown here")
        return text

    def flag(self) -> bool:
        if not isinstance(self.value, bool):
            self.reject("must be true or false")
        return self.value

    def count(self) -> int:
        # `type(...) is int` because True is an instance of int.
        if type(self.value) is not int or self.value < 0:
            self.reject("must be an integer, 0 or more")
        return self.value

    def number(self) -> Number:
        if type(self.value) is int:
            return self.value
        text = self.value.text if isinstance(self.value, DecimalLiteral) else self.value
        if not isinstance(text, str):
            self.reject("must be a number")
        self.budget.require("digits", len(text), "a number's length")
        if ratio := RATIO.fullmatch(text):
            numerator, denominator = (int(Decimal(part)) for part in ratio.groups())
            self.require(denominator != 0, "the denominator is zero")
            number = Fraction(numerator, denominator)
        elif decimal := DECIMAL.fullmatch(text):
            self.budget.require("exponent", abs(int(Decimal(decimal[1] or 0))), "an exponent")
            number = Fraction(Decimal(text))
        else:
            self.reject(f"{text!r} is not a number")
        self.budget.admit_denominator(number.denominator)
        return number.numerator if number.denominator == 1 else number

    def amount(self) -> Number:
        number = self.number()
        self.require(number >= 0, "must not be negative")
        return number

    def numbers(self) -> list[Number]:
        """A long list of numbers, parsing each distinct spelling once."""
        parsed = self.budget.parsed
        numbers: list[Number] = []
        for index, value in enumerate(self.raw_list()):
            if type(value) is int:
                numbers.append(value)
            elif isinstance(value, str):
                if value not in parsed:
                    parsed[value] = self.child(index, value).number()
                numbers.append(parsed[value])
            else:
                numbers.append(self.child(index, value).number())
        return numbers

    def states(self, actual: Number) -> None:
        """Reject unless this node is the number that the checker computed."""
        stated = self.number()
        if stated != actual:
            self.reject(f"is stated as {show(stated)} but is {show(actual)}")

    def declare(self, names: Collection[object]) -> dict[str, int]:
        """Number the names. No two may be the same text, in any Unicode form."""
        positions: dict[str, int] = {}
        forms = set()
        for name in names:
            if not isinstance(name, str) or not name:
                self.reject("every name must be a nonempty string")
            form = unicodedata.normalize("NFC", name)
            if form in forms:
                self.reject(f"the name {name!r} appears twice")
            forms.add(form)
            positions[name] = len(positions)
        return positions

    def position(self, names: Mapping[str, int]) -> int:
        return names[self.choice(names)]

    def subset(self, names: Mapping[str, int]) -> frozenset[int]:
        """The positions of a list of distinct, declared names."""
        positions: set[int] = set()
        for name in self.raw_list():
            if not isinstance(name, str):
                self.reject("every name must be a string")
            if name not in names:
                self.reject(f"{name!r} is unknown here")
            if names[name] in positions:
                self.reject(f"{name!r} appears twice")
            positions.add(names[name])
        return frozenset(positions)

    def by_name(self, names: Mapping[str, int]) -> dict[int, "Node"]:
        """The members of an object whose keys are declared names, by position."""
        return {names[key]: node for key, node in self.fields(optional=names).items()}

    def for_each(self, names: Mapping[str, int]) -> list["Node"]:
        """The members of an object that has exactly the declared names, in their order."""
        members = self.fields(*names, optional=names)
        return [members[name] for name in names]
