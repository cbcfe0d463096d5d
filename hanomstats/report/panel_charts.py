"""Figures of several panels, for crossed factors."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from . import axes, numbers
from .decision_chart import decision_chart
from .records import ChartRecord

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_ROW_HEIGHT, _PANEL_WIDTH = 3.4, 11 / 3  # inches


def interaction_plot(cells: ChartRecord, pvalue: float, ax: Axes | None) -> Figure:
    """The cells' points along the factor with the most levels, with a line for each level of the others."""
    index = cells.frame.index
    along = max(range(index.nlevels), key=lambda i: (index.levshape[i], i))
    others = [level for i, level in enumerate(index.levels) if i != along]
    rows = pd.MultiIndex.from_product(others).to_flat_index() if len(others) > 1 else others[0]
    grid = np.moveaxis(cells.frame[cells.quantity.column].to_numpy().reshape(index.levshape), along, -1)
    names = ", ".join(str(level.name) for level in others)
    means = pd.DataFrame(grid.reshape(len(rows), -1), rows.rename(names), index.levels[along])
    figure, ax = axes.figure_and_axes(ax, *axes.size_for(means.columns))
    lines = [
        ax.plot(row, marker=axes.MARKERS[i % 8], linestyle=axes.DASHES[i % 4])[0]
        for i, row in enumerate(means.to_numpy())
    ]
    axes.group_ticks(ax, means.columns)
    title = f"{'Interaction' if index.nlevels == 2 else 'Three-way interaction'}, {numbers.p_phrase(pvalue)}"
    axes.decorate(ax, title, str(means.columns.name), cells.quantity.name.capitalize())
    axes.side_legend(ax, lines, means.index)
    return figure


def overview(
    cells: ChartRecord, main_effects: list[ChartRecord], interactions: list[ChartRecord], pvalue: float
) -> Figure:
    """The cell means as lines and the main effects, then the interactions, above the chart of all cells."""
    width, height = axes.size_for(cells.frame.index)
    partial = [chart for chart in interactions if len(chart.frame) < len(cells.frame)]
    rows = [row for row in (partial, interactions[len(partial) :]) if row]
    heights = [_ROW_HEIGHT, *(max(axes.size_for(chart.frame.index)[1] for chart in row) - 1 for row in rows), height]
    figure = axes.new_figure(max(width, _PANEL_WIDTH * (1 + len(main_effects))), sum(heights))
    top, *middle, bottom = figure.subfigures(len(heights), height_ratios=heights, squeeze=False).flat
    first, *others = top.subplots(1, 1 + len(main_effects))
    interaction_plot(cells, pvalue, first)
    for part, row in zip(middle, rows, strict=True):
        others.extend(part.subplots(1, len(row), squeeze=False).flat)
    for chart, panel in zip([*main_effects, *interactions], others, strict=True):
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
