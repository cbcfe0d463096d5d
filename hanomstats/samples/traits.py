"""The traits of a sample on which a procedure's real level depends.

Each is a number, or one for each replicate, so that a summary and the benchmark run the same code.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from .._options import Array
from .sample import Moments, Sample

_MOST_VALUES = 1000  # of a group; its shape is read from this many evenly spaced rows
_LEAST_VARIANCE = 0.01  # of the pooled one, so that a constant group has a logarithm
LEAST_SKEW = 0.45  # less than this does no harm that could be told from chance
SHAPE_Z = 2.0  # standard errors from normal at which skew or a heavy tail counts as seen


class Shape(NamedTuple):
    """What the groups that vary show of their common shape. Summaries show none of it.

    ``skew`` and ``kurtosis`` (excess) are means over the groups, with their standard errors for normal
    data. ``ties`` is the chance that two values of one group are equal.
    """

    skew: Any = 0.0
    skew_se: Any = np.inf
    kurtosis: Any = 0.0
    kurtosis_se: Any = np.inf
    ties: Any = 0.0


class Spread(NamedTuple):
    """How the variances differ. Each ratio is near 1 when they do not.

    ``pvalue`` is Bartlett's, with Box's (1953) allowance for heavy tails. ``peak`` is the largest
    variance over the pooled one. ``pairing`` is the expected mean square between groups over that
    within, which is large when the small groups are the noisy ones. ``dominance`` is k − 1 over the
    effective df of that mean square, which is large when a few groups supply most of it.
    """

    pvalue: Any = 1.0
    peak: Any = 1.0
    pairing: Any = 1.0
    dominance: Any = 1.0
    sd_ratio: Any = 1.0  # the largest over the smallest, a constant group counting as very quiet


@dataclass(frozen=True)
class Traits:
    k: int
    smallest: int
    largest: int
    shape: Shape
    spread: Spread

    @classmethod
    def of(cls, sample: Sample) -> "Traits":
        shape = Shape() if sample.values is None else _shape(sample, sample.values)
        return cls(sample.k, int(sample.n.min()), int(sample.n.max()), shape, _spread(sample.moments, shape.kurtosis))

    @property
    def skewed(self) -> Any:
        """Whether the skew is marked, and beyond chance."""
        return np.abs(self.shape.skew) > np.maximum(LEAST_SKEW, SHAPE_Z * self.shape.skew_se)

    @property
    def sd_ratio(self) -> Any:
        return self.spread.sd_ratio


def _tied_pairs(values: Array) -> Array:
    """The number of equal pairs on the last axis."""
    ordered, position = np.sort(values, axis=-1), np.arange(1, values.shape[-1])
    run_start = np.maximum.accumulate(np.where(ordered[..., 1:] == ordered[..., :-1], 0, position), axis=-1)
    return (position - run_start).sum(axis=-1)


def _mean_and_se(values: Array, precision: Array) -> tuple[Array, Array]:
    total = np.maximum(precision.sum(axis=-1), np.finfo(float).tiny)
    return (values * precision).sum(axis=-1) / total, total**-0.5


def _shape(sample: Sample, values: Array) -> Shape:
    """Groups of one size are read as one block. SciPy's moments would warn of a constant group."""
    starts, sizes = np.cumsum(sample.n) - sample.n, np.minimum(sample.n, _MOST_VALUES)
    skew, skew_precision, kurtosis, kurtosis_precision, ties, pairs = np.zeros((6, *sample.moments.var.shape))
    for n in np.unique(sizes[sizes > 1]).tolist():
        groups = np.flatnonzero(sizes == n)
        rows = starts[groups, None] + ((np.arange(n) + 0.5) * sample.n[groups, None] / n).astype(int)
        block = (values[..., rows] - sample.origin) / sample.unit
        block -= block.mean(axis=-1, keepdims=True)
        varies = (np.ptp(block, axis=-1) > 0) & (sample.moments.var[..., groups] > 0)
        z = block / np.where(varies, block.std(axis=-1), 1)[..., None]
        ties[..., groups], pairs[..., groups] = _tied_pairs(block) / n, varies * (n - 1) / 2
        # Fisher's G1 and G2, and the reciprocals of their variances for normal data.
        if n > 2:
            skew[..., groups] = (z * z * z).mean(axis=-1) * np.sqrt(n * (n - 1)) / (n - 2)
            skew_precision[..., groups] = varies * ((n - 2) * (n + 1) * (n + 3) / (6 * n * (n - 1)))
        if n > 3:
            excess = np.square(z * z).mean(axis=-1) - 3
            kurtosis[..., groups] = ((n + 1) * excess + 6) * (n - 1) / ((n - 2) * (n - 3))
            precision = (n - 3) * (n - 2) * (n + 3) * (n + 5) / (24 * n * (n - 1) ** 2)
            kurtosis_precision[..., groups] = varies * precision
    tie_chance = _mean_and_se(ties / np.maximum(pairs, 0.5), pairs)[0]
    return Shape(*_mean_and_se(skew, skew_precision), *_mean_and_se(kurtosis, kurtosis_precision), tie_chance)


def _spread(moments: Moments, kurtosis: Any) -> Spread:
    """Groups of one have no variance of their own, and are left out."""
    kept = moments.n > 1
    n, k = moments.n[kept], int(kept.sum())
    if k < 2:
        return Spread()
    pooled = moments.pooled_var[..., None]
    ratio = np.where(pooled > 0, moments.var[..., kept] / np.where(pooled > 0, pooled, 1), 1)
    df, share = n - 1, n / n.sum()
    correction = 1 + ((1 / df).sum() - 1 / df.sum()) / (3 * (k - 1))
    floored = np.maximum(ratio, _LEAST_VARIANCE)
    bartlett = np.maximum(-np.log(floored) @ df, 0) / correction
    pvalue = special.chdtrc(k - 1, bartlett / (1 + np.maximum(kurtosis, 0) / 2))
    between = ratio @ (1 - share)
    effective_df = between**2 / (ratio**2 @ (1 - 2 * share) + (ratio @ share) ** 2)
    peak = ratio.max(axis=-1)
    return Spread(pvalue, peak, between / (k - 1), (k - 1) / effective_df, np.sqrt(peak / floored.min(axis=-1)))
