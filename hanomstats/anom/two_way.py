"""Two-way layouts of Stein-weighted cell means (Dudewicz and Nelson 2003, section 3)."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from .._options import DEFAULT_SEED, SMALLEST_P, Array, Seed, check_choice
from ..comparisons.estimates import Independent
from ..distributions import MaxDeviation
from ..distributions.simulated import DEFAULT_RUNS
from ..exceptions import OptionError
from ..messages import Option
from ..report import numbers, panel_charts
from ..report.decision_chart import decision_chart
from ..report.records import WEIGHTED_MEAN, TwoWayRecord
from ..stein.fit import SteinFit
from .chart import Chart, Points
from .results import ChartResults
from .stein_results import HANOMResults, against_center, simulated_anova, stein_chart

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from statsmodels.iolib.summary import Summary


def sums_of_squares(cells: Array, shape: tuple[int, int]) -> Array:
    """The sums of squares of rows, columns and interaction; the last axis holds the cells, row by row."""
    x = cells.reshape(*cells.shape[:-1], *shape)
    x = x - x.mean(axis=(-2, -1), keepdims=True)
    rows, columns = x.mean(axis=-1, keepdims=True), x.mean(axis=-2, keepdims=True)
    parts = rows * np.sqrt(shape[1]), columns * np.sqrt(shape[0]), x - rows - columns
    return np.stack([(part**2).sum(axis=(-2, -1)) for part in parts], axis=-1)


class InteractionTest(NamedTuple):
    statistic: float
    pvalue: float
    pvalue_se: float
    reject: bool


def two_way_results(fit: SteinFit, method: str, alpha: float, rule: str) -> TwoWayResults:
    if rule == "published" and fit.df[0] < 3:  # the scaled chi-square needs a t variable with a variance
        raise OptionError(
            Option("critical_rule", "published"),
            f" needs initial parts of at least 4, and these have {fit.df[0] + 1}. Use ",
            Option("critical_rule", "exact"),
            ".",
        )
    return TwoWayResults(stein_chart(fit, method, alpha, MaxDeviation(fit.df)), fit, rule)


@dataclass(frozen=True, eq=False, repr=False)
class TwoWayResults(HANOMResults):
    """The results of a two-way HANOM.

    Attributes
    ----------
    interaction
        The interaction test: ``statistic``, ``pvalue``, ``pvalue_se`` and ``reject``. The results' own
        ``statistic`` and ``pvalue`` are this test's.
    main_effects : dict
        `ChartResults` by factor name.
    cells : HANOMResults
        The chart of all cells. ``params``, ``pvalues``, ``reject``, ``center``, ``decision_limits``,
        ``critical_value``, ``conf_int`` and ``summary_frame`` are its.

    Examples
    --------
    >>> import hanomstats as hs
    >>> table = hs.datasets.load("adhesion_summary")
    >>> results = hs.TwoStageHANOM.from_stats(table, n0=4, delta=5, w=14).fit()
    >>> print(f"{results.statistic:.2f} {results.main_effects['catalyst'].critical_value:.2f}")
    91.19 1.69
    """

    critical_rule: str

    @cached_property
    def cells(self) -> HANOMResults:
        return HANOMResults(self._chart, self._stein)

    @property
    def _factors(self) -> list[str]:
        return self._stein.sample.factors

    def _layout(self, axis: int) -> Array:
        """The cells' positions, with a row for each level of this factor."""
        return np.moveaxis(np.arange(len(self._labels)).reshape(self._labels.levshape), axis, 0)

    def _panel(self, axis: int, cells: Array, title: str) -> Chart:
        """The chart whose point i is the mean of the cells in row i of ``cells``."""
        (k, averaged), source, means = cells.shape, self._chart.points.columns, self._stein.weighted.estimates
        columns = {"n": source["n"][cells].sum(axis=1)}
        columns |= {name: source[name][cells].mean(axis=1) for name in ("mean", "weighted_mean")}
        points = Points(labels=self._labels.levels[axis], columns=columns, quantity=WEIGHTED_MEAN, details="none")
        # All cells have one variance and df, and the law accounts for the averaging.
        levels = Independent(means.value[cells].mean(axis=1), means.variance[:k], means.df[:k])
        law = MaxDeviation(levels.df, n_averaged=averaged if self.critical_rule == "exact" else 1)
        return Chart.of(replace(self._analysis, method=title, advice=tuple), against_center(levels, law), points)

    @cached_property
    def _main_effects(self) -> dict[str, Chart]:
        return {name: self._panel(i, self._layout(i), f"Main effect of {name}") for i, name in enumerate(self._factors)}

    @property
    def main_effects(self) -> dict[str, ChartResults]:
        return {name: ChartResults(chart) for name, chart in self._main_effects.items()}

    def _within(self, factor: str) -> dict[Any, Chart]:
        axis = self._factors.index(check_choice("factor", factor, self._factors))
        other = self._factors[1 - axis]
        return {
            level: self._panel(1 - axis, cells[:, None], f"{other} at {factor} = {numbers.label_text(level)}")
            for level, cells in zip(self._labels.levels[axis], self._layout(axis), strict=True)
        }

    def within(self, factor: str) -> dict[Any, ChartResults]:
        """For each level of ``factor``, the chart of the other factor there. Each chart has level alpha."""
        return {level: ChartResults(chart) for level, chart in self._within(factor).items()}

    def anova(self, n_sim: int = DEFAULT_RUNS, rng: Seed = None) -> pd.DataFrame:
        """The heteroscedastic ANOVA of Bishop and Dudewicz (1978): both main effects and the interaction.

        The columns are ``statistic``, ``pvalue``, ``pvalue_se`` and ``reject``. P-values are simulated,
        from a fixed seed unless ``rng`` is given; under the published rule they are scaled chi-square.
        """
        shape, df = self._labels.levshape, self._stein.df
        forms = partial(sums_of_squares, shape=shape)
        observed = forms(self._tested.t)
        if self.critical_rule == "exact":
            columns = simulated_anova(forms, observed, df, n_sim, rng)
        else:
            rows, cols = (size - 1 for size in shape)
            p = special.chdtrc([rows, cols, rows * cols], observed * (df[0] - 2) / df[0])
            columns = {"statistic": observed, "pvalue": np.maximum(p, SMALLEST_P), "pvalue_se": np.zeros(3)}
        index = pd.Index([*self._factors, ":".join(self._factors)], name="effect")
        return pd.DataFrame(columns | {"reject": columns["pvalue"] < self.alpha}, index)

    @cached_property
    def interaction(self) -> InteractionTest:
        statistic, p, se, reject = self.anova().iloc[-1]
        return InteractionTest(float(statistic), float(p), float(se), bool(reject))

    @property
    def statistic(self) -> float:
        return self.interaction.statistic

    @property
    def pvalue(self) -> float:
        return self.interaction.pvalue

    def summary(self) -> Summary:
        """A statsmodels ``Summary``: print it, or call ``as_html``, ``as_latex`` or ``as_csv``."""
        from ..report.two_way_summary import two_way_summary

        record = TwoWayRecord(
            heading=self._analysis.heading(with_advice=True),
            critical_rule=self.critical_rule,
            statistic=self.statistic,
            pvalue=self.pvalue,
            pvalue_se=self.interaction.pvalue_se,
            simulated=(DEFAULT_RUNS, DEFAULT_SEED) if self.critical_rule == "exact" else None,
            main_effects=[chart.to_word() for chart in self._main_effects.values()],
            cells=self._chart.to_word(with_advice=False),
        )
        return two_way_summary(record)

    def plot(self, ax: Axes | None = None, *, which: str | None = None, within: str | None = None) -> Figure:
        """Draw the panels together, or one alone, and return the Figure.

        Parameters
        ----------
        ax : Axes, optional
            Where to draw one panel; by default that of all cells.
        which : str, optional
            ``"cells"``, ``"interaction"``, or a factor's name for its main effect.
        within : str, optional
            A factor's name: draws, for each of its levels, the chart of the other factor.
        """
        if within is not None:
            if ax is not None or which is not None:
                raise OptionError(
                    Option("within"), " draws several panels; for one, use results.within(factor)[level].plot(ax)."
                )
            return panel_charts.side_by_side([chart.to_draw() for chart in self._within(within).values()], self.method)
        cells = self._chart.to_draw()
        if which is None and ax is None:
            effects = [chart.to_draw() for chart in self._main_effects.values()]
            return panel_charts.two_way_overview(cells, effects, self.pvalue)
        which = check_choice("which", which or "cells", ["cells", "interaction", *self._factors])
        if which in self._factors:
            return decision_chart(self._main_effects[which].to_draw(), ax)
        return decision_chart(cells, ax) if which == "cells" else panel_charts.interaction_plot(cells, self.pvalue, ax)
