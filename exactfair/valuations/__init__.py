"""Set functions with exact values. Each type is one class, registered by being defined."""

from exactfair.valuations.additive import Additive
from exactfair.valuations.base import Known, MarginalRanges, Tracker, Valuation, read_valuation
from exactfair.valuations.capped import Budget, TopK
from exactfair.valuations.composite import Quasilinear, Sum
from exactfair.valuations.coverage import Coverage
from exactfair.valuations.graph import Cut, Density
from exactfair.valuations.oracle import Oracle
from exactfair.valuations.table import Table
from exactfair.valuations.xor import Xor

__all__ = [
    "Additive",
    "Budget",
    "Coverage",
    "Cut",
    "Density",
    "Known",
    "MarginalRanges",
    "Oracle",
    "Quasilinear",
    "Sum",
    "Table",
    "TopK",
    "Tracker",
    "Valuation",
    "Xor",
    "read_valuation",
]
