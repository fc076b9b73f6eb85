"""`solve --goal equity`."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from exactfair.allocate.bids import try_whole_bids
from exactfair.allocate.blocks import BlockValues, bundles_from_cuts
from exactfair.allocate.exhaustive import is_small, try_everything
from exactfair.allocate.improve import FEW_ROUNDS, MANY_ROUNDS, improve
from exactfair.allocate.shortlist import Shortlist
from exactfair.allocate.solution import Solution, conclude
from exactfair.allocate.starts import blocks_to_the_keenest, poorest_first
from exactfair.allocate.windows import (
    level_guess,
    one_edit_windows,
    widening_bands,
    window_program,
)
from exactfair.effort import Effort, OutOfTime, progress
from exactfair.instance import Instance

# Windows that one optional run may ask for. A run that the promise needs has no bound.
_OPTIONAL_WINDOWS = 100_000
_MOST_ORDERS = 6


def solve_equity(instance: Instance, contiguous: bool, effort: Effort) -> Solution:
    """An allocation with few equity edits, and among those a valuable one.

    EQE2 for nonnegative valuations, in polynomial time. Conflicts are honoured, and void that.
    """
    instance = instance.in_integers
    shortlist = Shortlist(instance, "equity")
    shortlist.offer(
        blocks_to_the_keenest(instance) if contiguous else poorest_first(instance, effort)
    )
    with suppress(OutOfTime):
        if not contiguous:
            try_whole_bids(shortlist, effort)
        if is_small(instance, contiguous):
            try_everything(shortlist, contiguous, effort)
        elif contiguous:
            _try_orders(shortlist, effort)
        else:
            restart = partial(poorest_first, instance, effort)
            improve(shortlist, restart, FEW_ROUNDS, effort)
            if shortlist.edits > 1 and not instance.constraints.conflicts:
                _try_orders(shortlist, effort)
            if shortlist.edits > 1:
                improve(shortlist, restart, MANY_ROUNDS, effort)
    return conclude(shortlist, effort)


def _try_orders(shortlist: Shortlist, effort: Effort) -> None:
    values = BlockValues(shortlist.instance)
    order = list(range(len(shortlist.instance.agents)))
    for _ in range(max(1, min(_MOST_ORDERS, 120 // len(order)))):
        _try_windows(shortlist, values, order, effort)
        effort.random.shuffle(order)


def _try_windows(
    shortlist: Shortlist, values: BlockValues, order: Sequence[int], effort: Effort
) -> None:
    guess = level_guess(values, order, effort)
    shortlist.offer(bundles_from_cuts(guess, order))
    for bands in widening_bands(guess):
        width = max(map(len, bands))
        needed = not shortlist.promise_kept and not values.met_negative
        if not needed and len(order) * width**2 > _OPTIONAL_WINDOWS:
            return
        progress.info("window program, %d places for each cut", width)
        if cuts := window_program(one_edit_windows(values, order), bands, effort):
            shortlist.offer(bundles_from_cuts(cuts, order))
            return
