"""Cake division: the interval [0, 1], cut into one interval for each agent."""

from exactfair.cake.formulas import Formula
from exactfair.cake.instance import Cake
from exactfair.cake.valuations import CakeOracle, CakeValuation, PiecewiseConstant, PiecewiseLinear

__all__ = ["Cake", "CakeOracle", "CakeValuation", "Formula", "PiecewiseConstant", "PiecewiseLinear"]
