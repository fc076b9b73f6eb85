"""The calls that the commands are made of."""

import os
from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import Any

from exactfair.allocate.envy import solve_envy
from exactfair.allocate.equity import solve_equity
from exactfair.allocate.feasibility import solvable_part
from exactfair.certify.audit import audit_bundles, rerecorded
from exactfair.certify.claims import contiguous_claim
from exactfair.effort import Effort
from exactfair.errors import InputError
from exactfair.formats.allocations import read_allocation
from exactfair.formats.instances import read_instance
from exactfair.formats.options import ReadOptions
from exactfair.instance import Instance
from exactfair.result import Result

_SOLVERS = {"envy": solve_envy, "equity": solve_equity}


def load(path: str | os.PathLike[str], **options: Any) -> Instance:
    """Read an instance file. The options are the command's reading flags, such as transpose."""
    return read_instance(Path(path), ReadOptions(**options))


def as_instance(given: Any, items: Iterable[Hashable] | None = None) -> Instance:
    if isinstance(given, Instance):
        return given
    return load(given) if isinstance(given, str | os.PathLike) else Instance.of(given, items)


def solve(
    valuations: Any,
    goal: str = "envy",
    *,
    items: Iterable[Hashable] | None = None,
    contiguous: bool = False,
    ignore_constraints: bool = False,
    seed: int = 0,
    time_limit: float | None = None,
) -> Result:
    """Allocate the items, and certify how fair the allocation is.

    `valuations` is an Instance, a file's path, or anything that `Instance.of` takes.

    >>> result = solve({"Ann": {"piano": 5, "dog": 1}, "Bo": {"piano": 2, "dog": 3}})
    >>> result, result.envy_edits
    ({'Ann': ['piano'], 'Bo': ['dog']}, 0)
    """
    if goal not in _SOLVERS:
        raise InputError(f"unknown goal {goal!r}; use {' or '.join(_SOLVERS)}")
    instance = as_instance(valuations, items)
    solvable, notes = solvable_part(instance, ignore_constraints, not contiguous)
    solution = _SOLVERS[goal](solvable, contiguous, Effort(seed, time_limit))
    claims = list(solution.claims)
    if contiguous:
        claims.append(contiguous_claim(instance, solution.bundles))
    found = audit_bundles(rerecorded(instance), solution.bundles, in_full=[goal], classical=False)
    return Result(found, claims, (*notes, *solution.notes), solution.decided)


def audit(valuations: Any, allocation: Any, *, items: Iterable[Hashable] | None = None) -> Result:
    """Certify how fair an allocation is. It is {agent: [item]}, a list of bundles, or a path.

    >>> values = {"A": {"x": 0.1, "y": 0.2, "z": 0.3}, "B": {"x": 0.1, "y": 0.2, "z": 0.3}}
    >>> audit(values, {"A": ["x", "y"], "B": ["z"]}).properties["EF"]
    True
    """
    instance = as_instance(valuations, items)
    if isinstance(allocation, str | os.PathLike):
        bundles = read_allocation(Path(allocation), instance, ReadOptions())
    else:
        bundles = instance.bundles_of(allocation)
    found = audit_bundles(rerecorded(instance), bundles)
    counts = (found.envy, found.equity)
    decided = all(count.least is not None or count.lower > 3 for count in counts)
    return Result(found, decided=decided)
