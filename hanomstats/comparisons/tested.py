"""One sample's contrasts, judged together against one law."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from .._options import Array, check_alpha
from ..report.records import OverallTest

_MOST_EAGER = 30  # contrasts; with more, the other p-values are costly, and may never be asked for


class Reference(Protocol):
    """The law against which standardised contrasts are judged.

    One that gives each contrast its own critical value also has ``df``, one a contrast. One whose
    p-values may be out by more than their ``resolution`` has ``error``, a bound on that. One
    that is simulated has ``runs``.
    """

    @property
    def resolution(self) -> float: ...
    def sf(self, x: Any) -> Any: ...
    def isf(self, p: float) -> Any: ...


@dataclass(frozen=True, eq=False)
class _Partial:
    """A law for those contrasts of a longer list that are ``defined``; the others get NaN."""

    law: Reference
    defined: Array

    def spread(self, values: Any) -> Any:
        if not np.ndim(values):
            return values
        out = np.full(len(self.defined), np.nan)
        out[self.defined] = values
        return out

    @property
    def resolution(self) -> float:
        return self.law.resolution

    @property
    def df(self) -> Any:
        return self.spread(getattr(self.law, "df", np.nan))

    @property
    def runs(self) -> int:
        return getattr(self.law, "runs", 0)

    def sf(self, x: Any) -> Any:
        return self.spread(self.law.sf(x[self.defined] if np.ndim(x) else x))

    def isf(self, p: float) -> Any:
        return self.spread(self.law.isf(p))


def evidence(t: Array, alternative: str) -> Array:
    """The statistics turned so that large values speak for the alternative."""
    return np.abs(t) if alternative == "two-sided" else t if alternative == "greater" else -t


@dataclass(frozen=True, eq=False)
class Tested:
    """``deviation`` and ``se`` are in working units, each ``unit`` of the data's. P-values wait until asked for."""

    deviation: Array
    se: Array
    reference: Reference
    alpha: float
    alternative: str = "two-sided"
    unit: float = 1.0
    critical: Any = field(init=False)  # a number, or one a contrast

    def __post_init__(self) -> None:
        object.__setattr__(self, "critical", self.reference.isf(self.alpha))

    def among(self, defined: Array, deviation: Array) -> "Tested":
        """These tests as the ``defined`` ones of a longer list of deviations, whose others have no standard error."""
        reference = _Partial(self.reference, defined)
        return replace(self, deviation=deviation, se=reference.spread(self.se), reference=reference)

    @property
    def t(self) -> Array:
        return self.deviation / self.se

    @property
    def evidence(self) -> Array:
        return evidence(self.t, self.alternative)

    @property
    def reject(self) -> Array:
        return self.evidence > self.critical

    @cached_property
    def pvalues(self) -> Array:
        return np.maximum(self.reference.sf(self.evidence), self.reference.resolution)

    @property
    def statistic(self) -> float:
        largest = float(np.nanmax(self.evidence))
        return -largest if self.alternative == "less" else largest

    @cached_property
    def pvalue(self) -> float:
        if np.ndim(self.critical) or len(self.se) <= _MOST_EAGER:
            return float(np.nanmin(self.pvalues))
        return max(float(self.reference.sf(np.nanmax(self.evidence))), self.reference.resolution)

    def critical_at(self, alpha: float | None) -> Any:
        return self.critical if alpha is None else self.reference.isf(check_alpha(alpha))

    def intervals(self, alpha: float | None = None) -> dict[str, Array]:
        """Simultaneous ``lower`` and ``upper`` bounds for the deviations, in the data's units."""
        half, open_end = self.critical_at(alpha) * self.se, self.se * np.inf
        return {
            "lower": self.unit * (self.deviation - (open_end if self.alternative == "less" else half)),
            "upper": self.unit * (self.deviation + (open_end if self.alternative == "greater" else half)),
        }

    def columns(self) -> dict[str, Array]:
        """The test's columns of a results table."""
        own = {"df": getattr(self.reference, "df", np.nan), "critical_value": self.critical}
        own = own if np.ndim(self.critical) else {}
        runs = getattr(self.reference, "runs", 0)
        noise = {"pvalue_se": np.sqrt(self.pvalues * (1 - self.pvalues) / runs)} if runs else {}
        return {"statistic": self.t, **own, "pvalue": self.pvalues, **noise, "reject": self.reject}

    def overall(self) -> OverallTest:
        return OverallTest(
            statistic=self.statistic,
            pvalue=self.pvalue,
            resolution=self.reference.resolution,
            error=getattr(self.reference, "error", 0.0),
            critical=None if np.ndim(self.critical) else float(self.critical),
            alternative=self.alternative,
            smallest_se=self.unit * float(np.nanmin(self.se)),
        )
