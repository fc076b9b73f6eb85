"""The entry points. Whatever the input, they return a verdict."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from . import document
from .certificate import verify
from .limits import Budget, Limits, OverLimit, Rejected, Unreadable
from .node import Node

EXIT_CODES = {"verified": 0, "rejected": 1, "unreadable": 2, "undecided": 3}
DEFAULT_LIMITS = Limits()


@dataclass(frozen=True)
class Verdict:
    """True only if `status` is "verified". Then `statements` says what was; else see `reason`."""

    status: str
    statements: tuple[str, ...] = ()
    reason: str = ""

    def __bool__(self) -> bool:
        return self.status == "verified"

    @property
    def verified(self) -> bool:
        return bool(self)

    @property
    def exit_code(self) -> int:
        return EXIT_CODES[self.status]


def check_file(path: str | Path, limits: Limits = DEFAULT_LIMITS) -> Verdict:
    """Check a certificate file, plain or gzipped."""
    return judge(lambda budget: document.load(Path(path), budget), limits)


def check_text(text: str, limits: Limits = DEFAULT_LIMITS) -> Verdict:
    """Check a certificate given as JSON text."""
    return judge(lambda budget: document.parse(text, budget), limits)


def check(certificate: object, limits: Limits = DEFAULT_LIMITS) -> Verdict:
    """Check a certificate given as dicts, lists, strings, integers and booleans."""
    return judge(lambda budget: certificate, limits)


def judge(read: Callable[[Budget], object], limits: Limits) -> Verdict:
    budget = Budget(limits)
    try:
        return Verdict("verified", tuple(verify(Node(read(budget), budget))))
    except Rejected as error:
        return Verdict("rejected", reason=str(error))
    except Unreadable as error:
        return Verdict("unreadable", reason=str(error))
    except OverLimit as error:
        return Verdict("undecided", reason=str(error))
    except (MemoryError, RecursionError):
        return Verdict("undecided", reason="the checker ran out of memory")
