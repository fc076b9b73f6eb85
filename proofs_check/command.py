"""`python -m proofs_check CERT...`"""

import argparse
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from signal import SIG_DFL, SIGINT, signal

from .limits import Limits
from .verdict import Verdict, check_file

LOST = Verdict("undecided", reason="a checking process was killed or failed; check this file alone")


def check_files(paths: Sequence[str], limits: Limits) -> Iterator[Verdict]:
    """The verdicts in the order of the paths, computed on all cores."""
    if len(paths) == 1:
        yield check_file(paths[0], limits)
        return
    from concurrent.futures import ProcessPoolExecutor  # Slow to import, and one file needs none.

    workers = min(len(paths), os.cpu_count() or 1)
    # On Ctrl-C the workers end at once, and without a traceback each.
    pool = ProcessPoolExecutor(workers, initializer=signal, initargs=(SIGINT, SIG_DFL))
    try:
        for future in [pool.submit(check_file, path, limits) for path in paths]:
            yield LOST if future.exception() else future.result()
    finally:
        pool.shutdown(cancel_futures=True)


def describe(path: str, verdict: Verdict, in_full: bool) -> str:
    """One line, and with `in_full` a line for each statement. Control characters are escaped."""
    detail = verdict.reason or ("" if in_full else " ".join(verdict.statements))
    lines = [f"{verdict.status.upper()} {path}" + (f": {detail}" if detail else "")]
    if in_full:
        lines += [f"  {statement}" for statement in verdict.statements]
    return "\n".join("".join(c if c.isprintable() else ascii(c)[1:-1] for c in s) for s in lines)


def exit_code(verdicts: Iterable[Verdict]) -> int:
    """0 only if all are verified. A rejection outranks the other failures."""
    return min((verdict.exit_code for verdict in verdicts if not verdict), default=0)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m proofs_check",
        description="Verify exactfair certificates.",
        epilog="Exit codes: 0 verified, 1 rejected, 2 unreadable, 3 undecided within the limits.",
    )
    parser.add_argument("certificates", nargs="+", metavar="CERT")
    parser.add_argument(
        "--limit", action="append", default=[], metavar="NAME=N", help=f"change one of {Limits()}"
    )
    options = parser.parse_args(arguments)
    try:
        limits = Limits().changed(options.limit)
    except ValueError as error:
        parser.error(str(error))
    paths = options.certificates
    encoding = sys.stdout.encoding
    verdicts = []
    for path, verdict in zip(paths, check_files(paths, limits), strict=True):
        text = describe(path, verdict, in_full=len(paths) == 1)
        print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)
        verdicts.append(verdict)
    return exit_code(verdicts)
