"""Tests on ranks."""

import numpy as np

from .._options import Array
from ..samples.sample import Sample
from .outcome import Outcome, Settings, chi_square


def centred_ranks(sample: Sample) -> Array:
    """Mid-ranks less their mean, (N + 1)/2."""
    from scipy.stats import rankdata

    return rankdata(sample.raw("Ranking"), axis=-1) - (sample.n.sum() + 1) / 2


def _group_sums(sample: Sample, values: Array) -> Array:
    return np.add.reduceat(values, np.cumsum(sample.n) - sample.n, axis=-1)


def kruskal_wallis(sample: Sample, settings: Settings) -> Outcome:
    """As a ratio of sums of squares of the ranks, which holds the tie correction."""
    ranks = centred_ranks(sample)
    between = (_group_sums(sample, ranks) ** 2 / sample.n).sum(axis=-1)
    return chi_square((sample.n.sum() - 1) * between / (ranks**2).sum(axis=-1), sample.k - 1)


def over_mean_shares(sample: Sample) -> tuple[Array, Array]:
    """Each group's count, and its share of ranks above the mean rank (Elamir).

    One value exactly at the mean rank is left out; several count as half above each.
    """
    side = np.sign(centred_ranks(sample))
    middle = _group_sums(sample, 1 - np.abs(side))
    n = sample.n - middle * (middle.sum(axis=-1, keepdims=True) == 1)
    return n, 0.5 + _group_sums(sample, side) / (2 * n)


def over_mean_terms(n: Array, share: Array) -> Array:
    """What each group adds to the statistic."""
    return 4 * n * (share - 0.5) ** 2


def over_mean_rank(sample: Sample, settings: Settings) -> Outcome:
    return chi_square(over_mean_terms(*over_mean_shares(sample)).sum(axis=-1), sample.k - 1)
