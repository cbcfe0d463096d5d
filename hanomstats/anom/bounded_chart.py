"""A chart of a quantity that cannot take every value."""

from dataclasses import dataclass

import numpy as np

from .._options import Array
from .chart import Chart


@dataclass(frozen=True, eq=False)
class BoundedChart(Chart):
    """The limits stop at the ``least`` and the ``most`` that a point can be."""

    least: float
    most: float = np.inf

    def limits(self) -> dict[str, Array]:
        return {side: limit.clip(self.least, self.most) for side, limit in super().limits().items()}
