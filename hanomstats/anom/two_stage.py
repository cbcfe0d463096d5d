"""Two-stage HANOM (Dudewicz and Nelson 2003)."""

from functools import lru_cache
from typing import Any

import numpy as np

from .._options import Array, check_choice, check_positive, check_power
from ..base.two_stage import Target, TwoStageEstimator
from ..distributions.max_deviation import RULES, MaxDeviation
from ..distributions.power import least_favourable_power, solve_effect
from ..exceptions import OptionError
from ..samples.sample import Sample
from ..samples.weighting import Weighted
from .stein_results import HANOMResults, outside
from .two_way import TwoWayResults


@lru_cache(maxsize=64)
def _design(k: int, n0: int, alpha: float, power: float | None, w: float | None) -> tuple[float, float, float]:
    """The critical value, and both w and the power from whichever is given."""
    df, scale = np.full(k, n0 - 1.0), np.ones(k)
    critical = float(MaxDeviation(df).isf(alpha))

    def power_at(effect: float) -> float:
        return least_favourable_power(df, scale, critical, effect)

    if w is None:
        w = solve_effect(power_at, check_power(power), 2 * critical)
    return critical, w, power_at(w)


class TwoStageHANOM(TwoStageEstimator[Any]):
    """Two-stage heteroscedastic analysis of means, for one factor or two.

    Call `plan` on a first stage of ``n0`` observations a group, collect what it asks for, and call
    `fit` on all the data. Level and power then hold whatever the variances.

    Parameters
    ----------
    y, groups, alpha, missing
        As in `SingleStageHANOM`.
    n0 : int
        The first stage's size: the first ``n0`` rows of each group. `plan` can infer it.
    delta : float
        The difference between two means that is to be detected, in the response's units.
    power : float
        The least chance of detecting it. With two factors, on the chart of all cells.
    w : float, optional
        The design constant; it overrides ``power``.
    critical_rule : {"exact", "published"}
        With two factors, the exact or the paper's tests of interaction and main effects. With one
        factor the paper's rule is the exact one.

    Examples
    --------
    >>> import hanomstats as hs
    >>> first = hs.datasets.load("fungicide_stage1")
    >>> plan = hs.TwoStageHANOM(alpha=0.1, delta=2**0.5, power=0.85).plan(first.destroyed, first.solvent)
    >>> print(f"{plan.w:.3f}", plan.nobs.tolist())
    4.963 [26, 40, 73, 16]
    """

    _name, _sign = "Two-stage HANOM", 1
    _factor_counts = (1, 2)

    def __init__(
        self,
        y: Any = None,
        groups: Any = None,
        *,
        alpha: float = 0.05,
        missing: str = "drop",
        n0: int | None = None,
        delta: float | None = None,
        power: float | None = 0.8,
        w: float | None = None,
        critical_rule: str = "exact",
    ) -> None:
        super().__init__(y, groups, alpha=alpha, missing=missing)
        self.n0, self.delta, self.power, self.w, self.critical_rule = n0, delta, power, w, critical_rule

    def _target(self, k: int, n0: int) -> Target:
        check_choice("critical_rule", self.critical_rule, RULES)
        if self.delta is None:
            raise OptionError("Give delta=, the difference between two means that you want to detect.")
        delta = check_positive("delta", self.delta)
        goal = (check_power(self.power), None) if self.w is None else (None, check_positive("w", self.w))
        critical, w, power = _design(k, n0, self.alpha, *goal)
        design = f"detects delta = {delta:g} with power {power:.3f} at alpha = {self.alpha:g} (w = {w:.4f})"
        return Target(delta / w, critical, {"Design": design}, w)

    def _decide(self, weighted: Weighted, target: Target) -> Array:
        return outside(weighted, target.critical_value)

    def _fit(self, sample: Sample) -> HANOMResults | TwoWayResults:
        fields = self._prepare(sample)
        if sample.labels.nlevels == 2:
            return TwoWayResults._of(fields, self.critical_rule)
        return HANOMResults._of(fields, MaxDeviation(fields["_weighted"].split.initial.n - 1))
