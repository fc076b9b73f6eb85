"""How to read a file where the file itself cannot say."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ReadOptions:
    transpose: bool = False
    """The table has a row for each item."""
