"""Claims that a cake valuation is in a class. Those that it is not are in cake.py.

Points x <= y <= z cut the cake into lengths a, b, c and d, which sum to 1 and are not negative. A
homogeneous polynomial in them is not negative if none of its coefficients is.
"""

from collections import defaultdict
from itertools import product

from .cake_valuations import Cake, Formula, Piecewise
from .node import Node, Number
from .polynomials import bits, pay

# A coefficient for each monomial, such as "abb".
Polynomial = dict[str, Number]
# The least, over the rows, of the greatest polynomial in a row.
Envelope = list[list[Polynomial]]


class Expansion:
    def __init__(self, claim: Node) -> None:
        self.claim = claim

    def add_product(self, start: Polynomial, p: Polynomial, q: Polynomial) -> Polynomial:
        size = bits([*start.values(), *p.values(), *q.values()]) + 8 * max(map(len, [*p, ""]))
        pay(self.claim.budget, 1 + len(start) + 2 * len(p) * len(q), size)
        total = defaultdict(int, start)
        for one, other in product(p, q):
            total["".join(sorted(one + other))] += p[one] * q[other]
        return total

    def combine(self, operator: str, parts: list[Envelope]) -> Envelope:
        if operator == "min":
            return [row for part in parts for row in part]
        result = parts[0]
        for part in parts[1:]:
            pay(self.claim.budget, sum(map(len, result)) * sum(map(len, part)), 0)
            result = [
                one + other
                if operator == "max"
                else [self.add_product(p, q, {"": 1}) for p, q in product(one, other)]
                for one, other in product(result, part)
            ]
        return result

    def expand(self, f: Formula, x: str, y: str, scale: Number) -> Envelope:
        """scale · f(x, y), exactly. Each end is spelled as the lengths that sum to it."""
        pay(self.claim.budget, 1, bits([scale]))
        if f.degree == 0:
            return [[{"": scale * self.constant(f)}]]
        if not f.operands:
            return [[dict.fromkeys(x if f.tree == "x" else y, scale)]]
        if f.tree in ("*", "^"):
            for constant in (self.constant(each) for each in f.operands if each.degree == 0):
                pay(self.claim.budget, 1, bits([scale]) + bits([constant]))
                scale *= constant
            first, *others = [each for each in f.operands if each.degree > 0] * f.power
            result = self.expand(first, x, y, scale)
            for factor in (self.expand(each, x, y, 1) for each in others):
                plain = [len(row) for row in result + factor] == [1, 1]
                self.claim.require(plain, "no rule covers a product with min, max or abs")
                result = [[self.add_product({}, result[0][0], factor[0][0])]]
            return result
        signs = {"-": [-1], "abs": [1, -1, 0]}.get(str(f.tree), [1])
        parts = [self.expand(each, x, y, sign * scale) for each in f.operands for sign in signs]
        if f.tree in ("+", "-"):
            return self.combine("+", parts)
        return self.combine("min" if (f.tree == "min") == (scale > 0) else "max", parts)

    def constant(self, f: Formula) -> Number:
        value = f.value(0, 0)
        assert isinstance(value, Number)
        return value

    def never_negative(self, p: Polynomial) -> bool:
        homogeneous: Polynomial = {}
        for degree in range(max(map(len, p)) + 1):
            terms = {monomial: c for monomial, c in p.items() if len(monomial) == degree}
            homogeneous = self.add_product(terms, homogeneous, dict.fromkeys("abcd", 1))
        return min(homogeneous.values()) >= 0


def check_cake_class(claim: Node, cake: Cake) -> str:
    fields = claim.fields("type", "agent", "class")
    agent = fields["agent"].position(cake.agents)
    name = fields["class"].choice(["nonnegative", "globally_nonnegative", "c_sigma_subadditive"])
    f, shown = cake.valuations[agent], False
    if name == "globally_nonnegative":
        shown = not cake.value(agent, 0, 1) < 0
    elif isinstance(f, Piecewise):
        cake.budget.spend(len(f.densities), "reading the densities")
        shown = name == "c_sigma_subadditive" or min(map(min, f.densities)) >= 0
    elif isinstance(f, Formula):
        rules = Expansion(claim)
        parts = [rules.expand(f, "a", "ab", 1)]
        if name == "c_sigma_subadditive":
            parts += [rules.expand(f, "ab", "abc", 1), rules.expand(f, "a", "abc", -1)]
        shown = all(any(map(rules.never_negative, row)) for row in rules.combine("+", parts))
    claim.require(shown, "no rule shows this")
    return f"The valuation of {fields['agent'].value!r} is {name}."
