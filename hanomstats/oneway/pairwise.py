"""All pairwise comparisons."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import special

from .._options import SMALLEST_P, Array
from ..distributions.studentized import StudentizedMax, max_modulus, max_pairwise, t_quantile
from ..samples.sample import Moments, Sample
from . import resampled
from .outcome import Outcome, Settings
from .rank_based import over_mean_shares

Columns = dict[str, Any]


@dataclass(frozen=True)
class Pairs:
    """Every pair i < j of a sample's groups, and the level at which to judge them."""

    sample: Sample
    i: Array
    j: Array
    alpha: float
    settings: Settings

    def difference(self, values: Array) -> Array:
        return values[self.j] - values[self.i]

    def satterthwaite(self, v: Array, n: Array) -> tuple[Array, Array]:
        """Standard errors and df, from each group's own sampling variance."""
        total = v[self.i] + v[self.j]
        return np.sqrt(total), 1 / np.sum([(v[i] / total) ** 2 / (n[i] - 1) for i in (self.i, self.j)], axis=0)

    def welch(self) -> tuple[Array, Array, Array]:
        m = self.sample.require_varying_groups("This comparison")
        return self.difference(m.mean), *self.satterthwaite(m.var_of_mean, m.n)

    def pooled(self) -> tuple[Array, Array, Array]:
        m = self.sample.moments
        if not m.var.any():
            self.sample.require_varying_groups("This comparison")
        se = np.sqrt(m.pooled_var * (1 / m.n[self.i] + 1 / m.n[self.j]))
        return self.difference(m.mean), se, np.full(len(se), float((m.n - 1).sum()))


def _columns(estimate: Array, se: Array, df: Array, p: Array, critical: Any, unit: float) -> Columns:
    half = critical * se
    interval = {"lower": unit * (estimate - half), "upper": unit * (estimate + half)}
    return {"pvalue": np.maximum(p, SMALLEST_P), **interval, "statistic": estimate / se, "df": df}


def _by_law(law: StudentizedMax, alpha: float, unit: float, estimate: Array, se: Array, df: Array) -> Columns:
    p = np.maximum(law.sf(np.abs(estimate / se), df), law.resolution)
    return _columns(estimate, se, df, p, law.isf(alpha, df), unit)


def _games_howell(pairs: Pairs) -> Columns:
    return _by_law(max_pairwise(pairs.sample.k), pairs.alpha, pairs.sample.unit, *pairs.welch())


def _dunnett_t3(pairs: Pairs) -> Columns:
    return _by_law(max_modulus(len(pairs.i)), pairs.alpha, pairs.sample.unit, *pairs.welch())


def _tukey_kramer(pairs: Pairs) -> Columns:
    return _by_law(max_pairwise(pairs.sample.k), pairs.alpha, pairs.sample.unit, *pairs.pooled())


def _tamhane_t2(pairs: Pairs) -> Columns:
    (estimate, se, df), m = pairs.welch(), len(pairs.i)
    single = np.minimum(2 * special.stdtr(df, -np.abs(estimate / se)), 1 - 1e-16)
    critical = t_quantile(-np.expm1(np.log1p(-pairs.alpha) / m) / 2, df)
    return _columns(estimate, se, df, -np.expm1(m * np.log1p(-single)), critical, pairs.sample.unit)


def _scheffe(pairs: Pairs) -> Columns:
    (estimate, se, df), q = pairs.pooled(), pairs.sample.k - 1
    critical = np.sqrt(q * special.fdtri(q, df[0], 1 - pairs.alpha))
    return _columns(estimate, se, df, special.fdtrc(q, df, (estimate / se) ** 2 / q), critical, pairs.sample.unit)


def _holm(pairs: Pairs) -> Columns:
    from statsmodels.stats.multitest import multipletests

    estimate, se, df = pairs.welch()
    p = multipletests(2 * special.stdtr(df, -np.abs(estimate / se)), method="holm")[1]
    return _columns(estimate, se, df, p, np.nan, 1.0) | {"note": "stepwise: no interval"}


def _simulated(test: Callable[[Moments, Settings], Outcome], pairs: Pairs) -> Columns:
    """Two-group tests with Bonferroni's adjustment. Pairs with the same sizes run as one batch."""
    (estimate, se, _), m = pairs.welch(), pairs.sample.moments
    both = np.column_stack([pairs.i, pairs.j])
    both = np.take_along_axis(both, np.argsort(m.n[both], axis=1, kind="stable"), 1)
    p, p_se = np.empty((2, len(both)))
    for sizes in np.unique(m.n[both], axis=0):
        rows = (m.n[both] == sizes).all(axis=1)
        outcome = test(Moments(sizes, m.mean[both[rows]], m.var[both[rows]]), pairs.settings)
        p[rows], p_se[rows] = outcome.pvalue, outcome.pvalue_se
    note = "simulated: no interval"
    if len(p) > 0.1 * pairs.alpha * pairs.settings.n_sim:
        note += "; raise n_sim for this many pairs"
    columns = {
        "pvalue": np.minimum(len(p) * p, 1),
        "lower": np.nan,
        "upper": np.nan,
        "statistic": estimate / se,
    }
    return columns | {"pvalue_se": len(p) * p_se, "note": note}


def _over_mean_rank(by_range: bool, pairs: Pairs) -> Columns:
    """Elamir's comparisons of the shares above the mean rank; the intervals are for those shares."""
    n, share = over_mean_shares(pairs.sample)
    v = share * (1 - share) / n
    flat = (v[pairs.i] + v[pairs.j]) == 0
    with np.errstate(all="ignore"):
        estimated, null = (pairs.satterthwaite(each, np.maximum(n, 2)) for each in (v, 0.25 / n))
    # Two groups wholly on one side each have no estimated variance; the largest possible one stands in.
    (se, df), estimate = np.where(flat, null, estimated), pairs.difference(share)
    if by_range:
        columns = _by_law(max_pairwise(pairs.sample.k), pairs.alpha, 1.0, estimate, se, df)
    else:
        p = np.minimum(2 * len(se) * special.ndtr(-np.abs(estimate / se)), 1)
        columns = _columns(estimate, se, np.full(len(se), np.inf), p, -special.ndtri(pairs.alpha / 2 / len(se)), 1.0)
    return columns | {
        "sharediff": estimate,
        "note": np.where(flat, "both shares are 0 or 1: variance taken as 1/4", ""),
    }


METHODS: dict[str, tuple[str, Callable[[Pairs], Columns]]] = {
    "games-howell": ("Games-Howell", _games_howell),
    "dunnett-t3": ("Dunnett's T3", _dunnett_t3),
    "tamhane-t2": ("Tamhane's T2", _tamhane_t2),
    "tukey-kramer": ("Tukey-Kramer", _tukey_kramer),
    "scheffe": ("Scheffe", _scheffe),
    "holm": ("Holm-adjusted Welch", _holm),
    "bootstrap": ("Bonferroni-adjusted bootstrap", partial(_simulated, resampled.parametric_bootstrap)),
    "fiducial": ("Bonferroni-adjusted fiducial", partial(_simulated, resampled.fiducial)),
    "over-mean-rank": ("Over-mean-rank, Bonferroni", partial(_over_mean_rank, False)),
    "over-mean-rank-range": ("Over-mean-rank, studentized range", partial(_over_mean_rank, True)),
}
