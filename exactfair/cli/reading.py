"""The flags that say how to read a user's file."""

from dataclasses import asdict, dataclass
from typing import Annotated

import typer

from exactfair.formats.options import ReadOptions


@dataclass(frozen=True)
class ReadFlags:
    transpose: Annotated[
        bool, typer.Option("--transpose", help="The table has a row for each item.")
    ] = False

    def options(self) -> ReadOptions:
        return ReadOptions(**asdict(self))
