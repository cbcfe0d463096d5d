"""Independent scaled components, with identical groups merged so that they share their work."""

from collections import Counter
from functools import cached_property

import numpy as np

from .._options import Array
from ._components import Component

NEGLIGIBLE = 1e-14


def merge(*columns: Array) -> tuple[Array, ...]:
    """The distinct rows of the columns, sorted so that group order cannot matter, and their counts."""
    counted = sorted(Counter(zip(*(column.tolist() for column in columns), strict=True)).items())
    rows = np.array([row for row, _ in counted])
    return (*rows.T.copy(), np.array([count for _, count in counted]))


class Groups:
    """``count[i]`` copies of ``scale[i]`` times component i, each with ``weight[i]`` in the centre."""

    def __init__(self, law: Component, scale: Array, count: Array, weight: Array | None = None) -> None:
        self.law, self.scale, self.count = law, scale, count
        self.k = int(count.sum())
        self.weight = np.ones(len(scale)) if weight is None else weight * self.k / (weight @ count)
        self.mass = count * self.weight
        self.narrowest = float((self.weight * scale).min())

    @cached_property
    def reach(self) -> Array:
        """How far each group gets, but for a negligible chance."""
        return self.scale * self.law.reach(NEGLIGIBLE / self.k)

    @cached_property
    def joint_reach(self) -> Array:
        """Values that all groups exceed together with negligible chance."""
        return self.scale * self.law.reach(NEGLIGIBLE ** (1 / self.k))

    @cached_property
    def smooth_width(self) -> Array:
        """The widest panel on which the 32-point Gauss rule resolves each density."""
        return self.scale * np.minimum(3.6 * np.sqrt(self.law.df), 11.0)

    @cached_property
    def center_spread(self) -> float:
        """The scale of the weighted centre; heavy tails make the true one larger."""
        return float(np.sqrt(self.count @ (self.weight * self.scale) ** 2)) / self.k
