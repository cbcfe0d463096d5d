"""The bootstrap reference law: the smallest of the contrasts' Welch p-values, calibrated by resampling."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from .._options import Array, Seed, check_choice, check_integer, resolve_seed
from ..distributions.simulated import monte_carlo_pvalue
from ..exceptions import DataError, OptionError
from ..messages import Given, Option
from ..samples.sample import Sample
from .engine import Comparison, Law
from .estimates import Independent
from .families import AgainstCenter, Family
from .resampling import Draws, Pool, standardised_residuals
from .tested import Reference, evidence

DEFAULT_RESAMPLES = 10_000
_BLOCK = 256


def normal_score(t: Array, df: Array) -> Array:
    """Nearly the normal deviate with the tail of t (Wallace 1959), at a small part of the exact one's cost."""
    return np.copysign(np.sqrt(df * np.log1p(t * t / df)), t) * (8 * df + 1) / (8 * df + 3)


def t_value(score: Array | float, df: Array) -> Array:
    """The inverse of `normal_score`."""
    return np.copysign(np.sqrt(df * np.expm1((score * (8 * df + 3) / (8 * df + 1)) ** 2 / df)), score)


@dataclass(frozen=True, eq=False)
class Resampled(Independent):
    """Group means, with the standardised ``residuals`` to draw errors from, or None for normal errors."""

    residuals: Array | None = None


@dataclass(frozen=True, eq=False)
class Calibrated:
    """The sorted ``maxima`` of the resamples' normal scores, as a law for contrasts on these ``df``."""

    maxima: Array
    df: Array

    @property
    def runs(self) -> int:
        return len(self.maxima)

    @property
    def resolution(self) -> float:
        return 1 / (self.runs + 1)

    def sf(self, x: Any) -> Any:
        return monte_carlo_pvalue(self.runs - np.searchsorted(self.maxima, normal_score(x, self.df)), self.runs)[0]

    def isf(self, p: float) -> Any:
        return t_value(self.maxima[-_too_many(p, self.runs)], self.df)


def _too_many(alpha: float, runs: int) -> int:
    """The least number of resamples beyond a statistic that leaves it not significant."""
    count = int(np.searchsorted(monte_carlo_pvalue(np.arange(runs), runs)[0], alpha))
    if not count:
        raise OptionError(
            Given("alpha", alpha),
            " is too small for ",
            Given("n_sim", runs),
            "; use ",
            Option("n_sim", round(100 / alpha)),
            ".",
        )
    return count


@dataclass(frozen=True)
class Bootstrap(Law[Resampled]):
    """Groups are redrawn with equal means and their observed sds. For the centre or a control."""

    errors: str
    runs: int
    seed: int

    @classmethod
    def named(cls, errors: str, n_sim: int, rng: Seed) -> Self:
        """The law that these options ask for."""
        errors = check_choice("errors", errors, ("residuals", "normal"))
        return cls(errors, check_integer("n_sim", n_sim, 100), resolve_seed(rng))

    def means(self, sample: Sample) -> Resampled:
        """The estimates that go with this law."""
        means = Resampled.means(sample.moments)
        if self.errors == "normal":
            return means
        if sample.values is None:
            raise DataError(
                Option("errors", "residuals"),
                " needs the observations. With summaries, use ",
                Option("errors", "normal"),
                ".",
            )
        return replace(means, residuals=standardised_residuals(sample))

    def _maxima(self, comparison: Comparison[Resampled, Family]) -> Iterator[Array]:
        estimates, family = comparison.estimates, comparison.family
        variance, n = np.atleast_2d(estimates.variance), np.rint(estimates.df + 1).astype(int)
        rank = n.copy()
        if isinstance(family, AgainstCenter):
            family = AgainstCenter(family.weight[np.argsort(n)])
        else:
            rank[0] = 0
        variance = variance / variance.max(axis=1, keepdims=True)
        order = np.lexsort((variance, np.broadcast_to(rank, variance.shape)))
        variance, n = np.take_along_axis(variance, order, 1).T[..., None], n[order[0]]
        pool = None if estimates.residuals is None else Pool.of(np.atleast_2d(estimates.residuals))
        rng = np.random.default_rng(self.seed)
        for start in range(0, self.runs, _BLOCK):
            mean, var = Draws(n, min(_BLOCK, self.runs - start), rng, pool is not None).moments(pool)
            drawn = Independent(
                np.moveaxis(mean * np.sqrt(variance), 0, -1), np.moveaxis(var * variance, 0, -1), n - 1.0
            )
            t = evidence(family.estimate(drawn.value) / drawn.standard_error(family), comparison.alternative)
            yield normal_score(t, drawn.contrast_df(family)).max(axis=-1)

    def reference(self, comparison: Comparison[Resampled, Family]) -> Reference:
        maxima = np.sort(np.concatenate(list(self._maxima(comparison)), axis=1)[0])
        return Calibrated(maxima, comparison.estimates.contrast_df(comparison.family))

    def any_significant(self, comparison: Comparison[Resampled, Family], alpha: float) -> Array:
        scores = normal_score(comparison.evidence, comparison.estimates.contrast_df(comparison.family))
        largest = scores.max(axis=-1, keepdims=True)
        return np.asarray(
            sum((block >= largest).sum(axis=1) for block in self._maxima(comparison)) < _too_many(alpha, self.runs)
        )

    def facts(self) -> dict[str, str]:
        drawn = "normal errors" if self.errors == "normal" else "the pooled residuals"
        return {"Resamples": f"{self.runs:,} of {drawn}, seed {self.seed}"}
