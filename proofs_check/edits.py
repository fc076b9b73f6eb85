"""Claims that envy or inequity ends within k edits, or does not."""

from collections.abc import Iterator
from heapq import nlargest
from itertools import combinations
from math import comb

from .instance import Allocation, Instance
from .limits import Budget
from .node import Node, Number
from .valuations import Bundle, Recorded, Valuation

NOTIONS = {"envy": "EFE", "equity": "EQE"}

# One side of a comparison: a bundle, and the valuation that measures it.
Side = tuple[Valuation, Bundle]


def sides(allocation: Allocation, notion: str, agent: int, other: int) -> tuple[Side, Side]:
    """Envy measures the other's bundle by the agent's valuation; equity by its holder's."""
    valuations, bundles = allocation.instance.valuations, allocation.bundles
    judge = agent if notion == "envy" else other
    return (valuations[agent], bundles[agent]), (valuations[judge], bundles[other])


def unfair_pairs(allocation: Allocation, notion: str) -> Iterator[tuple[int, int]]:
    """Every (agent, other) in which the agent's side is worth less."""
    instance = allocation.instance
    instance.budget.spend(2 * len(instance.agents) ** 2, "comparing all pairs of agents")
    for agent, valuation in enumerate(instance.valuations):
        seen = allocation.values
        if notion == "envy":
            seen = [allocation.value(valuation, each) if each else 0 for each in allocation.bundles]
        own = allocation.values[agent]
        yield from ((agent, other) for other, value in enumerate(seen) if own < value)


def read_pair(fields: dict[str, Node], allocation: Allocation) -> tuple[int, int]:
    agents = allocation.instance.agents
    return fields["agent"].position(agents), fields["other"].position(agents)


def read_edits(
    node: Node, allocation: Allocation, holders: tuple[int, ...], kinds: tuple[str, ...]
) -> list[set[int]]:
    """For each holder, the items that enter or leave its bundle."""
    instance = allocation.instance
    changed: list[set[int]] = [set() for _ in holders]
    for edit in node.elements():
        fields = edit.fields("bundle", optional=kinds)
        edit.require(len(fields) == 2, f"must have exactly one of: {', '.join(kinds)}")
        holder = fields["bundle"].position(instance.agents)
        edit.require(holder in holders, "edits a bundle that is not compared here")
        removing = "remove" in fields
        item = fields["remove" if removing else "add"].position(instance.items)
        held = item in allocation.bundles[holder]
        edit.require(held == removing, "removes an absent item, or adds a present one")
        edit.require(item not in changed[holders.index(holder)], "repeats an edit")
        changed[holders.index(holder)].add(item)
    return changed


def edited_value(allocation: Allocation, side: Side, changed: set[int]) -> Number:
    valuation, bundle = side
    budget = allocation.instance.budget
    if not changed:
        return allocation.value(valuation, bundle)
    if len(changed) == 1:
        budget.spend(valuation.cost_after(len(bundle)), "checking the witnesses")
        return valuation.value_after(bundle, allocation.value(valuation, bundle), min(changed))
    budget.spend(valuation.cost(len(bundle) + len(changed)), "checking the witnesses")
    return valuation.value(bundle ^ changed)


def check_witnesses(
    witnesses: Node, allocation: Allocation, notion: str, most: int, kinds: tuple[str, ...]
) -> None:
    """Every unfair pair, and no other, has one witness of at most `most` edits that ends it."""
    covered = set()
    for witness in witnesses.elements():
        fields = witness.fields("agent", "other", "edits")
        pair = read_pair(fields, allocation)
        witness.require(pair not in covered, "repeats a pair")
        covered.add(pair)
        own, theirs = sides(allocation, notion, *pair)
        unfair = allocation.value(*own) < allocation.value(*theirs)
        witness.require(unfair, "the agent's side is not worth less")
        mine, others = read_edits(fields["edits"], allocation, pair, kinds)
        witness.require(len(mine) + len(others) <= most, f"uses more than {most} edits")
        ended = edited_value(allocation, own, mine) >= edited_value(allocation, theirs, others)
        witness.require(ended, "after these edits the agent's side is still worth less")
    names = allocation.instance.agent_names
    for agent, other in unfair_pairs(allocation, notion):
        if (agent, other) not in covered:
            witnesses.reject(f"has none for {names[agent]!r} against {names[other]!r}")


def check_edits_at_most(claim: Node, allocation: Allocation) -> str:
    fields = claim.fields("type", "notion", "edits", "witnesses")
    notion, edits = fields["notion"].choice(NOTIONS), fields["edits"].count()
    check_witnesses(fields["witnesses"], allocation, notion, edits, ("add", "remove"))
    problem = "envy" if notion == "envy" else "inequity"
    if edits == 0:
        return f"{NOTIONS[notion]}0 holds: there is no {problem}."
    return f"{NOTIONS[notion]}{edits} holds: all {problem} ends within {edits} edit(s) a pair."


def check_edits_at_least(claim: Node, allocation: Allocation) -> str:
    fields = claim.fields("type", "notion", "edits", "agent", "other")
    notion, edits = fields["notion"].choice(NOTIONS), fields["edits"].count()
    agent, other = read_pair(fields, allocation)
    own, theirs = sides(allocation, notion, agent, other)
    # Emptying both bundles always ends it, so a true claim is never larger.
    possible = 1 <= edits <= len(own[1]) + len(theirs[1])
    fields["edits"].require(possible, "must be between 1 and the size of the two bundles")
    shortfall = allocation.value(*theirs) - allocation.value(*own)
    claim.require(shortfall > 0, "the agent's side is not worth less")
    instance = allocation.instance
    if edits > 1 and not beyond_marginals(own, theirs, edits - 1, shortfall, instance.budget):
        best = extremes(own, edits - 1, +1, instance)
        worst = extremes(theirs, edits - 1, -1, instance)
        still_short = all(high < low for high, low in zip(best, reversed(worst), strict=True))
        claim.require(still_short, f"{edits - 1} edit(s) are enough for this pair")
    pair = f"{instance.agent_names[agent]!r} against {instance.agent_names[other]!r}"
    return f"{NOTIONS[notion]}{edits - 1} fails: {pair} needs at least {edits} edit(s)."


def beyond_marginals(
    own: Side, theirs: Side, edits: int, shortfall: Number, budget: Budget
) -> bool:
    """Whether the most helpful edits imaginable fall short. Exact for additive valuations."""
    gains: list[Number] = []
    for (valuation, bundle), sign in (own, +1), (theirs, -1):
        if isinstance(valuation, Recorded):
            return False
        budget.spend(10 * len(valuation.ranges), "bounding the edits")
        for item, (low, high) in enumerate(valuation.ranges):
            direction = -sign if item in bundle else sign
            gains.append(high if direction > 0 else -low)
    return sum(max(gain, 0) for gain in nlargest(edits, gains)) < shortfall


def extremes(side: Side, edits: int, sign: int, instance: Instance) -> list[Number]:
    """The greatest (+1) or least (-1) value within 0, 1, ..., `edits` edits, by enumeration."""
    valuation, bundle = side
    items = range(len(instance.items))
    for size in range(edits + 1):
        work = comb(len(items), size) * valuation.cost(len(bundle) + size)
        instance.budget.spend(work, "enumerating the edits")
    found = []
    best = sign * valuation.value(bundle)
    for size in range(edits + 1):
        for changed in combinations(items, size):
            best = max(best, sign * valuation.value(bundle.symmetric_difference(changed)))
        found.append(sign * best)
    return found
