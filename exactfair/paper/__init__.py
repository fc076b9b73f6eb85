"""Algorithms 1 to 6 of Barman and Verma, "Fair Division Beyond Monotone Valuations with
Applications to Equitable Graph Partitioning", as printed but for the errata in docs/paper.md.

Agents and items are positions, from 0.
"""

from exactfair.paper.edits import constructive_efe3, constructive_eqe3
from exactfair.paper.gap import alloc_apx_eq
from exactfair.paper.grid import cake_apx_eq, interval_select
from exactfair.paper.rounding import Rounding, cake_construction, cake_rounding

__all__ = [
    "Rounding",
    "alloc_apx_eq",
    "cake_apx_eq",
    "cake_construction",
    "cake_rounding",
    "constructive_efe3",
    "constructive_eqe3",
    "interval_select",
]
