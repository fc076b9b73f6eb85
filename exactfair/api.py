"""The calls that the commands are made of."""

import os
from collections.abc import Hashable, Iterable, Sequence
from pathlib import Path
from typing import Any

from exactfair.allocate.feasibility import solvable_part
from exactfair.certify.audit import audit_bundles, rerecorded
from exactfair.effort import Effort
from exactfair.formats.allocations import read_allocation
from exactfair.formats.instances import read_instance
from exactfair.formats.options import ReadOptions
from exactfair.instance import Instance
from exactfair.request import Request
from exactfair.result import Result


def load(path: str | os.PathLike[str], **options: Any) -> Instance:
    """Read an instance file. The options are the command's reading flags, such as transpose."""
    return read_instance(Path(path), ReadOptions(**options))


def as_instance(given: Any, items: Iterable[Hashable] | None = None, **reading: Any) -> Instance:
    if isinstance(given, str | os.PathLike):
        return load(given, **reading)
    return given if isinstance(given, Instance) else Instance.of(given, items)


def solve(
    valuations: Any,
    goal: str = "envy",
    *,
    items: Iterable[Hashable] | None = None,
    contiguous: bool = False,
    allow_empty: bool = False,
    order: Sequence[Hashable] | None = None,
    method: str = "auto",
    optimal: bool = False,
    ignore_constraints: bool = False,
    seed: int = 0,
    time_limit: float | None = None,
) -> Result:
    """Allocate the items, and certify how fair the allocation is.

    `valuations` is an Instance, a file's path, or anything that `Instance.of` takes. `goal` is
    "envy", "equity" or "gap". The other arguments are the command's flags.

    >>> result = solve({"Ann": {"piano": 5, "dog": 1}, "Bo": {"piano": 2, "dog": 3}})
    >>> result, result.envy_edits
    ({'Ann': ['piano'], 'Bo': ['dog']}, 0)
    """
    request = Request(goal, method, optimal, contiguous, allow_empty, order)
    effort = Effort(seed, time_limit)
    instance = as_instance(valuations, items)
    solvable, notes = solvable_part(instance, ignore_constraints, request.honours_conflicts)
    solution = request.solve(solvable, effort)
    # The claims of these two solvers stand on their own queries to a callable.
    audited = instance if optimal or method == "paper" else rerecorded(instance)
    found = audit_bundles(audited, solution.bundles, in_full=[goal], classical=False)
    notes += solution.notes
    return Result(found, solution.claims, notes, solution.decided, solution.steps)


def audit(
    valuations: Any, allocation: Any, *, items: Iterable[Hashable] | None = None, **reading: Any
) -> Result:
    """Certify how fair an allocation is. It is {agent: [item]}, a list of bundles, or a path.

    The other keywords are those of `load`, and apply to both files.

    >>> values = {"A": {"x": 0.1, "y": 0.2, "z": 0.3}, "B": {"x": 0.1, "y": 0.2, "z": 0.3}}
    >>> audit(values, {"A": ["x", "y"], "B": ["z"]}).properties["EF"]
    True
    """
    options = ReadOptions(**reading)
    instance = as_instance(valuations, items, **reading)
    notes: list[str] = []
    if isinstance(allocation, str | os.PathLike):
        bundles = read_allocation(Path(allocation), instance, options, notes)
    else:
        bundles = instance.bundles_of(allocation)
    found = audit_bundles(rerecorded(instance), bundles)
    return Result(found, notes=notes, decided=found.decided)
