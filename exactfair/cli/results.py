"""Handing an allocation's result to the user."""

from typing import TYPE_CHECKING

from exactfair.cli.command import warn
from exactfair.cli.flags import OutputFlags, print_json

if TYPE_CHECKING:
    from exactfair.result import Result


def deliver(result: "Result", out: OutputFlags, most_pairs: int) -> None:
    out.save(result.certificate)
    for note in result.notes:
        warn(f"note: {note}")
    if out.as_json:
        print_json(result.summary())
    else:
        from exactfair.report.terminal import print_result

        print_result(result, most_pairs)
