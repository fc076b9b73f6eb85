"""Claims about a cake. Each returns what it verified, in words."""

from collections.abc import Callable
from itertools import pairwise

from .cake_valuations import Cake, read_points
from .node import Node, show
from .polynomials import Algebraic, Real, Root, read_polynomial


def read_real(node: Node, root: Root | None) -> Real:
    """A number, or where there is a root, a list of coefficients for its powers."""
    if root is not None and isinstance(node.value, list):
        return Algebraic(root, read_polynomial(node))
    return node.number()


def check_division(claim: Node, cake: Cake) -> str:
    keys = ("type", "order", "cuts", "values", "gap", "envy")
    fields = claim.fields(*keys, optional=["root", "gap_at_most", "envy_at_most"])
    root = Root(fields["root"]) if "root" in fields else None
    count = len(cake.agents)
    fields["order"].require(len(fields["order"].subset(cake.agents)) == count, "must name everyone")
    order = [node.position(cake.agents) for node in fields["order"].elements()]
    fields["cuts"].require(len(fields["cuts"].raw_list()) == count - 1, "must be one fewer")
    cuts: list[Real] = [0, *(read_real(node, root) for node in fields["cuts"].elements()), 1]
    fields["cuts"].require(not any(y < x for x, y in pairwise(cuts)), "must be in order in [0, 1]")

    def stated(node: Node, actual: Real) -> str:
        number = read_real(node, root)
        node.require(number == actual, "is not the number that the pieces give")
        return (
            "the stated polynomial in the root" if isinstance(number, Algebraic) else show(number)
        )

    cake.budget.spend(100 * count**2, "comparing the pieces")
    values = fields["values"].for_each(cake.agents)
    own, envies = [], []
    for slot, agent in enumerate(order):
        seen = [cake.value(agent, x, y) for x, y in pairwise(cuts)]
        stated(values[agent], seen[slot])
        own.append(seen[slot])
        envies.append(max(seen) - seen[slot])
    words = [f"Each of {count} agent(s) has one interval of the cake, with the stated value."]
    for name, actual in ("gap", max(own) - min(own)), ("envy", max(envies)):
        words.append(f"The {name} is {stated(fields[name], actual)}.")
        if node := fields.get(f"{name}_at_most"):
            node.require(not node.number() < actual, f"is below the {name}")
            words.append(f"That is at most {show(node.number())}.")
    return " ".join(words)


def check_negative(claim: Node, cake: Cake) -> str:
    fields = claim.fields("type", "agent", "interval")
    x, y = read_points(fields["interval"], 2)
    claim.require(cake.value(fields["agent"].position(cake.agents), x, y) < 0, "is not negative")
    return f"{fields['agent'].value!r} values [{show(x)}, {show(y)}] below 0."


def check_superadditive(claim: Node, cake: Cake) -> str:
    fields = claim.fields("type", "agent", "points")
    agent = fields["agent"].position(cake.agents)
    x, y, z = read_points(fields["points"], 3)
    parts = cake.value(agent, x, y) + cake.value(agent, y, z)
    claim.require(parts < cake.value(agent, x, z), "the whole is worth no more than its parts")
    whole = f"{fields['agent'].value!r} values [{show(x)}, {show(z)}]"
    return f"{whole} above the sum of its two parts at {show(y)}."


CAKE_CLAIMS: dict[str, Callable[[Node, Cake], str]] = {
    "cake_division": check_division,
    "cake_negative": check_negative,
    "cake_superadditive": check_superadditive,
}
