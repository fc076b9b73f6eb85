"""An instance's constraints, and which of them an allocation breaks."""

from collections.abc import Iterator, Mapping

from .node import Node
from .valuations import Bundle

KEYS = ("conflicts", "agent_capacities", "item_capacities", "item_conflicts")

# The kind of constraint, the agent, and the items involved.
Violation = tuple[str, int, Bundle]


class Constraints:
    def __init__(self, node: Node, agents: Mapping[str, int], items: Mapping[str, int]) -> None:
        fields = {key: node.child(key, {}) for key in KEYS} | node.fields(optional=KEYS)
        self.conflicts = {
            agent: each.subset(items) for agent, each in fields["conflicts"].by_name(agents).items()
        }
        self.agent_capacities = {
            agent: each.count()
            for agent, each in fields["agent_capacities"].by_name(agents).items()
        }
        self.item_capacities = {
            item: each.count() for item, each in fields["item_capacities"].by_name(items).items()
        }
        self.item_conflicts = {
            item: each.subset(items) - {item}
            for item, each in fields["item_conflicts"].by_name(items).items()
        }

    def violations(self, bundles: list[Bundle]) -> Iterator[Violation]:
        for agent, bundle in enumerate(bundles):
            if len(bundle) > self.agent_capacities.get(agent, len(bundle)):
                yield "agent_capacities", agent, frozenset()
            for item in bundle:
                if item in self.conflicts.get(agent, ()):
                    yield "conflicts", agent, frozenset([item])
                if self.item_capacities.get(item) == 0:
                    yield "item_capacities", agent, frozenset([item])
                for other in self.item_conflicts.get(item, frozenset()) & bundle:
                    yield "item_conflicts", agent, frozenset([item, other])
