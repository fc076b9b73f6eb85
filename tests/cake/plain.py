"""Cake valuations from their definitions, on JSON, with no code from the product."""

from fractions import Fraction
from itertools import pairwise
from math import prod

from tests.brute import evaluate, number, subsets


def extension(spec, items, point):
    """The multilinear extension, as a sum over all sets."""
    chances = dict(zip(items, point, strict=True))
    weights = (
        (held, prod(p if item in held else 1 - p for item, p in chances.items()))
        for held in subsets(items)
    )
    return sum(weight * evaluate(spec, items, held) for held, weight in weights if weight)


def integral(spec, x, y):
    """On each segment, the length of the overlap times the density at its middle."""
    total = 0
    for (a, b), density in zip(
        pairwise(map(number, spec["breaks"])), spec["densities"], strict=True
    ):
        first, last = map(number, density if isinstance(density, list) else [density] * 2)
        left, right = max(a, x), min(b, y)
        if left < right:
            total += (right - left) * (first + (last - first) * ((left + right) / 2 - a) / (b - a))
    return total


def tree_value(tree, x, y):
    if not isinstance(tree, list):
        return {"x": x, "y": y}[tree] if tree in ("x", "y") else number(tree)
    values = [tree_value(operand, x, y) for operand in tree[1:]]
    if tree[0] == "^":
        base, exponent = values
        return base**exponent
    if tree[0] in ("-", "abs"):
        [operand] = values
        return -operand if tree[0] == "-" else abs(operand)
    return {"+": sum, "*": prod, "min": min, "max": max}[tree[0]](values)


def value(instance, agent, x, y):
    """The agent's value of [x, y], in a cake file or in the constructed cake of an instance."""
    x, y, spec = Fraction(x), Fraction(y), instance["agents"][agent]
    assert 0 <= x <= y <= 1
    if isinstance(spec, str):
        spec = instance["valuations"][spec]
    if "items" in instance:
        size = len(instance["items"])
        shares = [max(0, min(size * y, g + 1) - max(size * x, g)) for g in range(size)]
        return extension(spec, instance["items"], shares)
    if spec["type"] == "formula":
        return tree_value(spec["formula"], x, y)
    if spec["type"] == "recorded":
        [answer] = (q["value"] for q in spec["queries"] if [*map(number, q["interval"])] == [x, y])
        return number(answer)
    return integral(spec, x, y)


def figures(instance, pieces):
    """Each agent's value of its piece, the gap and the envy."""
    own = {agent: value(instance, agent, *piece) for agent, piece in pieces.items()}
    envy = max(value(instance, a, *piece) - own[a] for a in own for piece in pieces.values())
    return own, max(own.values()) - min(own.values()), envy


def division(instance, order, cuts):
    """The true claim about these inner cuts."""
    pieces = dict(zip(order, pairwise([0, *map(number, cuts), 1]), strict=True))
    own, gap, envy = figures(instance, pieces)
    return {
        "type": "cake_division",
        "order": list(order),
        "cuts": list(map(str, cuts)),
        "values": {agent: str(each) for agent, each in own.items()},
        "gap": str(gap),
        "envy": str(envy),
    }


def cake_file(**agents):
    return {"format": "exactfair-cake/1", "agents": agents}


def certificate(instance, *claims):
    return {"format": "exactfair-certificate/1", "instance": instance, "claims": list(claims)}
