"""Families of contrasts of independent means, and the equicoordinate multivariate t of each.

Arrays have the group on the last axis, so the same code serves one sample and a block of replicates.
"""

from abc import ABC, abstractmethod

import numpy as np
from scipy import special

from .._options import Array
from ._quadrature import GAUSS_W, GAUSS_X
from .normal_max import center_law, control_law
from .studentized import StudentizedMax
from .sums import sum_of_others

_MOST_PAIRED = 40  # contrasts, beyond which the pairwise bounds cost more than they save


class Contrasts(ABC):
    """Contrasts of means whose sampling variances are ``v``."""

    two_sided = True

    @abstractmethod
    def estimate(self, mean: Array) -> Array: ...

    @abstractmethod
    def moment(self, values: Array, power: int) -> Array:
        """Σ_j c_ij^power · values_j for each contrast i."""

    @abstractmethod
    def law(self, v: Array, noise: float = 1e-9) -> StudentizedMax:
        """The law of the largest standardised contrast, for one sample's variances, to about ``noise``."""

    def standard_error(self, v: Array) -> Array:
        return np.sqrt(self.moment(v, 2))

    def welch_df(self, v: Array, n: Array, floor: bool) -> Array:
        """Satterthwaite's df of each contrast."""
        v = v / v.max(axis=-1, keepdims=True)
        df = self.moment(v, 2) ** 2 / self.moment(v * v / (n - 1), 4)
        # As SimComp does; the nudge keeps a whole number from falling by rounding.
        return np.maximum(np.floor(df * (1 + 1e-12)), 2) if floor else df

    def any_significant(self, t: Array, df: Array, v: Array, alpha: float) -> Array:
        """For each replicate, whether any adjusted p-value is below ``alpha``.

        Each replicate has its own correlations, so bounds settle what they can: the single test
        and Šidák's first, then second-order ones. Only the rest are integrated.
        """
        m = t.shape[-1]
        single = (1 + self.two_sided) * special.stdtr(df, -t)
        decided = (1 - (1 - single) ** m < alpha).any(axis=-1)
        rows, columns = np.nonzero((single < alpha) & ~decided[:, None])
        if m <= _MOST_PAIRED and alpha < 0.5 and len(rows):
            parts = np.array_split(np.arange(len(rows)), 1 + len(rows) * m * m // 4096)
            low, high = np.concatenate(
                [self._pair_bounds(t[rows[i], columns[i]], df[rows[i], columns[i]], v[rows[i]]) for i in parts],
                axis=1,
            )
            decided[rows[high < alpha * (1 - 1e-4)]] = True
            rows = rows[(low < alpha * (1 + 1e-4)) & ~decided[rows]]
        for row in np.unique(rows):
            p = self.law(v[row], noise=1e-4 * alpha).sf(t[row], df[row]).min()
            if abs(p - alpha) < 2e-3 * alpha:  # too close for the rough table to call
                p = self.law(v[row]).sf(t[row], df[row]).min()
            decided[row] = p < alpha
        return decided

    def _angles(self, v: Array) -> Array:
        """For each row of variances, the angle between each pair of standardised contrasts."""
        rows = self.estimate(np.eye(v.shape[-1])).T * np.sqrt(v)[:, None, :] / self.standard_error(v)[:, :, None]
        first, second = np.triu_indices(rows.shape[1], 1)
        # From the chords, since an arc cosine loses half the digits of a small angle.
        chords = (np.linalg.norm(rows[:, first] + sign * rows[:, second], axis=-1) for sign in (-1, 1))
        return 2 * np.arctan2(*chords)

    def _pair_bounds(self, t: Array, df: Array, v: Array) -> Array:
        """Dawson and Sankoff's lower and Kounias's upper bound on P(max > t)."""
        angle, m = self._angles(v), self.standard_error(v).shape[-1]
        first, second = np.triu_indices(m, 1)

        def wedge(width: Array) -> Array:
            """The mass beyond a line at distance t, between its normal and this angle: Owen's T for t."""
            secant = 1 / np.cos(width[..., None] * (1 + GAUSS_X) / 2)
            radial = (1 + (t * t / df)[:, None, None] * secant**2) ** (-df[:, None, None] / 2)
            return radial @ GAUSS_W * width / (4 * np.pi)

        one = (1 + self.two_sided) * special.stdtr(df, -t)
        if self.two_sided:
            either = 4 * (wedge(angle / 2) + wedge((np.pi - angle) / 2))
        else:
            either = one[:, None] + 2 * wedge(angle / 2)
        both = np.zeros((len(t), m, m))
        both[:, first, second] = both[:, second, first] = np.maximum(2 * one[:, None] - either, 0)
        s1, s2 = m * one, both.sum(axis=(1, 2)) / 2
        r = 1 + np.floor(2 * s2 / s1)
        return np.stack([2 * s1 / (r + 1) - 2 * s2 / (r * (r + 1)), s1 - both.sum(axis=2).max(axis=1)])


class AgainstCenter(Contrasts):
    """Each mean minus a weighted mean of them all."""

    def __init__(self, weight: Array) -> None:
        self.weight = weight / weight.sum()

    def center(self, mean: Array) -> Array:
        return (mean * self.weight).sum(axis=-1)

    def estimate(self, mean: Array) -> Array:
        return mean - self.center(mean)[..., None]

    def moment(self, values: Array, power: int) -> Array:
        return (1 - self.weight) ** power * values + sum_of_others(self.weight**power * values)

    def law(self, v: Array, noise: float = 1e-9) -> StudentizedMax:
        return center_law(v, self.weight, noise)


class AgainstControl(Contrasts):
    """Each later mean minus the first."""

    def __init__(self, two_sided: bool) -> None:
        self.two_sided = two_sided

    def estimate(self, mean: Array) -> Array:
        return mean[..., 1:] - mean[..., :1]

    def moment(self, values: Array, power: int) -> Array:
        return values[..., 1:] + values[..., :1]

    def law(self, v: Array, noise: float = 1e-9) -> StudentizedMax:
        return control_law(v, self.two_sided, noise)
