"""Where things go in the page's figures. Floats place marks; they decide nothing."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from exactfair.rationals import Rational
from exactfair.report.certified import Certified
from exactfair.report.text import number
from exactfair.valuations.graph import GraphValuation

MOST_VERTICES = 300
MOST_EDGES = 4_000
_MOST_PROFILES = 12
_MOST_ITEMS_PROFILED = 300
_SAMPLES = 120


def _percent(part: Rational, whole: Rational) -> float:
    return round(float(Fraction(100 * part) / whole), 2)


@dataclass(frozen=True)
class Band:
    """The agents' values, in a band as wide as the certified bound or else as the gap."""

    low: Rational
    high: Rational
    bound: Rational | None
    marks: list[tuple[str, Rational, float]]
    """The agent, its value, and how far along the band that is; the greatest first."""


def band(facts: Certified) -> Band | None:
    if len(facts.values) < 2 or not (width := facts.gap_bound or facts.gap):
        return None
    low = min(facts.values.values())
    if number(low, room=9) == number(low + width, room=9):
        return None  # The scale's two ends would read the same.
    ranked = sorted(facts.values.items(), key=lambda each: -each[1])
    marks = [(agent, value, _percent(value - low, width)) for agent, value in ranked]
    return Band(low, low + width, facts.gap_bound, marks)


class Piece(NamedTuple):
    agent: str
    left: float
    width: float
    profile: str | None
    """An SVG path of the agent's values for thin slices, in percent; empty if all are 0."""


def cake_pieces(facts: Certified) -> list[Piece]:
    if not facts.division:
        return []
    pieces = facts.division.pieces
    items = len(facts.document["instance"].get("items", ()))
    drawn = len(pieces) <= _MOST_PROFILES and items <= _MOST_ITEMS_PROFILED and not facts.caveats
    return [
        Piece(a, _percent(x, 1), _percent(y - x, 1), _profile(facts, a, items) if drawn else None)
        for a, (x, y) in pieces.items()
    ]


def _profile(facts: Certified, agent: str, items: int) -> str:
    value = facts.cake.valuations[facts.cake.agents.position(agent)].value
    slices = items or _SAMPLES
    heights = [value(*ends) for ends in pairwise(Fraction(k, slices) for k in range(slices + 1))]
    top, bottom = max(*heights, 0), min(*heights, 0)
    if top == bottom:
        return ""
    steps = (
        f"V{_percent(top - height, top - bottom)}H{_percent(k, slices)}"
        for k, height in enumerate(heights, 1)
    )
    zero = _percent(top, top - bottom)
    return f"M0 {zero}{''.join(steps)}V{zero}Z"


class Vertex(NamedTuple):
    name: str
    part: int
    x: float
    y: float


@dataclass(frozen=True)
class GraphDrawing:
    """Coordinates run from 0 to 100."""

    vertices: list[Vertex]
    edges: list[tuple[Vertex, Vertex]]


def graph_drawing(facts: Certified) -> GraphDrawing | None:
    if not facts.measure or not 0 < len(facts.document["instance"]["items"]) <= MOST_VERTICES:
        return None
    graph = facts.instance.valuations[0]
    assert isinstance(graph, GraphValuation)
    if len(graph.sources) > MOST_EDGES:
        return None
    parts = {vertex: part for part, bundle in enumerate(facts.bundles) for vertex in bundle}
    edges = list(zip(graph.sources, graph.targets, strict=True))
    points = _layout(parts, edges)
    vertices = [Vertex(name, parts[v], *points[v]) for v, name in enumerate(facts.instance.items)]
    return GraphDrawing(vertices, [(vertices[one], vertices[other]) for one, other in edges])


def _layout(parts: dict[int, int], edges: list[tuple[int, int]]) -> list[tuple[float, float]]:
    """Springs that pull harder inside a part. Unseen hubs keep loose vertices from drifting off."""
    import networkx
    import numpy

    size = len(parts)
    springs: networkx.Graph[int] = networkx.empty_graph(size)
    stiffness = min(1.0, 2 * size / max(len(edges), 1))
    for one, other in edges:
        springs.add_edge(one, other, weight=stiffness * (1 if parts[one] == parts[other] else 0.3))
    hubs = {part: size + part % 24 for part in parts.values()}
    springs.add_weighted_edges_from((vertex, hubs[parts[vertex]], 0.4) for vertex in range(size))
    springs.add_weighted_edges_from((-1, hub, 0.5) for hub in hubs.values())
    found = networkx.spring_layout(springs, k=1.6 / size**0.5, iterations=150, seed=0)
    points = numpy.array([found[vertex] for vertex in range(size)])
    spans = numpy.maximum(numpy.ptp(points, axis=0), 1e-9)
    fitted = 100 * (points - points.min(axis=0)) / spans
    return [(round(x, 1), round(y, 1)) for x, y in fitted.tolist()]
