"""The cake [0, 1], and a plain evaluator for each type of valuation on its intervals."""

from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise

from .instance import Instance
from .limits import Budget
from .node import Node, Number
from .polynomials import Algebraic, Real, bits, pay, terms
from .valuations import Valuation

FORMAT = "exactfair-cake/1"


class CakeValuation(ABC):
    @abstractmethod
    def value(self, x: Real, y: Real) -> Real:
        """The value of [x, y], where 0 <= x <= y <= 1."""


class Piecewise(CakeValuation):
    """Between breaks[k] and breaks[k + 1] the density runs straight between densities[k]."""

    def __init__(self, node: Node) -> None:
        fields = node.fields("type", "breaks", "densities")
        self.breaks = fields["breaks"].numbers()
        rising = all(a < b for a, b in pairwise(self.breaks))
        fields["breaks"].require(rising and self.breaks[:1] == [0], "must rise from 0")
        fields["breaks"].require(self.breaks[-1] == 1, "must end at 1")
        constant = fields["type"].value == "piecewise_constant"
        listed = fields["densities"].elements()
        self.densities = [[each.number()] * 2 if constant else each.numbers() for each in listed]
        fits = [len(each) for each in self.densities] == [2] * (len(self.breaks) - 1)
        fields["densities"].require(fits, "must have one entry of the right form for each segment")
        self.totals: list[Number] = [0]
        for (a, b), ends in zip(pairwise(self.breaks), self.densities, strict=True):
            pay(node.budget, 4, bits([self.totals[-1], a, b, *ends]))
            self.totals.append(self.totals[-1] + Fraction(sum(ends), 2) * (b - a))

    def value(self, x: Real, y: Real) -> Real:
        return self.up_to(y) - self.up_to(x)

    def up_to(self, point: Real) -> Real:
        k = bisect_right(self.breaks, point, hi=len(self.densities)) - 1
        (first, last), step = self.densities[k], point - self.breaks[k]
        half_slope = Fraction(last - first, 2 * (self.breaks[k + 1] - self.breaks[k]))
        return self.totals[k] + step * (first + step * half_slope)


class Formula(CakeValuation):
    """`tree` is a number, "x", "y", or a node's operator with the formulas of its operands."""

    def __init__(self, node: Node) -> None:
        self.budget = node.budget
        self.tree: Number | str
        self.operands: list[Formula] = []
        if not isinstance(node.value, list):
            self.tree = node.text() if node.value in ("x", "y") else node.number()
            self.degree = int(isinstance(self.tree, str))
            return
        node.require(len(node.value) > 1, "must be an operator and its operands")
        operator, *operands = node.elements()
        self.tree = operator.choice(["+", "*", "min", "max", "-", "abs", "^"])
        wanted = {"-": 1, "abs": 1, "^": 2}.get(self.tree, len(operands))
        node.require(len(operands) == wanted, f"must have {wanted} operand(s)")
        self.power = operands.pop().count() if self.tree == "^" else 1
        self.operands = [Formula(each) for each in operands]
        degrees = [each.degree * self.power for each in self.operands]
        self.degree = sum(degrees) if self.tree == "*" else max(degrees)
        self.budget.require("degree", max(self.degree, self.power), "a formula's degree")

    def value(self, x: Real, y: Real) -> Real:
        if not self.operands:
            return {"x": x, "y": y}[self.tree] if isinstance(self.tree, str) else self.tree
        values = [each.value(x, y) for each in self.operands] * self.power
        result: Real = 1 if self.tree in ("*", "^") else values.pop()
        for each in values:
            pay(self.budget, 1, bits(terms(result)) + bits(terms(each)))
            if self.tree in ("min", "max"):
                result = min(result, each) if self.tree == "min" else max(result, each)
            else:
                result = result + each if self.tree == "+" else result * each
        pay(self.budget, 1, bits(terms(result)))
        return -result if self.tree == "-" or (self.tree == "abs" and result < 0) else result


class RecordedCake(CakeValuation):
    """The answers that a program gave. Nothing is known about any other interval."""

    def __init__(self, node: Node) -> None:
        self.node = node
        self.answers: dict[tuple[Real, ...], Number] = {}
        for query in node.fields("type", "queries")["queries"].elements():
            fields = query.fields("interval", "value")
            interval = tuple(read_points(fields["interval"], 2))
            query.require(interval not in self.answers, "this interval is answered twice")
            self.answers[interval] = fields["value"].number()

    def value(self, x: Real, y: Real) -> Real:
        rational = not isinstance(x, Algebraic) and not isinstance(y, Algebraic)
        self.node.require(rational and (x, y) in self.answers, "a claim needs a missing answer")
        return self.answers[x, y]


class Constructed(CakeValuation):
    """Item g lies on [g/m, (g + 1)/m], and counts with the chance that [x, y] covers of it."""

    def __init__(self, valuation: Valuation, size: int, budget: Budget) -> None:
        self.valuation, self.size, self.budget = valuation, size, budget

    def value(self, x: Real, y: Real) -> Real:
        x, y = x * self.size, y * self.size
        first, last = (bisect_right(range(self.size), end) - 1 for end in (x, y))
        if first == last:
            outcomes = [(first, first + 1, y - x)]
        else:
            starts = [(first, first + 1 - x), (first + 1, x - first)]
            stops = [(last, last + 1 - y), (last + 1, y - last)]
            outcomes = [(start, stop, p * q) for start, p in starts for stop, q in stops]
        return sum(chance * self.block(a, b) for a, b, chance in outcomes if chance != 0)

    def block(self, start: int, stop: int) -> Number:
        self.budget.spend(self.valuation.cost(stop - start), "evaluating the pieces")
        return self.valuation.value(frozenset(range(start, stop)))


TYPES: dict[str, Callable[[Node], CakeValuation]] = {
    "piecewise_constant": Piecewise,
    "piecewise_linear": Piecewise,
    "formula": lambda node: Formula(node.fields("type", "formula")["formula"]),
    "recorded": RecordedCake,
}


def read_points(node: Node, count: int) -> list[Number]:
    points = node.numbers()
    ordered = all(a <= b for a, b in pairwise([0, *points, 1]))
    node.require(ordered and len(points) == count, f"must be {count} points of [0, 1], in order")
    return points


class Cake:
    """The agents of a cake file; or, given the item instance in `node`, its constructed cake."""

    def __init__(self, node: Node, instance: Instance | None = None) -> None:
        self.budget = node.budget
        self.valuations: list[CakeValuation]
        if instance is not None:
            self.agents, size = instance.agents, len(instance.items)
            self.valuations = [Constructed(each, size, node.budget) for each in instance.valuations]
            return
        fields = node.fields("format", "agents", optional=["valuations"])
        agents = fields["agents"].members()
        self.agents = fields["agents"].declare(agents)
        fields["agents"].require(bool(agents), "there must be an agent")
        named = fields["valuations"].members() if "valuations" in fields else {}
        node.declare(named)
        shared = {name: TYPES[each.tag("type", TYPES)](each) for name, each in named.items()}
        self.valuations = [
            shared[each.choice(shared)]
            if isinstance(each.value, str)
            else TYPES[each.tag("type", TYPES)](each)
            for each in agents.values()
        ]

    def value(self, agent: int, x: Real, y: Real) -> Real:
        pay(self.budget, 20, bits(terms(x)) + bits(terms(y)))
        return self.valuations[agent].value(x, y)
