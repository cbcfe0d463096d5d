"""What all results share, and what families of simultaneous comparisons share beyond that."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol

import numpy as np
import pandas as pd

from .._options import Array, check_alpha
from ..distributions.studentized import StudentizedMax
from ..report import numbers
from ..samples.sample import Sample
from .diagnostics import Diagnostics


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Results(ABC):
    """Immutable results. Every Series and frame handed out is a fresh copy."""

    method: str
    alpha: float
    _sample: Sample
    _facts: Mapping[str, str] = field(default_factory=dict)
    _notes: tuple[str, ...] = ()

    @property
    @abstractmethod
    def statistic(self) -> float:
        """The overall test's statistic."""

    @property
    @abstractmethod
    def pvalue(self) -> float:
        """The overall test's p-value."""

    @property
    def nobs(self) -> pd.Series:
        """Observations used, by group."""
        return pd.Series(self._sample.n, self._sample.labels.copy(), name="nobs", copy=True)

    @property
    def nobs_total(self) -> int:
        """Observations used."""
        return int(self._sample.n.sum())

    @property
    def n_missing(self) -> int:
        """Rows dropped for a missing response or label."""
        return self._sample.n_missing

    def diagnostics(self) -> Diagnostics:
        """Descriptive statistics, and checks of normality and equal variances. Needs raw data."""
        return Diagnostics.of(self._sample)

    def _data_facts(self) -> dict[str, str]:
        sample = self._sample
        noun = "groups" if sample.labels.nlevels == 1 else "cells"
        dropped = f"; {self.n_missing:,} dropped as missing" if self.n_missing else ""
        source = sample.response if sample.values is not None else "summaries"
        return {
            "Data": f"{source} by {' and '.join(sample.factors)}",
            "Observations": f"{self.nobs_total:,} in {sample.k} {noun}{dropped}",
        }

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.method}, statistic={self.statistic:.6g}, pvalue={self.pvalue:.4g}>"


class Reference(Protocol):
    """The law against which standardised comparisons are judged."""

    @property
    def resolution(self) -> float: ...
    def sf(self, x: Any) -> Any: ...
    def isf(self, p: float) -> Any: ...


@dataclass(frozen=True)
class AtDf:
    """A studentized law at one df, or at each comparison's own."""

    law: StudentizedMax
    df: Array | float

    @property
    def resolution(self) -> float:
        return self.law.resolution

    def sf(self, x: Any) -> Any:
        return self.law.sf(x, self.df)

    def isf(self, p: float) -> Any:
        return self.law.isf(p, self.df)


def evidence(t: Array, alternative: str) -> Array:
    """The statistics turned so that large values speak for the alternative."""
    return np.abs(t) if alternative == "two-sided" else t if alternative == "greater" else -t


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SimultaneousResults(Results):
    """Deviations (from a centre or a control), judged together against one law."""

    alternative: str = "two-sided"
    _labels: pd.Index
    _deviation: Array  # in working units, as is the next
    _se: Array
    _law: Reference
    _critical: Any = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "_critical", self._law.isf(self.alpha))

    def _series(self, values: Any, name: str) -> pd.Series:
        return pd.Series(values, self._labels.copy(), name=name, copy=True)

    def _frame(self, columns: Mapping[str, Any]) -> pd.DataFrame:
        return pd.DataFrame(dict(columns), self._labels.copy(), copy=True)

    @property
    def _t(self) -> Array:
        return self._deviation / self._se

    @property
    def _reject(self) -> Array:
        return evidence(self._t, self.alternative) > self._critical

    @cached_property
    def _pvalues(self) -> Array:
        return np.maximum(self._law.sf(evidence(self._t, self.alternative)), self._law.resolution)

    @property
    def statistic(self) -> float:
        """The most extreme standardised deviation, in the direction of the alternative."""
        largest = float(evidence(self._t, self.alternative).max())
        return -largest if self.alternative == "less" else largest

    @cached_property
    def pvalue(self) -> float:
        """The overall p-value: the smallest adjusted one. Below 1e-8, that upper bound."""
        if np.ndim(self._critical) or len(self._labels) <= 30:
            return float(self._pvalues.min())
        # With many groups the other p-values are costly, and may never be asked for.
        return max(float(self._law.sf(evidence(self._t, self.alternative).max())), self._law.resolution)

    @property
    def tvalues(self) -> pd.Series:
        """The standardised deviations."""
        return self._series(self._t, "statistic")

    @property
    def pvalues(self) -> pd.Series:
        """P-values adjusted for all the comparisons."""
        return self._series(self._pvalues, "pvalue")

    @property
    def reject(self) -> pd.Series:
        """The decision for each comparison."""
        return self._series(self._reject, "reject")

    @property
    def critical_value(self) -> float | pd.Series:
        """The critical value; a Series where each comparison has its own df."""
        return self._series(self._critical, "critical_value") if np.ndim(self._critical) else float(self._critical)

    def _critical_at(self, alpha: float | None) -> Any:
        return self._critical if alpha is None else self._law.isf(check_alpha(alpha))

    def conf_int(self, alpha: float | None = None) -> pd.DataFrame:
        """Simultaneous intervals for the deviations, at level ``alpha`` or else the fit's own."""
        half = self._critical_at(alpha) * self._se
        lower = -np.inf if self.alternative == "less" else self._sample.unit * (self._deviation - half)
        upper = np.inf if self.alternative == "greater" else self._sample.unit * (self._deviation + half)
        return self._frame({"lower": lower, "upper": upper})

    def _test_columns(self) -> dict[str, Any]:
        own = {"df": self._law.df, "critical_value": self._critical} if isinstance(self._law, AtDf) else {}
        return {"statistic": self._t, **(own if np.ndim(self._critical) else {})} | {
            "pvalue": self._pvalues,
            "reject": self._reject,
        }

    def _test_text(self, symbol: str = "t") -> dict[str, list[str]]:
        """The test columns of a summary table."""
        columns = self._test_columns()
        shown = {"statistic": (symbol, 3), "df": ("df", 2), "critical_value": ("crit.", 3)}
        text = {
            head: list(map(numbers.fixed(digits), columns[name]))
            for name, (head, digits) in shown.items()
            if name in columns
        }
        return text | {"adj. p": [numbers.pvalue(p, self._law.resolution) for p in self._pvalues]}

    def _name_sides(self, above: str, below: str) -> str:
        """Name the significant comparisons on each side; empty if there are none."""
        found = [(side, self._labels[self._reject & at]) for side, at in ((above, self._t > 0), (below, self._t < 0))]
        return "; ".join(
            f"{numbers.names(labels)} {'is' if len(labels) == 1 else 'are'} {side}"
            for side, labels in found
            if len(labels)
        )

    def _all_notes(self) -> list[str]:
        return list(self._notes)

    def _test_facts(self, symbol: str = "t") -> dict[str, str]:
        extreme = {"two-sided": f"largest |{symbol}|", "greater": "largest t", "less": "smallest t"}
        critical = "each comparison's own" if np.ndim(self._critical) else numbers.fixed(4)(self._critical)
        return {
            "Statistic": f"{numbers.fixed(4)(self.statistic)} ({extreme[self.alternative]})",
            "P-value": numbers.pvalue(self.pvalue, self._law.resolution),
            "Critical value": f"{critical} (alpha = {self.alpha:g})",
        }

    def _formatter(self, *values: Any) -> numbers.Formatter:
        """Digits for values in the data's units."""
        return numbers.to_scale(self._sample.unit * float(self._se.min()), np.concatenate(values, axis=None))
