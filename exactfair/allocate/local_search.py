"""Local search by moves and swaps: first toward fairness, then toward those who want the items."""

from collections.abc import Callable, Iterator
from heapq import nlargest
from itertools import combinations, islice, takewhile

from exactfair.allocate.board import Board, Move
from exactfair.effort import Effort
from exactfair.instance import Bundles

_MOST_SWAPS = 20_000


def reduce_unfairness(board: Board, steps: int, effort: Effort) -> Bundles:
    """The least unfair allocation met in `steps` random moves and swaps.

    Late acceptance (Burke and Bykov) takes a move that is no worse than the state some steps ago.
    Unlike annealing it needs no temperature, so it works on exact values of any scale.
    """
    random, allows = effort.random, board.instance.constraints.allows
    size = len(board.owners)
    history = [board.unfairness] * max(1, steps // (10 * size))
    least, best = board.unfairness, board.bundles()
    unsaved = False
    for step in range(steps):
        if board.unfairness == 0 or effort.expired():
            break
        item, partner = random.randrange(size), random.randrange(size)
        giver = board.owners[item]
        move = [(item, random.choice(board.agents))]
        if step % 2:
            move = [(item, board.owners[partner]), (partner, giver)]
        if move[0][1] == giver or not all(allows(agent, each) for each, agent in move):
            continue
        before = board.unfairness
        undo = board.apply(move)
        if board.unfairness > max(before, history[step % len(history)]):
            board.apply(undo)
        elif board.unfairness < least:
            least, unsaved = board.unfairness, True
        elif unsaved and board.unfairness > least:
            board.apply(undo)  # Copy the best state only when about to leave it.
            best, unsaved = board.bundles(), False
            board.apply(move)
        history[step % len(history)] = board.unfairness
    return board.bundles() if unsaved else best


def raise_welfare(board: Board, removals: int, work: int, effort: Effort) -> Bundles:
    """Make moves that raise the total value while every pair stays within 0 or 1 `removals`."""
    improved = True
    while improved:
        improved = False
        for move in _profitable_moves(board, lambda: board.work < work and not effort.expired()):
            undo = board.apply(move)
            pair = (move[0][1], undo[0][1])
            if board.unfairness == 0 or (removals and board.one_removal_suffices(*pair)):
                improved = True
            else:
                board.apply(undo)
    return board.bundles()


def _profitable_moves(board: Board, may_go_on: Callable[[], bool]) -> Iterator[Move]:
    """Each item to the agents that want it most, then swaps. Reads the board as it changes."""
    allows, owners = board.instance.constraints.allows, board.owners
    for item in takewhile(lambda _: may_go_on(), range(len(owners))):
        giver = owners[item]
        loss = -board.gain(giver, item)
        takers = (agent for agent in board.agents if agent != giver and allows(agent, item))
        for gain, taker in nlargest(4, ((board.gain(agent, item), agent) for agent in takers)):
            if gain > loss and owners[item] == giver:
                yield [(item, taker)]
    pairs = islice(combinations(range(len(owners)), 2), _MOST_SWAPS)
    for one, two in takewhile(lambda _: may_go_on(), pairs):
        first, second = owners[one], owners[two]
        allowed = first != second and allows(second, one) and allows(first, two)
        if allowed and board.gain(first, one, two) + board.gain(second, one, two) > 0:
            yield [(one, second), (two, first)]
