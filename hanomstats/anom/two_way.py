"""Two-way layouts of Stein-weighted cell means (Dudewicz and Nelson 2003, section 3)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from .._options import DEFAULT_SEED, SMALLEST_P, Array, Seed, check_choice
from ..base.results import Results
from ..base.sensitivity import SplitSensitivity
from ..distributions import MaxDeviation
from ..distributions.simulated import DEFAULT_RUNS
from ..exceptions import OptionError
from ..report import axes, numbers
from ..report.decision_chart import interaction_plot
from .results import ChartResults
from .stein_results import HANOMResults, chart_fields, simulated_anova

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from statsmodels.iolib.summary import Summary

    from ..report.summary import Table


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


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class _Panel(ChartResults):
    """A chart of one factor: its main effect, or its levels within a level of the other."""

    _point: ClassVar[str] = "weighted_mean"

    @property
    def nobs(self) -> pd.Series:
        return self._series(self._columns["n"], "nobs")

    @property
    def nobs_total(self) -> int:
        return int(self._columns["n"].sum())

    def _data_facts(self) -> dict[str, str]:
        return super()._data_facts() | {"Observations": f"{self.nobs_total:,} at {len(self._labels)} levels"}

    def _group_tables(self) -> list[Table]:
        return []


def _of_cells(name: str) -> Any:
    return property(lambda self: getattr(self.cells, name), doc=f"``{name}`` of the chart of all cells.")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class TwoWayResults(Results):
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

    cells: HANOMResults
    critical_rule: str

    params, tvalues, pvalues, reject = (_of_cells(name) for name in ("params", "tvalues", "pvalues", "reject"))
    center, decision_limits = _of_cells("center"), _of_cells("decision_limits")
    critical_value, seed = _of_cells("critical_value"), _of_cells("seed")

    @classmethod
    def _of(cls, fields: dict[str, Any], rule: str) -> TwoWayResults:
        df = fields["_weighted"].split.initial.n - 1
        if rule == "published" and df[0] < 3:
            raise OptionError(
                f'critical_rule="published" needs initial parts of at least 4, and these have {df[0] + 1}. '
                'Use critical_rule="exact".'
            )
        common = {name: fields[name] for name in ("method", "alpha", "_sample", "_facts", "_notes")}
        return cls(**common, cells=HANOMResults._of(fields, MaxDeviation(df)), critical_rule=rule)

    @property
    def _shape(self) -> tuple[int, int]:
        return self._sample.labels.levshape

    @property
    def _df(self) -> int:
        return int(self.cells._columns["n0"][0]) - 1

    def _axis(self, factor: str) -> int:
        return self._sample.factors.index(check_choice("factor", factor, self._sample.factors))

    def _panel(self, axis: int, cells: Array, title: str) -> ChartResults:
        """The chart whose point i is the mean of the cells in row i of ``cells``."""
        source, (k, averaged) = self.cells, cells.shape
        columns = {name: source._columns[name][cells].mean(axis=1) for name in ("mean", "weighted_mean")}
        exact = self.critical_rule == "exact"
        return _Panel(
            method=title,
            alpha=self.alpha,
            _sample=self._sample,
            _facts=self._facts,
            _notes=self._notes,
            _labels=self._sample.labels.levels[axis],
            _columns={"n": self._sample.n[cells].sum(axis=1), **columns},
            _law=MaxDeviation(np.full(k, self._df), n_averaged=averaged if exact else 1),
            **chart_fields(source._weighted.mean[cells].mean(axis=1), source._se[:k]),
        )

    def _layout(self, axis: int) -> Array:
        return np.moveaxis(np.arange(self._sample.k).reshape(self._shape), axis, 0)

    @cached_property
    def _main_effects(self) -> list[ChartResults]:
        return [
            self._panel(i, self._layout(i), f"Main effect of {name}") for i, name in enumerate(self._sample.factors)
        ]

    @property
    def main_effects(self) -> dict[str, ChartResults]:
        return dict(zip(self._sample.factors, self._main_effects, strict=True))

    def within(self, factor: str) -> dict[Any, ChartResults]:
        """For each level of ``factor``, the chart of the other factor there. Each chart has level alpha."""
        axis = self._axis(factor)
        other = self._sample.factors[1 - axis]
        return {
            level: self._panel(1 - axis, cells[:, None], f"{other} at {factor} = {numbers.label_text(level)}")
            for level, cells in zip(self._sample.labels.levels[axis], self._layout(axis), strict=True)
        }

    def anova(self, n_sim: int = DEFAULT_RUNS, rng: Seed = None) -> pd.DataFrame:
        """The heteroscedastic ANOVA of Bishop and Dudewicz (1978): both main effects and the interaction.

        The columns are ``statistic``, ``pvalue``, ``pvalue_se`` and ``reject``. P-values are simulated,
        from a fixed seed unless ``rng`` is given; under the published rule they are scaled chi-square.
        """
        forms = partial(sums_of_squares, shape=self._shape)
        observed = forms(self.cells._t)
        if self.critical_rule == "exact":
            columns = simulated_anova(forms, observed, np.full(self._sample.k, self._df), n_sim, rng)
        else:
            rows, cols = (size - 1 for size in self._shape)
            p = special.chdtrc([rows, cols, rows * cols], observed * (self._df - 2) / self._df)
            columns = {"statistic": observed, "pvalue": np.maximum(p, SMALLEST_P), "pvalue_se": np.zeros(3)}
        index = pd.Index([*self._sample.factors, ":".join(self._sample.factors)], name="effect")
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

    def conf_int(self, alpha: float | None = None) -> pd.DataFrame:
        """Simultaneous intervals for the cells' deviations from the centre."""
        return self.cells.conf_int(alpha)

    def summary_frame(self) -> pd.DataFrame:
        """One row a cell, unrounded."""
        return self.cells.summary_frame()

    def split_sensitivity(self, n_splits: int = 1000, rng: Seed = None) -> SplitSensitivity:
        """How often the chart of all cells rejects over random row orders."""
        return self.cells.split_sensitivity(n_splits, rng)

    def _conclusion(self) -> str:
        first, second = self._sample.factors
        start = f"At alpha = {self.alpha:g} {first} and {second}"
        if self.interaction.reject:
            found = self.cells._finding() or "none is outside the limits"
            return (
                f"{start} interact ({numbers.p_phrase(self.pvalue)}). Read the chart of all cells, or one "
                f"factor within each level of the other (within({first!r})), not the main effects. "
                f"Of the cells, {found}."
            )
        found = " ".join(
            f"For {name}, {chart._finding() or 'no level is outside the limits'}."
            for name, chart in self.main_effects.items()
        )
        return f"{start} show no interaction ({numbers.p_phrase(self.pvalue)}). Read the main effects. {found}"

    def summary(self) -> Summary:
        """A statsmodels ``Summary``: print it, or call ``as_html``, ``as_latex`` or ``as_csv``."""
        from ..report.summary import Report

        test, exact = self.interaction, self.critical_rule == "exact"
        source = f"standard error {test.pvalue_se:.1g}; {DEFAULT_RUNS:,} runs, seed {DEFAULT_SEED}"
        facts = {
            **self._data_facts(),
            "Hypothesis": "no interaction; then equal means for each factor",
            "Method": self.method,
            **self._facts,
            "Critical rule": self.critical_rule,
            "Interaction": f"statistic {numbers.fixed(4)(test.statistic)}",
            "P-value": f"{numbers.pvalue(test.pvalue)} ({source if exact else 'scaled chi-square'})",
            "Centre": self.cells._text()(self.center),
        }
        charts = [*((chart.method, chart) for chart in self._main_effects), ("All cells", self.cells)]
        tables = self.cells._group_tables() + [
            chart._decision_table(
                f"{title}: critical value {numbers.fixed(4)(chart._critical)}, "
                + numbers.p_phrase(chart.pvalue, chart._law.resolution)
            )
            for title, chart in charts
        ]
        rules = (
            "The published rules (Dudewicz and Nelson 2003) are far from their nominal levels: liberal for the "
            "interaction and conservative for main effects. "
        ) + ('critical_rule="published" gives them.' if exact else 'Prefer critical_rule="exact".')
        notes = [*self.cells._all_notes(), "Each chart has its own level alpha.", rules]
        return Report("Two-way analysis of means", facts, tables, self._conclusion(), notes)

    def _plot_interaction(self, ax: Axes | None) -> Figure:
        means = pd.DataFrame(self.params.to_numpy().reshape(self._shape), *self._sample.labels.levels)
        means = means if self._shape[0] <= self._shape[1] else means.T
        return interaction_plot(means, ax, f"Interaction, {numbers.p_phrase(self.pvalue)}", "Weighted mean")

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
                raise OptionError("within= draws several panels; for one, use results.within(factor)[level].plot(ax).")
            return self._plot_within(within)
        if which is not None or ax is not None:
            panels = {"cells": self.cells.plot, "interaction": self._plot_interaction}
            panels |= {name: chart.plot for name, chart in self.main_effects.items()}
            return panels[check_choice("which", which or "cells", panels)](ax)
        width, height = axes.size_for(self._sample.labels)
        figure = axes.new_figure(max(width, 11), height + 3.4)
        top, bottom = figure.subfigures(2, height_ratios=[3.4, height], squeeze=False).flat
        first, second, third = top.subplots(1, 3)
        self._plot_interaction(first)
        for chart, panel in zip(self._main_effects, (second, third), strict=True):
            chart._draw(panel, chart.method, legend=False)
        self.cells._draw(bottom.subplots(), "All cells")
        figure.suptitle(f"{self.method}, α = {self.alpha:g}")
        return figure

    def _plot_within(self, factor: str) -> Figure:
        charts = list(self.within(factor).values())
        columns = len(charts) if len(charts) <= 4 else 3
        rows = -(-len(charts) // columns)
        figure = axes.new_figure(3.6 * columns, 3.4 * rows)
        for i, chart in enumerate(charts):
            panel = figure.add_subplot(rows, columns, i + 1, sharey=figure.axes[0] if i else None)
            chart._draw(panel, axes.shorten(chart.method, 40), legend=False)
        keys = {text: key for ax in figure.axes for key, text in zip(*ax.get_legend_handles_labels(), strict=True)}
        figure.legend(keys.values(), list(keys), loc="outside lower center", ncols=5, frameon=False)
        figure.suptitle(f"{self.method}, α = {self.alpha:g} in each panel")
        return figure
