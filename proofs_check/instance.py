"""The `instance` and `allocation` sections of a certificate."""

from functools import cached_property

from .constraints import Constraints
from .node import Node, Number
from .valuations import Bundle, Valuation, read_agent_valuation

FORMAT = "exactfair-instance/1"


class Instance:
    def __init__(self, node: Node) -> None:
        fields = node.fields("format", "items", "agents", optional=["valuations", "constraints"])
        self.budget = node.budget
        self.items = fields["items"].declare(fields["items"].raw_list())
        agents = fields["agents"].members()
        self.agents = fields["agents"].declare(agents)
        fields["agents"].require(bool(agents), "there must be an agent")
        self.all_items = frozenset(self.items.values())
        self.size = len(self.agents) + len(self.items)
        self.item_names = list(self.items)
        self.agent_names = list(self.agents)

        named = fields["valuations"].members() if "valuations" in fields else {}
        node.declare(named)
        shared = {name: read_agent_valuation(each, self.items) for name, each in named.items()}
        self.valuations = [
            shared[each.choice(shared)]
            if isinstance(each.value, str)
            else read_agent_valuation(each, self.items)
            for each in agents.values()
        ]
        constraints = fields.get("constraints", node.child("constraints", {}))
        self.constraints = Constraints(constraints, self.agents, self.items)

    @cached_property
    def marginal_bound(self) -> Number:
        """Λ: no item changes any agent's value of any set by more."""
        return max(valuation.marginal_bound() for valuation in dict.fromkeys(self.valuations))


class Allocation:
    """A partition of all items among the agents."""

    def __init__(self, node: Node, instance: Instance) -> None:
        self.instance = instance
        self.bundles = [each.subset(instance.items) for each in node.for_each(instance.agents)]
        holders = [0] * len(instance.items)
        for bundle in self.bundles:
            for item in bundle:
                holders[item] += 1
        for name, count in zip(instance.items, holders, strict=True):
            if count != 1:
                node.reject(f"the item {name!r} is given to {count} agents")
        self.known: dict[tuple[Valuation, Bundle], Number] = {}
        self.values = list(map(self.value, instance.valuations, self.bundles))
        self.gap = max(self.values) - min(self.values)

    def value(self, valuation: Valuation, bundle: Bundle) -> Number:
        """Evaluate one of the bundles, once."""
        if (valuation, bundle) not in self.known:
            self.instance.budget.spend(valuation.cost_of(bundle), "evaluating the bundles")
            self.known[valuation, bundle] = valuation.value(bundle)
        return self.known[valuation, bundle]
