"""Claims about an allocation's values and shape. Each returns what it verified, in words."""

from .constraints import KEYS
from .instance import Allocation, Instance
from .node import Node, show


def check_marginal_bound(claim: Node, instance: Instance) -> str:
    claim.fields("type", "bound")["bound"].states(instance.marginal_bound)
    return f"No item changes a value by more than {show(instance.marginal_bound)}."


def check_values(claim: Node, allocation: Allocation) -> str:
    stated = claim.fields("type", "values")["values"].for_each(allocation.instance.agents)
    for node, value in zip(stated, allocation.values, strict=True):
        node.states(value)
    least, greatest = show(min(allocation.values)), show(max(allocation.values))
    return f"The agents' own values are as stated, from {least} to {greatest}."


def check_gap(claim: Node, allocation: Allocation) -> str:
    claim.fields("type", "gap")["gap"].states(allocation.gap)
    return f"The gap between the greatest and the least value is {show(allocation.gap)}."


def check_gap_bound(claim: Node, allocation: Allocation) -> str:
    fields = claim.fields("type", "marginals", "plus", "bound")
    marginals, plus = fields["marginals"].count(), fields["plus"].amount()
    marginal_bound = allocation.instance.marginal_bound
    bound = marginals * marginal_bound + plus
    fields["bound"].states(bound)
    claim.require(allocation.gap <= bound, f"the gap {show(allocation.gap)} is above the bound")
    formula = f"{marginals} x {show(marginal_bound)} (the bound on marginals) + {show(plus)}"
    return f"The gap is at most {show(bound)} = {formula}."


def check_nonempty(claim: Node, allocation: Allocation) -> str:
    claim.fields("type")
    for name, bundle in zip(allocation.instance.agents, allocation.bundles, strict=True):
        claim.require(bool(bundle), f"{name!r} has no item")
    return "No bundle is empty."


def check_contiguous(claim: Node, allocation: Allocation) -> str:
    order = claim.fields("type", "order")["order"]
    agents = allocation.instance.agents
    order.require(len(order.subset(agents)) == len(agents), "must name every agent")
    start = 0
    for node in order.elements():
        bundle = allocation.bundles[node.position(agents)]
        node.require(bundle == set(range(start, start + len(bundle))), "is not the next block")
        start += len(bundle)
    return "The bundles are blocks of the item order, in the stated order of agents."


def check_constraints(claim: Node, allocation: Allocation) -> str:
    instance = allocation.instance
    listed = claim.fields("type", "violations")["violations"]
    stated = []
    for node in listed.elements():
        fields = node.fields("constraint", "agent", "items")
        agent = fields["agent"].position(instance.agents)
        items = fields["items"].subset(instance.items)
        stated.append((fields["constraint"].choice(KEYS), agent, items))
    clashes = instance.constraints.item_conflicts.values()
    instance.budget.spend(sum(map(len, clashes)), "checking the constraints")
    actual = set(instance.constraints.violations(allocation.bundles))
    complete = set(stated) == actual and len(stated) == len(actual)
    listed.require(complete, f"must list exactly the {len(actual)} violations")
    if not actual:
        return "No agent gets an item that it has a conflict with, and no constraint is broken."
    broken = ", ".join(sorted({kind for kind, _, _ in actual}))
    return f"Constraints are broken {len(actual)} times, as listed ({broken}); all others are kept."
