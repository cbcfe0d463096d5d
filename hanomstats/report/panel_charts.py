"""Figures of several panels, for crossed factors."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from . import axes, numbers
from .decision_chart import decision_chart
from .records import ChartRecord

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_ROW_HEIGHT = 3.4  # inches


def interaction_plot(cells: ChartRecord, pvalue: float, ax: Axes | None) -> Figure:
    """The cells' points, with a line for each level of the factor that has fewer."""
    index = cells.frame.index
    means = pd.DataFrame(cells.frame[cells.quantity.column].to_numpy().reshape(index.levshape), *index.levels)
    means = means if len(means) <= len(means.columns) else means.T
    figure, ax = axes.figure_and_axes(ax, *axes.size_for(means.columns))
    lines = [
        ax.plot(row, marker=axes.MARKERS[i % 8], linestyle=axes.DASHES[i % 4])[0]
        for i, row in enumerate(means.to_numpy())
    ]
    axes.group_ticks(ax, means.columns)
    title = f"Interaction, {numbers.p_phrase(pvalue)}"
    axes.decorate(ax, title, str(means.columns.name), cells.quantity.name.capitalize())
    axes.side_legend(ax, lines, means.index)
    return figure


def two_way_overview(cells: ChartRecord, main_effects: list[ChartRecord], pvalue: float) -> Figure:
    """The interaction and both main effects, above the chart of all cells."""
    width, height = axes.size_for(cells.frame.index)
    figure = axes.new_figure(max(width, 11), height + _ROW_HEIGHT)
    top, bottom = figure.subfigures(2, height_ratios=[_ROW_HEIGHT, height], squeeze=False).flat
    first, *others = top.subplots(1, 3)
    interaction_plot(cells, pvalue, first)
    for chart, panel in zip(main_effects, others, strict=True):
        decision_chart(chart, panel, chart.heading.method, legend=False)
    decision_chart(cells, bottom.subplots(), "All cells")
    figure.suptitle(f"{cells.heading.method}, α = {cells.heading.alpha:g}")
    return figure


def side_by_side(charts: list[ChartRecord], method: str) -> Figure:
    """Charts on one scale, with one legend."""
    columns = len(charts) if len(charts) <= 4 else 3
    rows = -(-len(charts) // columns)
    figure = axes.new_figure(3.6 * columns, _ROW_HEIGHT * rows)
    for i, chart in enumerate(charts):
        panel = figure.add_subplot(rows, columns, i + 1, sharey=figure.axes[0] if i else None)
        decision_chart(chart, panel, axes.shorten(chart.heading.method, 40), legend=False)
    keys = {text: key for ax in figure.axes for key, text in zip(*ax.get_legend_handles_labels(), strict=True)}
    figure.legend(keys.values(), list(keys), loc="outside lower center", ncols=5, frameon=False)
    figure.suptitle(f"{method}, α = {charts[0].heading.alpha:g} in each panel")
    return figure
