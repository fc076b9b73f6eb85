"""Results at the terminal."""

import textwrap

from exactfair.rationals import to_text
from exactfair.report.text import printable
from exactfair.report.words import explanation, plural
from exactfair.result import Result

WIDTH = 80


def print_wrapped(line: str, hanging: int = 4) -> None:
    print(textwrap.fill(printable(line), WIDTH, subsequent_indent=" " * hanging))


def print_result(result: Result, most_pairs: int) -> None:
    audit = result.audit
    instance = audit.instance
    for agent, bundle, value in zip(instance.agents, audit.bundles, audit.values, strict=True):
        items = ", ".join(instance.items.of(bundle)) or "nothing"
        print_wrapped(f"{agent} ({to_text(value)}): {items}")
    print()
    print_wrapped(f"Gap: {to_text(audit.gap)}.")
    for line in explanation(audit, most_pairs):
        print_wrapped(line)
    print_wrapped(f"The checker verified {plural(len(result.certificate['claims']), 'claim')}.")
