"""The traits of a sample on which a procedure's real level depends."""

from dataclasses import dataclass

import numpy as np

from .._options import Array
from .sample import Sample


@dataclass(frozen=True)
class Traits:
    """Sizes, spread and shape. ``skew`` is 0 for summaries, which do not show it."""

    n: Array
    sd_ratio: float
    skew: float

    @classmethod
    def of(cls, sample: Sample) -> "Traits":
        moments = sample.moments
        sd = np.sqrt(moments.var[sample.n > 1])
        ratio = float(sd.max() / sd.min()) if sd.size and sd.all() else np.inf
        if sample.values is None or not sd.any():
            return cls(sample.n, ratio, 0.0)
        groups = zip(sample.working_parts("The shape"), moments.mean, moments.var, strict=True)
        z = np.concatenate([(part - mean) / np.sqrt(var) for part, mean, var in groups if var])
        return cls(sample.n, ratio, float(np.mean(z**3) / np.mean(z**2) ** 1.5))

    @property
    def skewed(self) -> bool:
        """Whether the skew is marked, and three standard errors from none."""
        return abs(self.skew) > max(0.5, 3 * np.sqrt(6 / self.n.sum()))
