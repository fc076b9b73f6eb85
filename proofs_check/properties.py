"""The classical verdicts, in their forms for mixed goods and chores."""

from collections.abc import Iterable
from fractions import Fraction

from .edits import Side, check_witnesses, edited_value, read_edits, read_pair, sides, unfair_pairs
from .instance import Allocation
from .node import Node, Number

PAIRWISE = {"EF": "envy", "EF1": "envy", "EFX": "envy", "EQ": "equity", "EQ1": "equity"}
PROPORTIONAL = ("PROP", "PROP1")


def check_property(claim: Node, allocation: Allocation) -> str:
    name = claim.tag("name", [*PAIRWISE, *PROPORTIONAL])
    keys = ("type", "name", "holds")
    holds = claim.fields(*keys, optional=["witnesses", "agent", "other"])["holds"].flag()
    names = allocation.instance.agent_names
    if holds and name in ("EF1", "EQ1"):
        witnesses = claim.fields(*keys, "witnesses")["witnesses"]
        check_witnesses(witnesses, allocation, PAIRWISE[name], 1, ("remove",))
    elif holds and name in PROPORTIONAL:
        check_shares(claim.fields(*keys, "witnesses")["witnesses"], allocation, name)
    elif holds:
        claim.fields(*keys)
        for agent, other in unfair_pairs(allocation, PAIRWISE[name]):
            reason = f"fails for {names[agent]!r} against {names[other]!r}"
            claim.require(pair_satisfies(allocation, name, agent, other), reason)
    elif name in PROPORTIONAL:
        agent = claim.fields(*keys, "agent")["agent"].position(allocation.instance.agents)
        claim.require(not agent_satisfies(allocation, name, agent), "holds for this agent")
        return f"{name} fails for {names[agent]!r}."
    else:
        agent, other = read_pair(claim.fields(*keys, "agent", "other"), allocation)
        claim.require(not pair_satisfies(allocation, name, agent, other), "holds for this pair")
        return f"{name} fails for {names[agent]!r} against {names[other]!r}."
    return f"{name} holds."


def after_each(allocation: Allocation, side: Side, items: Iterable[int]) -> list[Number]:
    return [edited_value(allocation, side, {item}) for item in items]


def pair_satisfies(allocation: Allocation, name: str, agent: int, other: int) -> bool:
    own, theirs = sides(allocation, PAIRWISE[name], agent, other)
    shortfall = allocation.value(*theirs) - allocation.value(*own)
    if shortfall <= 0 or name in ("EF", "EQ"):
        return shortfall <= 0
    gains = [value - allocation.value(*own) for value in after_each(allocation, own, own[1])]
    gains += [allocation.value(*theirs) - v for v in after_each(allocation, theirs, theirs[1])]
    helpful = [gain for gain in gains if gain > 0]
    # EF1 and EQ1 ask it of the most helpful removal, EFX of the least helpful one.
    return (min if name == "EFX" else max)(helpful, default=0) >= shortfall


def share(allocation: Allocation, agent: int) -> Fraction:
    instance = allocation.instance
    whole = allocation.value(instance.valuations[agent], instance.all_items)
    return Fraction(whole, len(instance.agents))


def own_side(allocation: Allocation, agent: int) -> Side:
    return allocation.instance.valuations[agent], allocation.bundles[agent]


def agent_satisfies(allocation: Allocation, name: str, agent: int) -> bool:
    values = [allocation.values[agent]]
    if name == "PROP1":
        values += after_each(allocation, own_side(allocation, agent), allocation.instance.all_items)
    return max(values) >= share(allocation, agent)


def check_shares(witnesses: Node, allocation: Allocation, name: str) -> None:
    """Every agent reaches its share, under PROP1 after the one edit given for it."""
    agents = allocation.instance.agents
    given = witnesses.by_name(agents)
    for agent_name, agent in agents.items():
        changed: set[int] = set()
        if agent in given:
            [changed] = read_edits(given[agent], allocation, (agent,), ("add", "remove"))
            given[agent].require(name == "PROP1" and len(changed) == 1, "must be PROP1's one edit")
        value = edited_value(allocation, own_side(allocation, agent), changed)
        witnesses.require(value >= share(allocation, agent), f"{agent_name!r} is below its share")
