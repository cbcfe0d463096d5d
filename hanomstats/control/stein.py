"""Exact comparisons with a control: single-stage (Wang 2022) and two-stage (Dudewicz and Dalal 1983)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .._options import Array, Seed, check_alternative, check_positive
from ..base import stein
from ..base.results import evidence
from ..base.sensitivity import SplitSensitivity, split_sensitivity
from ..base.two_stage import Target, TwoStageEstimator
from ..distributions import MaxDifference
from ..exceptions import OptionError
from ..samples.sample import Sample
from ..samples.weighting import MCC_SCHEMES, SingleStage, Weighted
from .choice import ControlFirst
from .results import ControlResults

if TYPE_CHECKING:
    from ..report.summary import Table


def _differences(weighted: Weighted) -> tuple[Array, Array]:
    mean = weighted.mean
    return mean[..., 1:] - mean[..., :1], weighted.se[..., 1:]


def _significant(weighted: Weighted, alternative: str, critical: float) -> Array:
    return evidence(np.divide(*_differences(weighted)), check_alternative(alternative)) > critical


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SteinControlResults(ControlResults):
    """`ControlResults` on weighted means. It adds `split_sensitivity`, and ``seed``, that of a random split.

    Examples
    --------
    >>> import hanomstats as hs
    >>> results = hs.SingleStageMCC.from_formula("destroyed ~ solvent", hs.datasets.load("solvents")).fit()
    >>> results.split_sensitivity().group_reject_rates.index.tolist()
    ['Solvent 2', 'Solvent 3', 'Solvent 4']
    """

    seed: int | None = None
    _weighted: Weighted
    _scheme: SingleStage | None = None

    @classmethod
    def _of(cls, fields: dict[str, Any], law: MaxDifference, alternative: str) -> SteinControlResults:
        sample, weighted = fields["_sample"], fields["_weighted"]
        deviation, se = _differences(weighted)
        return cls(
            **fields,
            alternative=check_alternative(alternative),
            _labels=sample.labels[1:],
            _columns=weighted.columns(sample),
            _deviation=deviation,
            _se=se,
            _law=law,
        )

    def _group_table(self) -> Table:
        return stein.weights_table(self._sample, self._weighted, self._scheme is None, with_result=True)

    def _all_notes(self) -> list[str]:
        if self._scheme is None:
            return list(self._notes)
        normal = np.sqrt(2) * stein.normal_critical(self.alpha, len(self._labels))
        return [
            *self._notes,
            *stein.width_notes(self._sample, self._weighted, self._critical, normal, "WelchMCC"),
        ]

    def split_sensitivity(self, n_splits: int = 1000, rng: Seed = None) -> SplitSensitivity:
        """Refit over random row orders, and report how often the test and each comparison reject."""
        scheme = stein.require_single_stage(self._scheme)

        def decide(weighted: Weighted) -> Array:
            return _significant(weighted, self.alternative, self._critical)

        return split_sensitivity(self._sample, scheme, decide, self._labels, n_splits, rng)


class _SingleStageControl(ControlFirst, stein.SingleStageEstimator[SteinControlResults]):
    _welch = "WelchMCC"

    def __init__(
        self,
        y: Any = None,
        groups: Any = None,
        *,
        alpha: float = 0.05,
        missing: str = "drop",
        control: Any = None,
        alternative: str = "two-sided",
        split: str = "order",
        rng: Seed = None,
    ) -> None:
        super().__init__(y, groups, alpha=alpha, missing=missing)
        self.control, self.alternative, self.split, self.rng = control, alternative, split, rng

    def _law(self, sample: Sample) -> MaxDifference:
        return MaxDifference(*self._scheme.design(sample.n), alternative=self.alternative)

    def _fit(self, sample: Sample) -> SteinControlResults:
        check_alternative(self.alternative)
        return SteinControlResults._of(self._prepare(sample), self._law(sample), self.alternative)

    def _rejects(self, sample: Sample) -> Any:
        return _significant(self._weigh(sample)[0], self.alternative, self._law(sample).isf(self.alpha)).any(axis=-1)


class SingleStageMCC(_SingleStageControl):
    """Exact single-stage comparisons with a control under unequal variances.

    All intervals have one width. Every group needs 3 observations.

    Parameters
    ----------
    y, groups, alpha, missing, split, rng
        As in `SingleStageHANOM`; ``alpha`` is the family-wise error rate.
    control : label, optional
        The control group; by default the first.
    alternative : {"two-sided", "greater", "less"}
        How the treatments' means are to differ from the control's. ``"larger"`` and ``"smaller"`` work too.

    Examples
    --------
    >>> import hanomstats as hs
    >>> table = hs.datasets.load("mutagenicity_summary")
    >>> results = hs.SingleStageMCC.from_stats(table, alternative="greater").fit()
    >>> print(f"{results.critical_value:.6f}", results.reject.tolist())
    4.866465 [False, False, True, True]
    """

    _name, _scheme = "Single-stage MCC", MCC_SCHEMES["single-stage"]


class ModifiedSingleStageMCC(_SingleStageControl):
    """Modified single-stage comparisons with a control: a larger treatment has a narrower interval.

    The parameters are those of `SingleStageMCC`.

    Examples
    --------
    >>> import hanomstats as hs
    >>> results = hs.ModifiedSingleStageMCC.from_stats(hs.datasets.load("mutagenicity_summary")).fit()
    >>> print(f"{results.critical_value:.6f}")
    5.854398
    """

    _name, _scheme = "Modified single-stage MCC", MCC_SCHEMES["modified"]


class TwoStageMCC(ControlFirst, TwoStageEstimator[SteinControlResults]):
    """Two-stage comparisons with a control, whose intervals have a width chosen in advance.

    Call `plan` on the first stage, collect what it asks for, and call `fit` on all the data.

    Parameters
    ----------
    y, groups, alpha, missing, control, alternative
        As in `SingleStageMCC`.
    n0 : int
        The first stage's size: the first ``n0`` rows of each group. `plan` can infer it.
    half_width : float
        The distance from each estimate to its limit, in the response's units.

    Examples
    --------
    >>> import hanomstats as hs
    >>> first = hs.datasets.load("fungicide_stage1")
    >>> hs.TwoStageMCC(half_width=1.5).plan(first.destroyed, first.solvent).additional.tolist()
    [1, 4, 21, 1]
    """

    _name, _sign = "Two-stage MCC", -1

    def __init__(
        self,
        y: Any = None,
        groups: Any = None,
        *,
        alpha: float = 0.05,
        missing: str = "drop",
        control: Any = None,
        alternative: str = "two-sided",
        n0: int | None = None,
        half_width: float | None = None,
    ) -> None:
        super().__init__(y, groups, alpha=alpha, missing=missing)
        self.control, self.alternative, self.n0, self.half_width = control, alternative, n0, half_width

    def _law(self, k: int, n0: int) -> MaxDifference:
        return MaxDifference(np.full(k, n0 - 1), alternative=self.alternative)

    def _target(self, k: int, n0: int) -> Target:
        if self.half_width is None:
            raise OptionError("Give half_width=, the wanted distance from an estimate to its limit.")
        half_width, critical = (
            check_positive("half_width", self.half_width),
            float(self._law(k, n0).isf(self.alpha)),
        )
        if critical < 1e-6:
            raise OptionError(f"alpha={self.alpha:g} gives one-sided intervals no width; take a smaller alpha.")
        design = f"half-width {half_width:g} at alpha = {self.alpha:g}, {check_alternative(self.alternative)}"
        return Target(half_width / critical, critical, {"Design": design})

    def _decide(self, weighted: Weighted, target: Target) -> Array:
        return _significant(weighted, self.alternative, target.critical_value)

    def _fit(self, sample: Sample) -> SteinControlResults:
        fields = self._prepare(sample)
        law = self._law(sample.k, fields["_weighted"].split.initial.n[0])
        return SteinControlResults._of(fields, law, self.alternative)
