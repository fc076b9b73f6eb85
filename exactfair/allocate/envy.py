"""`solve --goal envy`."""

from contextlib import suppress
from itertools import count

from exactfair.allocate.bids import try_whole_bids
from exactfair.allocate.block_search import improve_blocks
from exactfair.allocate.blocks import bundles_from_cuts
from exactfair.allocate.exhaustive import is_small, try_everything
from exactfair.allocate.improve import MANY_ROUNDS, improve
from exactfair.allocate.shortlist import Shortlist
from exactfair.allocate.solution import Solution, conclude
from exactfair.allocate.sperner import sperner_walk
from exactfair.allocate.starts import blocks_to_the_keenest, double_round_robin, greedy_turns
from exactfair.effort import Effort, OutOfTime, progress
from exactfair.instance import Instance
from exactfair.valuations import Known

# Block values that optional walks may ask for. A walk that the promise needs has no bound.
_OPTIONAL_WORK = 2_000_000
_MOST_WALKS = 8


class _WalkAbandoned(Exception):
    pass


def solve_envy(instance: Instance, contiguous: bool, effort: Effort) -> Solution:
    """An allocation with few envy edits, and among those a valuable one.

    EFE3 if each agent is nonnegative, or σ-subadditive and globally nonnegative. EF1 for additive
    values of any sign, unless contiguous. Conflicts are honoured, and void both promises.
    """
    instance = instance.in_integers
    shortlist = Shortlist(instance, "envy")
    if contiguous:
        shortlist.offer(blocks_to_the_keenest(instance))
    elif instance.all_are(Known.ADDITIVE):
        shortlist.offer(double_round_robin(instance))
    else:
        shortlist.offer(greedy_turns(instance, effort))
    with suppress(OutOfTime):
        if not contiguous:
            try_whole_bids(shortlist, effort)
        if is_small(instance, contiguous):
            try_everything(shortlist, contiguous, effort)
        else:
            _search(shortlist, contiguous, effort)
    return conclude(shortlist, effort)


def _search(shortlist: Shortlist, contiguous: bool, effort: Effort) -> None:
    instance = shortlist.instance

    def search_locally() -> None:
        if contiguous:
            improve_blocks(shortlist, effort)
        else:
            improve(shortlist, lambda: greedy_turns(instance, effort), MANY_ROUNDS, effort)

    search_locally()
    if (edits := shortlist.edits) > 1 and not instance.constraints.conflicts:
        with suppress(_WalkAbandoned):
            _try_walks(shortlist, effort)
        if 1 < shortlist.edits < edits:
            search_locally()


def _try_walks(shortlist: Shortlist, effort: Effort) -> None:
    instance = shortlist.instance
    owners = list(range(len(instance.agents)))
    pivots = count(1)

    def on_pivot(in_classes: bool) -> None:
        effort.require_time()
        so_far = next(pivots)
        if so_far % 10_000 == 1:
            progress.info("Sperner walk, %d pivots", so_far - 1)
        needed = in_classes and not shortlist.promise_kept
        if not needed and so_far * len(owners) > _OPTIONAL_WORK:
            raise _WalkAbandoned

    for _ in range(_MOST_WALKS):
        walk = sperner_walk(instance, owners=owners, on_pivot=on_pivot)
        for cuts in dict.fromkeys([walk.cuts, *walk.vertices[:_MOST_WALKS]]):
            shortlist.offer(bundles_from_cuts(cuts, walk.order))
        effort.random.shuffle(owners)
