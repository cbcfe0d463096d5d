"""Results that are a chart: points, a centre line and decision limits."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import pandas as pd

from .._options import Array
from ..base.results import SimultaneousResults
from ..report import numbers
from ..report.decision_chart import decision_chart

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from statsmodels.iolib.summary import Summary

    from ..report.summary import Table


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ChartResults(SimultaneousResults):
    """The results of an analysis of means.

    Attributes
    ----------
    statistic, pvalue : float
        The overall test that all means are equal.
    params, tvalues, pvalues, reject : Series
        By group: the estimated mean, its standardised deviation, adjusted p-value and decision.
    critical_value, center, decision_limits
        The chart's multiplier, its centre line, and a frame of ``lower`` and ``upper`` limits.
    nobs, nobs_total, n_missing
        Observations by group and in all, and rows dropped.

    Examples
    --------
    >>> import hanomstats as hs
    >>> results = hs.HANOM.from_formula("destroyed ~ solvent", hs.datasets.load("solvents")).fit()
    >>> results.reject.tolist()
    [False, False, True, False]
    """

    _center: float  # in working units
    _columns: Mapping[str, Array]  # what describes each group, in the data's units

    _point: ClassVar[str] = "mean"
    _quantity: ClassVar[str] = "means"
    _title: ClassVar[str] = "Analysis of means"
    _symbol: ClassVar[str] = "t"

    @property
    def center(self) -> float:
        """The centre line."""
        return float(self._sample.location(self._center))

    @property
    def params(self) -> pd.Series:
        """The points on the chart."""
        return self._series(self._columns[self._point], self._point)

    def _limits(self) -> dict[str, Array]:
        half = self._critical * self._se
        return {name: self._sample.location(self._center + side * half) for name, side in (("lower", -1), ("upper", 1))}

    @property
    def decision_limits(self) -> pd.DataFrame:
        """The ``lower`` and ``upper`` limit of each group."""
        return self._frame(self._limits())

    def summary_frame(self) -> pd.DataFrame:
        """One row a group, unrounded."""
        return self._frame({**self._columns, **self._limits(), **self._test_columns()})

    def _text(self) -> numbers.Formatter:
        return self._formatter(self._columns[self._point], *self._limits().values())

    def _decision_table(self, title: str = "") -> Table:
        from ..report.summary import table

        text = self._text()
        columns = {" ": [numbers.label_text(label) for label in self._labels]}
        columns[self._point.replace("_", " ")] = list(map(text, self._columns[self._point]))
        columns |= {side: list(map(text, limit)) for side, limit in self._limits().items()}
        flags = np.where(self._reject, np.where(self._t > 0, "above", "below"), "")
        return table(columns | self._test_text(self._symbol) | {"outside": flags.tolist()}, title)

    def _group_tables(self) -> list[Table]:
        from ..report.summary import groups_table

        return [groups_table(self._frame(self._columns))]

    def _finding(self) -> str:
        return self._name_sides("above the upper limit", "below the lower limit")

    def summary(self) -> Summary:
        """A statsmodels ``Summary``: print it, or call ``as_html``, ``as_latex`` or ``as_csv``."""
        from ..report.summary import Report

        facts = {
            **self._data_facts(),
            "Hypothesis": f"all {self._quantity} are equal, against any differing from the centre",
            "Method": self.method,
            **self._facts,
            **self._test_facts(self._symbol),
            "Centre": self._text()(self.center),
        }
        p = numbers.p_phrase(self.pvalue, self._law.resolution)
        conclusion = (
            f"At alpha = {self.alpha:g} the {self._quantity} differ ({p}): {self._finding()}."
            if self._reject.any()
            else f"At alpha = {self.alpha:g} no group is outside its limits, so the data do not show that the "
            f"{self._quantity} differ ({p})."
        )
        tables = [*self._group_tables(), self._decision_table()]
        return Report(self._title, facts, tables, conclusion, self._all_notes())

    def _draw(self, ax: Axes | None, title: str, legend: bool = True) -> Figure:
        columns: dict[str, Any] = {
            "value": self._columns[self._point],
            "reject": self._reject,
            **self._limits(),
        }
        if self._point == "weighted_mean":
            columns["plain"] = self._columns["mean"]
        point = self._point.replace("_", " ").capitalize()
        ylabel = f"{point} of {self._sample.response}" if self._sample.values is not None else point
        return decision_chart(self._frame(columns), self.center, ax, title, ylabel, point, legend)

    def plot(self, ax: Axes | None = None) -> Figure:
        """Draw the chart on ``ax`` or a new figure, and return the Figure."""
        return self._draw(ax, f"{self.method}, α = {self.alpha:g}")
