"""The errors that a bootstrap draws: normal ones, or a sample's pooled residuals.

Arrays are groups × replicates × resamples. The random numbers depend on the seed and the sizes alone,
so replicates share them, as separate fits would.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from .._options import Array
from ..samples.sample import Sample


@dataclass(frozen=True, eq=False)
class Pool:
    """Errors of variance 1: one of the sorted ``values`` (a column a replicate), plus ``blur`` times a normal one.

    The blur keeps a resample from being constant, however few or tied the residuals are.
    """

    values: Array
    blur: Array

    @classmethod
    def of(cls, residuals: Array) -> Self:
        """From `standardised_residuals`."""
        blur = np.full(len(residuals), residuals.shape[1] ** -0.5)
        scale = np.sqrt((1 - blur**2) / np.mean(residuals**2, axis=1))
        return cls(np.ascontiguousarray(np.sort(residuals).T * scale), blur)

    def replicates(self, rows: Array) -> "Pool":
        return Pool(self.values[:, rows], self.blur[rows])


def standardised_residuals(sample: Sample) -> Array:
    """Each observation less its group's mean, over its group's sd; 0 in a constant group."""
    moments = sample.moments
    deviation = np.concatenate(sample.working_parts("Resampling"), axis=-1) - np.repeat(moments.mean, sample.n, -1)
    return deviation / np.repeat(np.where(moments.var > 0, np.sqrt(moments.var), np.inf), sample.n, -1)


class Draws:
    """The random numbers of ``runs`` resamples of groups of sizes ``n``."""

    def __init__(self, n: Array, runs: int, rng: np.random.Generator, pooled: bool) -> None:
        self._n = n[:, None, None]
        self._mean, self._along = rng.standard_normal((2, len(n), 1, runs))
        self._across = 2 * rng.standard_gamma((self._n - 2) / 2, self._mean.shape)
        self._picks = [rng.integers(n.sum(), size=(size, runs)) for size in n.tolist()] if pooled else []

    def moments(self, pool: Pool | None) -> tuple[Array, Array]:
        """Each resampled group's mean times √n, and its variance."""
        if pool is None:
            return self._mean, (self._along**2 + self._across) / (self._n - 1)
        total = np.stack([pool.values[picks].sum(axis=0).T for picks in self._picks])
        squares = np.stack([(pool.values**2)[picks].sum(axis=0).T for picks in self._picks])
        length, blur = np.sqrt(np.maximum(squares - total**2 / self._n, 0)), pool.blur[:, None]
        # The normal part has one component along the picked values' deviations, and n − 2 across them.
        squares = (length + blur * self._along) ** 2 + blur**2 * self._across
        return total / np.sqrt(self._n) + blur * self._mean, squares / (self._n - 1)
