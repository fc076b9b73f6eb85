"""From fast starts to few edits and well-placed items, for either notion."""

from collections.abc import Callable
from dataclasses import replace
from math import lcm

from exactfair.allocate.board import Board
from exactfair.allocate.local_search import raise_welfare, reduce_unfairness
from exactfair.allocate.shortlist import Candidate, Shortlist
from exactfair.effort import Effort, progress
from exactfair.instance import Bundles, Instance
from exactfair.rationals import scaled
from exactfair.valuations import Additive, Valuation

# The work of one local search, in steps times agents: a few tenths of a second.
_WORK = 60_000
_ROUNDS = 4
_ROUNDS_FOR_ONE_EDIT = 12


def improve(shortlist: Shortlist, restart: Callable[[], Bundles], effort: Effort) -> None:
    """Search from the best allocation so far and then from `restart()`, offering each result."""
    instance = _in_integers(shortlist.instance)
    agents, items = len(instance.agents), len(instance.items)
    if agents == 1 or items == 0:
        return
    steps = min(60 * agents * items, max(_WORK // agents, 20))
    if instance.marginal_bound is None:
        steps //= 4  # Each step makes calls, and they are remembered.

    def board(bundles: Bundles) -> Board:
        return Board(instance, shortlist.notion, bundles)

    def polish(candidate: Candidate) -> None:
        # One removal is the rival that shows a perfectly fair allocation to be junk.
        suspect = shortlist.notion == "equity" or not any(candidate.values)
        levels = {0: [0, 1] if suspect else [0], 1: [1], None: []}[candidate.removals]
        for removals in levels:
            polishing = max(steps, min(8 * items, 10 * _WORK // agents))
            shortlist.offer(raise_welfare(board(candidate.bundles), removals, polishing, effort))

    start = shortlist.best.bundles
    polish(shortlist.best)
    # Restarts pay off where a search can visit each item several times.
    thorough = steps >= 20 * items
    for attempt in range(_ROUNDS_FOR_ONE_EDIT):
        effort.require_time()
        enough = _ROUNDS if thorough else int(shortlist.edits > 0)
        if shortlist.edits <= 1 and attempt >= enough:
            return
        progress.info("local search, round %d", attempt + 1)
        if thorough and attempt > 0:
            start = restart()
        start = reduce_unfairness(board(start), steps, effort)
        candidate = shortlist.offer(start)
        if candidate.edits <= shortlist.edits:
            polish(candidate)


def _in_integers(instance: Instance) -> Instance:
    """Additive values on a common scale, which changes no comparison and is far faster."""
    additive = [each for each in instance.distinct_valuations if isinstance(each, Additive)]
    scale = lcm(*(valuation.denominator for valuation in additive))
    if scale == 1 or len(additive) < len(instance.distinct_valuations):
        return instance
    whole: dict[Valuation, Valuation] = {v: Additive(scaled(v.values, scale)) for v in additive}
    return replace(instance, valuations=tuple(whole[each] for each in instance.valuations))
