"""A graph as an instance of fair division: the parts are agents who share one valuation."""

from exactfair.graphs.figures import Measure
from exactfair.graphs.graph import Graph
from exactfair.instance import Instance
from exactfair.names import Names
from exactfair.valuations import Cut, Density


def instance_of(graph: Graph, parts: Names, measure: Measure) -> Instance:
    kind = Cut if measure == "cut" else Density
    valuation = kind(graph.size, graph.sources.tolist(), graph.targets.tolist(), graph.weights)
    return Instance(parts, graph.vertices, (valuation,) * len(parts))
