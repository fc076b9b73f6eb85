"""Exact arithmetic with one real root of a polynomial. Polynomials list the constant first."""

from fractions import Fraction
from functools import total_ordering
from itertools import pairwise, zip_longest

from .limits import Budget
from .node import Node, Number

Polynomial = list[Number]


def bits(numbers: Polynomial) -> int:
    sizes = (max(abs(each.numerator), each.denominator).bit_length() for each in numbers)
    return max(sizes, default=0)


def pay(budget: Budget, operations: int, size: int) -> None:
    """Pay for arithmetic on fractions of `size` bits. Reducing one takes quadratic time."""
    budget.require("digits", size * 3 // 10, "a computed number")
    budget.spend(operations * (20 + (size // 256) ** 2), "the arithmetic")


def trimmed(numbers: Polynomial) -> Polynomial:
    while numbers and numbers[-1] == 0:
        numbers.pop()
    return numbers


def read_polynomial(node: Node) -> Polynomial:
    node.budget.require("degree", len(node.raw_list()) - 1, "a polynomial's degree")
    # `pay` follows the real sizes here, so polynomials need no denominator in common.
    numbers = Node(node.value, Budget(node.budget.limits), node.path).numbers()
    pay(node.budget, len(numbers), bits(numbers))
    return trimmed(numbers)


def derivative(p: Polynomial) -> Polynomial:
    return [power * coefficient for power, coefficient in enumerate(p)][1:]


def value_at(p: Polynomial, point: Number, budget: Budget) -> Number:
    size = bits(p) + len(p) * bits([point])
    pay(budget, 2 * len(p), size)
    value: Number = 0
    for coefficient in reversed(p):
        value = value * point + coefficient
    return value


def product(p: Polynomial, q: Polynomial, budget: Budget) -> Polynomial:
    pay(budget, 2 * len(p) * len(q), bits(p) + bits(q))
    result: Polynomial = [0] * (len(p) + len(q))
    for i, a in enumerate(p):
        for j, b in enumerate(q):
            result[i + j] += a * b
    return trimmed(result)


def remainder(p: Polynomial, divisor: Polynomial, budget: Budget) -> Polynomial:
    while len(p) >= len(divisor):
        pay(budget, 2 * len(p), bits(p) + bits(divisor))
        factor, shifted = Fraction(p[-1], divisor[-1]), [0] * (len(p) - len(divisor)) + divisor
        p = trimmed([a - factor * b for a, b in zip(p, shifted, strict=True)])
    return p


class Root:
    """The only root that a square-free polynomial has in an interval."""

    def __init__(self, node: Node) -> None:
        fields = node.fields("polynomial", "interval")
        self.budget = node.budget
        self.polynomial = read_polynomial(fields["polynomial"])
        fields["polynomial"].require(len(self.polynomial) > 1, "must not be constant")
        ends = fields["interval"].numbers()
        fields["interval"].require(len(ends) == 2 and ends[0] < ends[1], "must be [low, high]")
        self.low, self.high = ends
        on_end = any(value_at(self.polynomial, end, self.budget) == 0 for end in ends)
        fields["interval"].require(not on_end, "an end is a root")
        # The last of a Sturm sequence is the greatest common divisor with the derivative.
        sequence = self.sturm_sequence([1])
        fields["polynomial"].require(len(sequence[-1]) == 1, "is not square-free")
        roots = self.sign_changes_lost(sequence)
        fields["interval"].require(roots == 1, f"holds {roots} roots")

    def sturm_sequence(self, q: Polynomial) -> list[Polynomial]:
        sequence = [self.polynomial]
        following = product(derivative(self.polynomial), q, self.budget)
        while following:
            # Scaling by a positive number keeps all signs, and keeps the numbers short.
            sequence.append(product(following, [abs(Fraction(1, following[-1]))], self.budget))
            following = [-each for each in remainder(sequence[-2], sequence[-1], self.budget)]
        return sequence

    def sign_changes_lost(self, sequence: list[Polynomial]) -> int:
        """By the Sturm-Tarski theorem, the sum of the signs of q at the roots in the interval."""

        def changes(point: Number) -> int:
            values = (value_at(each, point, self.budget) for each in sequence)
            return sum(a != b for a, b in pairwise(value > 0 for value in values if value != 0))

        return changes(self.low) - changes(self.high)

    def sign(self, q: Polynomial) -> int:
        """The sign of q at the root: that at `low` if q is too flat to reach 0 on the way."""
        near = value_at(q, self.low, self.budget)
        reach = int(max(-self.low, self.high)) + 1
        slope = value_at([max(each, -each) for each in derivative(q)], reach, self.budget)
        if max(near, -near) > slope * (self.high - self.low):
            return 1 if near > 0 else -1
        return self.sign_changes_lost(self.sturm_sequence(q))


@total_ordering
class Algebraic:
    """A polynomial's value at the root. It mixes with integers and fractions."""

    def __init__(self, root: Root, polynomial: Polynomial) -> None:
        self.root = root
        self.polynomial = remainder(trimmed(polynomial), root.polynomial, root.budget)

    def __add__(self, other: "Real") -> "Algebraic":
        p, q = self.polynomial, terms(other)
        pay(self.root.budget, len(p) + len(q), bits(p) + bits(q))
        return Algebraic(self.root, [a + b for a, b in zip_longest(p, q, fillvalue=0)])

    def __mul__(self, other: "Real") -> "Algebraic":
        return Algebraic(self.root, product(self.polynomial, terms(other), self.root.budget))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Algebraic":
        return self * -1

    def __sub__(self, other: "Real") -> "Algebraic":
        return self + -other

    def __rsub__(self, other: "Real") -> "Algebraic":
        return -self + other

    def __lt__(self, other: "Real") -> bool:
        return self.root.sign((self - other).polynomial) < 0

    def __eq__(self, other: object) -> bool:
        assert isinstance(other, Real)
        return self.root.sign((self - other).polynomial) == 0


Real = Number | Algebraic


def terms(number: Real) -> Polynomial:
    return number.polynomial if isinstance(number, Algebraic) else [number]
