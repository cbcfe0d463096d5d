"""Analysis of means for variances (Wludyka and Nelson 1997)."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from .._options import Array
from ..base.estimator import Estimator
from ..base.plug_in import plain_columns
from ..distributions.variance_shares import MaxShareScore, share_limits, share_scores
from ..report import numbers
from ..samples.sample import Sample
from .results import ChartResults


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class _VarianceResults(ChartResults):
    """Points, centre and limits are variances; statistics are normal scores."""

    _point: ClassVar[str] = "variance"
    _quantity: ClassVar[str] = "variances"
    _title: ClassVar[str] = "Analysis of means for variances"
    _symbol: ClassVar[str] = "z"

    @property
    def center(self) -> float:
        return self._center * self._sample.unit * self._sample.unit

    def _limits(self, critical: Any = None) -> dict[str, Array]:
        df = self._sample.n - 1
        shares = share_limits(df / 2, df.sum() / 2, self._critical if critical is None else critical)
        return {
            side: self.center * share * df.sum() / df for side, share in zip(("lower", "upper"), shares, strict=True)
        }

    def conf_int(self, alpha: float | None = None) -> pd.DataFrame:
        """Each variance less its limits: an interval that leaves out 0 exactly when the group is outside.

        The limits are those of equal variances, so these bands invert the test and have no wider coverage.
        """
        limits, variance = self._limits(self._critical_at(alpha)), self._columns["variance"]
        return self._frame({"lower": variance - limits["upper"], "upper": variance - limits["lower"]})

    def _text(self) -> numbers.Formatter:
        return numbers.own_scale(np.append(self._columns["variance"], self._limits()["upper"]))


class VarianceANOM(Estimator[ChartResults]):
    """Analysis of means for variances: a chart of each group's variance against the pooled one.

    It is exact for normal data, with equal or unequal sizes. ``params``, ``center`` and the limits
    are variances. ``statistic`` and ``critical_value`` are normal scores of a group's share of the sum
    of squares. ``y``, ``groups``, ``alpha`` and ``missing`` are as in `SingleStageHANOM`.

    Examples
    --------
    >>> import hanomstats as hs
    >>> results = hs.VarianceANOM.from_formula("destroyed ~ solvent", hs.datasets.load("fungicide_stage1")).fit()
    >>> results.reject.tolist()
    [False, False, True, True]
    """

    _name = "ANOM for variances"

    def _scores(self, sample: Sample) -> Array:
        return share_scores(sample.require_varying_groups(self._name).var * (sample.n - 1), sample.n - 1)

    def _fit(self, sample: Sample) -> ChartResults:
        scores, columns = self._scores(sample), plain_columns(sample)
        return _VarianceResults(
            method=self._name,
            alpha=self.alpha,
            _sample=sample,
            _notes=("The limits assume normal data, and are too narrow for heavy tails.",),
            _labels=sample.labels,
            _columns=columns | {"variance": columns["sd"] ** 2},
            _center=float(sample.moments.pooled_var),
            _deviation=scores,
            _se=np.ones(sample.k),
            _law=MaxShareScore(sample.n - 1),
        )

    def _rejects(self, sample: Sample) -> Array:
        return np.abs(self._scores(sample)).max(axis=-1) > MaxShareScore(sample.n - 1).isf(self.alpha)
