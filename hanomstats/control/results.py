"""Results of comparisons with a control."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .._options import Array
from ..base.results import SimultaneousResults
from ..report import numbers
from ..report.interval_chart import interval_chart

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from statsmodels.iolib.summary import Summary

    from ..report.summary import Table

_CLAIM = {"two-sided": "differing from it", "greater": "being greater", "less": "being less"}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ControlResults(SimultaneousResults):
    """The results of comparisons with a control.

    Attributes
    ----------
    statistic, pvalue : float
        The overall test that no treatment differs from the control.
    params, tvalues, pvalues, reject : Series
        By treatment: its difference from the control, t value, adjusted p-value and decision.
    control, alternative, critical_value
        The control's label, the alternative in SciPy's spelling, and the intervals' multiplier.
    nobs, nobs_total, n_missing
        Observations by group (the control first) and in all, and rows dropped.

    Examples
    --------
    >>> import hanomstats as hs
    >>> results = hs.WelchMCC.from_stats(hs.datasets.load("mutagenicity_summary"), alternative="greater").fit()
    >>> results.control, results.reject.tolist()
    ('Vehicle', [False, True, True, True])
    """

    _columns: Mapping[str, Array]  # what describes each group, the control first, in the data's units

    @property
    def control(self) -> Any:
        """The control's label."""
        return self._sample.labels[0]

    @property
    def params(self) -> pd.Series:
        """Each treatment's estimated mean less the control's."""
        return self._series(self._sample.unit * self._deviation, "difference")

    def group_frame(self) -> pd.DataFrame:
        """What the comparisons rest on, one row a group, the control first."""
        return pd.DataFrame(dict(self._columns), self._sample.labels.copy(), copy=True)

    def summary_frame(self) -> pd.DataFrame:
        """One row a treatment, unrounded."""
        own = {name: column[1:] for name, column in self._columns.items()}
        interval = {side: values.to_numpy() for side, values in self.conf_int().items()}
        difference = {"difference": self.params.to_numpy(), "se": self._sample.unit * self._se}
        return self._frame({**own, **difference, **interval, **self._test_columns()})

    def _row_names(self) -> list[str]:
        return [f"{numbers.label_text(label)} - {numbers.label_text(self.control)}" for label in self._labels]

    def _group_table(self) -> Table:
        from ..report.summary import groups_table

        return groups_table(self.group_frame())

    def _conclusion(self) -> str:
        control, p = numbers.label_text(self.control), numbers.p_phrase(self.pvalue, self._law.resolution)
        nothing = {"two-sided": "to differ from", "greater": "to be above", "less": "to be below"}[self.alternative]
        finding = (
            self._name_sides(f"above {control}", f"below {control}") or f"no treatment is shown {nothing} {control}"
        )
        return f"At alpha = {self.alpha:g}, {finding} ({p})."

    def summary(self) -> Summary:
        """A statsmodels ``Summary``: print it, or call ``as_html``, ``as_latex`` or ``as_csv``."""
        from ..report.summary import Report, table

        facts = {
            **self._data_facts(),
            "Control": numbers.label_text(self.control),
            "Hypothesis": f"every mean equals the control's, against any {_CLAIM[self.alternative]}",
            "Method": self.method,
            **self._facts,
            **self._test_facts(),
        }
        shown = self.summary_frame()[["difference", "lower", "upper"]]
        text = self._formatter(shown)
        columns = {" ": self._row_names()} | {name: list(map(text, shown[name])) for name in shown}
        columns |= self._test_text() | {"  ": np.where(self._reject, "*", "").tolist()}
        tables = [self._group_table(), table(columns, self._interval_title() + " (* leaves out 0)")]
        return Report("Comparisons with a control", facts, tables, self._conclusion(), self._all_notes())

    def _interval_title(self) -> str:
        kind = "intervals" if self.alternative == "two-sided" else "one-sided intervals"
        return f"Simultaneous {100 * (1 - self.alpha):.6g}% {kind}"

    def plot(self, ax: Axes | None = None) -> Figure:
        """Draw the intervals on ``ax`` or a new figure, and return the Figure."""
        frame = self.conf_int().assign(value=self.params.to_numpy(), reject=self._reject).set_axis(self._row_names())
        what = self._sample.response if self._sample.values is not None else "means"
        return interval_chart(frame, ax, f"{self.method}\n{self._interval_title()}", f"Difference in {what}")
