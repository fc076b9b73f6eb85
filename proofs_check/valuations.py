"""A plain evaluator for each type of valuation. Items are positions 0 to m - 1."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cached_property
from math import lcm

from .node import Node, Number

Bundle = frozenset[int]
Items = Mapping[str, int]
Ranges = list[tuple[Number, Number]]


class Valuation(ABC):
    @abstractmethod
    def value(self, bundle: Bundle) -> Number: ...

    @abstractmethod
    def derive_ranges(self) -> Ranges:
        """For each item g, numbers (low, high) with low <= v(S + g) - v(S) <= high for all S."""

    def cost(self, size: int) -> int:
        """The work of evaluating a bundle of this size, for the work limit."""
        return 10 + size

    def cost_of(self, bundle: Bundle) -> int:
        return self.cost(len(bundle))

    def value_after(self, bundle: Bundle, value: Number, item: int) -> Number:
        """The value once `item` has entered or left `bundle`, whose value is `value`."""
        return self.value(bundle ^ {item})

    def cost_after(self, size: int) -> int:
        return self.cost(size + 1)

    @cached_property
    def ranges(self) -> Ranges:
        return self.derive_ranges()

    def marginal_bound(self) -> Number:
        return max((max(-low, high) for low, high in self.ranges), default=0)


def read_item_values(node: Node, items: Items) -> list[Number]:
    """A list in item order, or an object in which a missing item counts as 0."""
    if isinstance(node.value, list):
        node.require(len(node.value) == len(items), "must have one value for each item")
        return node.numbers()
    values: list[Number] = [0] * len(items)
    for item, member in node.by_name(items).items():
        values[item] = member.number()
    return values


class Additive(Valuation):
    def __init__(self, node: Node, items: Items) -> None:
        self.values = read_item_values(node.fields("type", "values")["values"], items)
        # The same values as integers over one denominator, which add and compare far faster.
        node.budget.spend(len(items), "reading the valuations")
        ratios = [value.as_integer_ratio() for value in self.values]
        self.scale = lcm(*{below for _, below in ratios})
        self.scaled = [above * (self.scale // below) for above, below in ratios]

    def value(self, bundle: Bundle) -> Number:
        total = sum(self.scaled[item] for item in bundle)
        return total if self.scale == 1 else Fraction(total, self.scale)

    def marginal_bound(self) -> Number:
        return Fraction(max(map(abs, self.scaled), default=0), self.scale)

    def value_after(self, bundle: Bundle, value: Number, item: int) -> Number:
        return value - self.values[item] if item in bundle else value + self.values[item]

    def cost_after(self, size: int) -> int:
        return 10

    def derive_ranges(self) -> Ranges:
        return list(zip(self.values, self.values, strict=True))


class Table(Valuation):
    def __init__(self, node: Node, items: Items) -> None:
        listed = node.fields("type", "values")["values"]
        self.values = listed.numbers()
        self.size = len(items)
        listed.require(len(self.values) == 2**self.size, "must have a value for each set of items")
        listed.require(self.values[0] == 0, "the empty set must be worth 0")

    def value(self, bundle: Bundle) -> Number:
        return self.values[sum(1 << item for item in bundle)]

    def derive_ranges(self) -> Ranges:
        ranges = []
        for item in range(self.size):
            bit = 1 << item
            marginals = [
                self.values[index | bit] - value
                for index, value in enumerate(self.values)
                if not index & bit
            ]
            ranges.append((min(marginals), max(marginals)))
        return ranges


class GraphValuation(Valuation):
    """The items are the vertices of a simple graph with nonnegative edge weights."""

    def __init__(self, node: Node, items: Items) -> None:
        edges = node.fields("type", "edges")["edges"]
        node.budget.spend(15 * len(items), "reading the valuations")
        self.neighbours: list[dict[int, Number]] = [{} for _ in items]
        for one, other, weight in zip(*self.read_columns(edges, items), strict=True):
            if one == other or other in self.neighbours[one] or weight < 0:
                edges.reject("has a loop, a repeated edge or a negative weight")
            self.neighbours[one][other] = self.neighbours[other][one] = weight
        self.degrees = sorted(map(len, self.neighbours), reverse=True)

    @staticmethod
    def read_columns(edges: Node, items: Items) -> tuple[list[int], list[int], list[Number]]:
        if isinstance(edges.value, list):
            rows = [edge.elements() for edge in edges.elements()]
            edges.require(all(len(row) in (2, 3) for row in rows), "an edge has 2 or 3 entries")
            return (
                [row[0].position(items) for row in rows],
                [row[1].position(items) for row in rows],
                [row[2].number() if row[2:] else 1 for row in rows],
            )
        columns = edges.fields("from", "to", optional=["weights"])
        size = len(items)
        ends = []
        for column in columns["from"], columns["to"]:
            listed = column.raw_list()
            ends.append([end for end in listed if type(end) is int and 0 <= end < size])
            column.require(len(ends[-1]) == len(listed), "must hold positions of items")
        ones: list[Number] = [1] * len(ends[0])
        weights = columns["weights"].numbers() if "weights" in columns else ones
        edges.require(len(ends[0]) == len(ends[1]) == len(weights), "the columns differ in length")
        return ends[0], ends[1], weights

    def cost(self, size: int) -> int:
        return 10 + size + sum(self.degrees[:size])

    def cost_of(self, bundle: Bundle) -> int:
        return 10 + sum(1 + len(self.neighbours[vertex]) for vertex in bundle)


class Cut(GraphValuation):
    def value(self, bundle: Bundle) -> Number:
        return sum(
            weight
            for vertex in bundle
            for other, weight in self.neighbours[vertex].items()
            if other not in bundle
        )

    def derive_ranges(self) -> Ranges:
        degrees = (sum(edges.values()) for edges in self.neighbours)
        return [(-degree, degree) for degree in degrees]


class Density(GraphValuation):
    def value(self, bundle: Bundle) -> Number:
        twice_inside = sum(
            weight
            for vertex in bundle
            for other, weight in self.neighbours[vertex].items()
            if other in bundle
        )
        return Fraction(twice_inside, 2 * len(bundle)) if bundle else 0

    def derive_ranges(self) -> Ranges:
        heaviest = max((max(edges.values()) for edges in self.neighbours if edges), default=0)
        return [(Fraction(-heaviest, 2), heaviest)] * len(self.neighbours)


class Coverage(Valuation):
    def __init__(self, node: Node, items: Items) -> None:
        fields = node.fields("type", "covers", optional=["weights"])
        self.covers: list[frozenset[str]] = [frozenset()] * len(items)
        for item, elements in fields["covers"].by_name(items).items():
            self.covers[item] = frozenset(elements.declare(elements.raw_list()))
        self.weights: dict[str, Number] = dict.fromkeys(frozenset().union(*self.covers), 1)
        if "weights" in fields:
            for element, weight in fields["weights"].members().items():
                self.weights[element] = weight.amount()
        node.declare(self.weights)
        self.sizes = sorted(map(len, self.covers), reverse=True)

    def value(self, bundle: Bundle) -> Number:
        covered = {element for item in bundle for element in self.covers[item]}
        return sum(self.weights[element] for element in covered)

    def cost(self, size: int) -> int:
        return 10 + size + sum(self.sizes[:size])

    def derive_ranges(self) -> Ranges:
        return [(0, self.value(frozenset([item]))) for item in range(len(self.covers))]


class Xor(Valuation):
    def __init__(self, node: Node, items: Items) -> None:
        self.size = len(items)
        self.bids: list[tuple[Bundle, Number]] = []
        for bid in node.fields("type", "bids")["bids"].elements():
            fields = bid.fields("items", "value")
            wanted = fields["items"].subset(items)
            bid.require(bool(wanted), "a bid names at least one item")
            self.bids.append((wanted, fields["value"].amount()))
        self.length = sum(len(wanted) for wanted, _ in self.bids)

    def value(self, bundle: Bundle) -> Number:
        return max((price for wanted, price in self.bids if wanted <= bundle), default=0)

    def cost(self, size: int) -> int:
        return 10 + size + self.length

    def derive_ranges(self) -> Ranges:
        highs: list[Number] = [0] * self.size
        for wanted, price in self.bids:
            for item in wanted:
                highs[item] = max(highs[item], price)
        return [(0, high) for high in highs]


class CappedAdditive(Valuation):
    def __init__(self, node: Node, items: Items) -> None:
        fields = node.fields("type", "values", "cap")
        self.values = read_item_values(fields["values"], items)
        self.cap = fields["cap"].amount()

    def value(self, bundle: Bundle) -> Number:
        return min(self.cap, sum(self.values[item] for item in bundle))

    def derive_ranges(self) -> Ranges:
        span = self.cap - sum(value for value in self.values if value < 0)
        return [(min(value, 0), min(max(value, 0), span)) for value in self.values]


class TopK(Valuation):
    def __init__(self, node: Node, items: Items) -> None:
        fields = node.fields("type", "values", "k")
        self.values = read_item_values(fields["values"], items)
        self.k = fields["k"].count()

    def value(self, bundle: Bundle) -> Number:
        return sum(sorted((self.values[item] for item in bundle), reverse=True)[: self.k])

    def derive_ranges(self) -> Ranges:
        least = min([0, *self.values])
        return [(min(value, 0), value - least) for value in self.values]


class Quasilinear(Valuation):
    def __init__(self, node: Node, items: Items) -> None:
        fields = node.fields("type", "reward", "costs")
        self.reward = read_valuation(fields["reward"], items)
        self.costs = read_item_values(fields["costs"], items)

    def value(self, bundle: Bundle) -> Number:
        return self.reward.value(bundle) - sum(self.costs[item] for item in bundle)

    def cost(self, size: int) -> int:
        return self.reward.cost(size) + size

    def derive_ranges(self) -> Ranges:
        pairs = zip(self.reward.ranges, self.costs, strict=True)
        return [(low - cost, high - cost) for (low, high), cost in pairs]


class Sum(Valuation):
    def __init__(self, node: Node, items: Items) -> None:
        terms = node.fields("type", "terms")["terms"]
        self.terms = [read_valuation(term, items) for term in terms.elements()]
        terms.require(bool(self.terms), "must not be empty")

    def value(self, bundle: Bundle) -> Number:
        return sum(term.value(bundle) for term in self.terms)

    def cost(self, size: int) -> int:
        return sum(term.cost(size) for term in self.terms)

    def derive_ranges(self) -> Ranges:
        by_item = zip(*(term.ranges for term in self.terms), strict=True)
        return [(sum(low for low, _ in each), sum(high for _, high in each)) for each in by_item]


class Recorded(Valuation):
    """The answers that a program gave. Nothing is known about any other set."""

    def __init__(self, node: Node, items: Items) -> None:
        self.node = node
        self.answers: dict[Bundle, Number] = {}
        for query in node.fields("type", "queries")["queries"].elements():
            fields = query.fields("items", "value")
            bundle = fields["items"].subset(items)
            query.require(bundle not in self.answers, "this set is answered twice")
            self.answers[bundle] = fields["value"].number()
        empty = self.answers.setdefault(frozenset(), 0)
        node.require(empty == 0, "the empty set must be worth 0")

    def value(self, bundle: Bundle) -> Number:
        self.node.require(bundle in self.answers, "a claim needs a set with no recorded answer")
        return self.answers[bundle]

    def derive_ranges(self) -> Ranges:
        self.node.reject("recorded answers give no bound on marginals")


TYPES: dict[str, Callable[[Node, Items], Valuation]] = {
    "additive": Additive,
    "table": Table,
    "cut": Cut,
    "density": Density,
    "coverage": Coverage,
    "xor": Xor,
    "budget": CappedAdditive,
    "top_k": TopK,
    "quasilinear": Quasilinear,
    "sum": Sum,
}


def read_valuation(node: Node, items: Items) -> Valuation:
    # A few bytes can describe a valuation of many items, so its memory is paid for first.
    node.budget.spend(5 * len(items), "reading the valuations")
    return TYPES[node.tag("type", TYPES)](node, items)


def read_agent_valuation(node: Node, items: Items) -> Valuation:
    """Recorded answers stand alone: they are never a part of another valuation."""
    if node.tag("type", [*TYPES, "recorded"]) == "recorded":
        return Recorded(node, items)
    return read_valuation(node, items)
