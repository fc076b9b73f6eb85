"""The two searches: bring the worst part down, and even out the rest."""

import math

from exactfair.effort import Effort
from exactfair.graphs.layout import Layout
from exactfair.graphs.trades import random_moves, try_trades

# The first temperature of the annealing, in edges.
_HEAT = 0.35
# In judging a trade, the share of the better of its two parts. The worse one has the rest.
_SHARE_OF_BETTER = 0.08


def lower_worst(layout: Layout, far: float, work: int, effort: Effort) -> None:
    """Anneal the borders, mostly those of the worst parts, and keep the best worst part met."""
    costs, uniform = layout.costs, effort.random.random
    heat = 0.0

    def accepts(old_one: float, old_two: float, one: float, two: float) -> bool:
        worse = (one if one > two else two) - (old_one if old_one > old_two else old_two)
        better = one + two - old_one - old_two - worse
        rise = worse + _SHARE_OF_BETTER * (better - worse)
        return rise <= 0 or (rise < 8 * heat and uniform() < math.exp(-rise / heat))

    best, stop = (max(costs), sum(costs)), layout.work + work
    layout.keep()
    while layout.work < stop and not effort.expired():
        heat = _HEAT * layout.grain * ((stop - layout.work) / work - 0.05)
        focus = sorted(layout.parts, key=costs.__getitem__, reverse=True)
        moves = random_moves(layout, focus, _round_length(layout, work), far, uniform)
        try_trades(layout, moves, accepts, uniform)
        if (rank := (max(costs), sum(costs))) < best:
            best = rank
            layout.keep()
    layout.revert()


def even_out(
    layout: Layout, level: float, cap: float, far: float, work: int, effort: Effort
) -> None:
    """Draw every part's cost toward `level`, never raising one past `cap`; keep the least gap met.

    Trades that change nothing overall are taken too. They pass a shortfall from part to part
    until it meets its opposite, which makes a chain of moves. It stops when progress stalls.
    """
    costs, uniform = layout.costs, effort.random.random

    def accepts(old_one: float, old_two: float, one: float, two: float) -> bool:
        if (one > cap and one > old_one) or (two > cap and two > old_two):
            return False
        before = (old_one - level) ** 2 + (old_two - level) ** 2
        return (one - level) ** 2 + (two - level) ** 2 <= before

    best, stop = (max(costs) - min(costs), max(costs)), layout.work + work
    patience = max(work // 30, 20 * len(costs))
    milestone, deadline = math.inf, stop
    layout.keep()
    while best[0] > 0 and layout.work < min(stop, deadline) and not effort.expired():
        focus = sorted(layout.parts, key=lambda part: -abs(costs[part] - level))
        moves = random_moves(layout, focus, _round_length(layout, work // 4), far, uniform)
        try_trades(layout, moves, accepts, uniform)
        if (rank := (max(costs) - min(costs), max(costs))) <= best:
            best = rank
            layout.keep()
        if (distance := sum((cost - level) ** 2 for cost in costs)) < 0.95 * milestone:
            milestone, deadline = distance, layout.work + patience
    layout.revert()


def _round_length(layout: Layout, work: int) -> int:
    """The parts are ranked afresh for each round, which must be long enough to pay for that."""
    return max(len(layout.parts), min(200, work // 200), 4)
