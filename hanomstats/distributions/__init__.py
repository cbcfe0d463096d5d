"""Null distributions by deterministic quadrature: arrays in, floats out."""

from .max_deviation import MaxDeviation
from .max_difference import MaxDifference
from .studentized import StudentizedRange

__all__ = ["MaxDeviation", "MaxDifference", "StudentizedRange"]
