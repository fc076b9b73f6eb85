"""Random trades of vertices between parts."""

from collections.abc import Callable, Iterator, Sequence

from exactfair.graphs.layout import Layout
from exactfair.graphs.sizes import NO_VERTEX

Uniform = Callable[[], float]
# Whether to take a trade, given the costs of its two parts before it and after it.
Judge = Callable[[float, float, float, float], bool]


def random_moves(
    layout: Layout, focus: Sequence[int], work: int, far: float, uniform: Uniform
) -> Iterator[tuple[int, int]]:
    """A vertex and a part to take it, which involve a part of `focus`, the first ones most often.

    The vertex is at the part's border, except in the share `far` of the moves, which join parts
    that need not touch. It reads the layout as it changes, and stops after this much work.
    """
    owners, links, borders = layout.owners, layout.links, layout.borders
    stop = layout.work + work
    while layout.work < stop:
        layout.work += 1
        part = focus[int(len(focus) * uniform() ** 3)]
        border = borders[part]
        if not border or (far and uniform() < far):
            other = focus[int(len(focus) * uniform() ** 2)]
            giver, taker = (part, other) if uniform() < 0.5 else (other, part)
            if giver != taker:
                yield random_member(layout, giver, uniform), taker
            continue
        place = int(len(border) * uniform())
        vertex = border[place]
        linked = links[vertex]
        if owners[vertex] != part:
            if part in linked:
                yield vertex, part
                continue
        elif len(linked) > (part in linked):
            takers = list(linked)
            place = int(len(takers) * uniform())
            yield vertex, takers[place] if takers[place] != part else takers[place - 1]
            continue
        layout.drop_from_border(part, place)


def random_member(layout: Layout, part: int, uniform: Uniform) -> int:
    """Often one at the border, as those leave most cheaply."""
    if border := layout.borders[part]:
        vertex = border[int(len(border) * uniform())]
        if layout.owners[vertex] == part:
            return vertex
    members = layout.members[part]
    return members[int(len(members) * uniform())]


def random_partner(layout: Layout, giver: int, taker: int, uniform: Uniform) -> int:
    """A vertex of the taker to send back, if possible one that touches the giver."""
    if border := layout.borders[giver]:
        for _ in range(3):
            vertex = border[int(len(border) * uniform())]
            if layout.owners[vertex] == taker:
                return vertex
    return random_member(layout, taker, uniform)


def try_trades(
    layout: Layout, moves: Iterator[tuple[int, int]], accepts: Judge, uniform: Uniform
) -> None:
    """Make the moves that the judge accepts. One that the sizes forbid is tried as a swap."""
    owners, costs, members, fits = layout.owners, layout.costs, layout.members, layout.sizes.fits
    for vertex, taker in moves:
        giver, partner = owners[vertex], NO_VERTEX
        if len(members[giver]) == 1 or not fits(giver, taker, vertex, partner):
            layout.work += 1
            partner = random_partner(layout, giver, taker, uniform)
            if not fits(giver, taker, vertex, partner):
                continue
        first, second = layout.costs_after(vertex, taker, partner)
        if accepts(costs[giver], costs[taker], first, second):
            layout.trade(vertex, taker, partner)
