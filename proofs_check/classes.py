"""Claims that a valuation is in a class, or is not, and its largest marginal."""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import combinations
from operator import add, sub

from . import valuations as types
from .instance import Instance
from .limits import Budget
from .node import Node, Number, show
from .valuations import Bundle, Valuation

Value = Callable[[Bundle], Number]

# The definitions: whether the sets S and T show that v is outside the class.
BROKEN: dict[str, Callable[[Value, Bundle, Bundle], bool]] = {
    "nonnegative": lambda v, s, t: v(s) < 0,
    "globally_nonnegative": lambda v, s, t: v(s) < 0,
    "monotone": lambda v, s, t: s <= t and v(s) > v(t),
    "submodular": lambda v, s, t: v(s | t) + v(s & t) > v(s) + v(t),
    "sigma_subadditive": lambda v, s, t: not s & t and v(s | t) > v(s) + v(t),
    "subadditive": lambda v, s, t: v(s | t) > v(s) + v(t),
}
IMPLICATIONS = [
    ({"monotone"}, "nonnegative"),
    ({"nonnegative"}, "globally_nonnegative"),
    ({"submodular"}, "sigma_subadditive"),
    ({"submodular", "nonnegative"}, "subadditive"),
    ({"sigma_subadditive", "monotone"}, "subadditive"),
]
METHODS = ("structure", "exhaustion", "implication")


def with_implied(classes: set[str]) -> set[str]:
    for premises, conclusion in IMPLICATIONS:
        if premises <= classes:
            classes = classes | {conclusion}
    return classes


def structural(valuation: Valuation, budget: Budget) -> set[str]:
    """The classes that a valuation is in by its form, at any size."""
    classes = set()
    match valuation:
        case types.Recorded():
            return set()
        case types.Additive() | types.Coverage():
            classes = {"submodular"}
        case types.CappedAdditive() | types.TopK() if min(valuation.values, default=0) >= 0:
            classes = {"submodular"}
        case types.Cut():
            classes = {"submodular", "nonnegative"}
        case types.Density():
            classes = {"nonnegative"}
        case types.Table():
            budget.spend(len(valuation.values), "reading a table")
            classes = {"nonnegative"} if min(valuation.values) >= 0 else set()
        case types.Sum():
            classes = set.intersection(*(structural(term, budget) for term in valuation.terms))
        case types.Quasilinear():
            classes = structural(valuation.reward, budget)
            if max(valuation.costs, default=0) > 0:
                classes &= {"submodular", "sigma_subadditive"}
    if all(low >= 0 for low, _ in valuation.ranges):
        classes.add("monotone")
    return with_implied(classes)


class Exhaustion:
    """All values of one valuation. Bit g of an index says whether item g is in the set."""

    def __init__(self, valuation: Valuation, instance: Instance) -> None:
        self.valuation, self.instance, self.size = valuation, instance, len(instance.items)

    def spend(self, work: int) -> None:
        self.instance.budget.spend(work, "trying every set")

    def value(self, bundle: Bundle) -> Number:
        self.spend(self.valuation.cost(len(bundle)))
        return self.valuation.value(bundle)

    @cached_property
    def table(self) -> list[Number]:
        self.spend(2**self.size * (self.size + self.valuation.cost(self.size)))
        sets = ([g for g in range(self.size) if i >> g & 1] for i in range(2**self.size))
        return [self.valuation.value(frozenset(each)) for each in sets]

    def marginals(self, *items: int) -> list[Number]:
        """v(S + g) - v(S) for every S. With two items, the lower first: how h changes g's."""
        values = self.table
        self.spend(2 * len(values))
        for item in reversed(items):
            without = [value for index, value in enumerate(values) if not index >> item & 1]
            with_it = [value for index, value in enumerate(values) if index >> item & 1]
            values = list(map(sub, with_it, without))
        return values

    def cheapest_covers(self, overlapping: bool) -> Iterator[Number]:
        """For each set, the least v(S) + v(T) with S ∪ T equal to it."""
        self.spend(3**self.size * (2 + overlapping * self.size))
        for union in range(2**self.size):
            bits = [1 << item for item in range(self.size) if union >> item & 1]
            parts = [0]
            for bit in bits:
                parts += [part | bit for part in parts]
            values = least = [self.table[part] for part in parts]
            # Let each part stand for the cheapest that contains it, one bit of its index a round.
            for _ in bits if overlapping else []:
                least = [*map(min, least[0::2], least[1::2]), *least[1::2]]
            yield min(map(add, values, reversed(least)))  # Reversed, parts are their complements.

    def holds(self, name: str) -> bool:
        items = range(self.size)
        if name == "globally_nonnegative":
            return self.value(self.instance.all_items) >= 0
        table = self.table
        if name == "nonnegative":
            return min(table) >= 0
        if name == "monotone":
            return all(min(self.marginals(item)) >= 0 for item in items)
        if name == "submodular":
            return all(max(self.marginals(*pair)) <= 0 for pair in combinations(items, 2))
        covers = self.cheapest_covers(overlapping=name == "subadditive")
        return all(value <= cover for value, cover in zip(table, covers, strict=True))

    def marginal_bound(self, method: str) -> Number:
        everything = self.instance.all_items
        if method == "structure":
            return max(max(-low, high) for low, high in self.valuation.ranges)
        if method == "exhaustion":
            return max(max(max(each), -min(each)) for each in map(self.marginals, everything))
        # Submodular marginals fall as the set grows, so the extremes are at the two ends.
        whole = self.value(everything)
        ends = (
            (self.value(frozenset([g])), whole - self.value(everything - {g})) for g in everything
        )
        return max(max(first, -last) for first, last in ends)


def check_classes(claim: Node, instance: Instance) -> str:
    fields = claim.fields("type", "agents", "holds", "fails", optional=["max_marginal"])
    agents = sorted(fields["agents"].subset(instance.agents))
    valuations = {instance.valuations[agent] for agent in agents}
    fields["agents"].require(len(valuations) == 1, "must be agents that share one valuation")
    sets = Exhaustion(valuations.pop(), instance)
    holds, fails = fields["holds"].fields(optional=BROKEN), fields["fails"].fields(optional=BROKEN)
    sets.spend(sets.valuation.cost(0) * (1 + sets.size))
    shown = structural(sets.valuation, instance.budget)
    for name, method in holds.items():
        if method.choice(METHODS) == "structure":
            method.require(name in shown, "no rule of structure shows this")
        elif method.value == "exhaustion":
            method.require(sets.holds(name), "some sets break this")
    shown = with_implied({name for name in holds if holds[name].value != "implication"})
    fields["holds"].require(shown >= set(holds), "the other classes do not imply this")
    for name, witness in fails.items():
        given = [each.subset(instance.items) for each in witness.elements()]
        witness.require(len(given) == (1 if "nonnegative" in name else 2), "wrong number of sets")
        whole = name != "globally_nonnegative" or given[0] == instance.all_items
        witness.require(whole and BROKEN[name](sets.value, given[0], given[-1]), "breaks nothing")
    said = [f"is {name} (by {method.value})" for name, method in holds.items()]
    said += [f"is not {name}" for name in fails]
    if "max_marginal" in fields:
        said.append(
            f"has the largest marginal {show(largest(fields['max_marginal'], sets, shown))}"
        )
    claim.require(bool(said), "says nothing")
    who = ", ".join(repr(instance.agent_names[agent]) for agent in agents)
    return f"The valuation of {who} {'; '.join(said)}."


def largest(node: Node, sets: Exhaustion, classes: set[str]) -> Number:
    """One set and item reach the value, and a bound shows that no others pass it."""
    fields = node.fields("value", "set", "item", "by")
    items, method = sets.instance.items, fields["by"].choice(METHODS)
    bundle, item = fields["set"].subset(items), fields["item"].position(items)
    marginal = sets.value(bundle | {item}) - sets.value(bundle)
    reached = max(marginal, -marginal)
    fields["value"].states(reached)
    node.require(method != "implication" or "submodular" in classes, "needs submodularity")
    node.require(sets.marginal_bound(method) == reached, "a marginal may be larger")
    return reached
