"""What the results of the one-way tests build on."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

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
