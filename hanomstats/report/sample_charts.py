"""Charts of the observations themselves."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy import special

from .._options import Array
from . import axes
from .numbers import label_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_POINTS = 500  # a group


def _thinned(size: int) -> Array:
    """Evenly spaced positions, both ends among them."""
    return np.linspace(0, size - 1, min(size, _MOST_POINTS)).round().astype(int)


def box_plot(parts: list[Array] | None, frame: pd.DataFrame, ax: Axes | None, response: str) -> Figure:
    """Boxes with the points and ``frame["mean"]``; without observations, means ± sd."""
    figure, ax = axes.figure_and_axes(ax, *axes.size_for(frame.index))
    x = np.arange(len(frame))
    if parts is None:
        ax.errorbar(x, frame["mean"], frame["sd"], fmt="none", color=axes.INK, capsize=5, label="± sd")
    else:
        line = {"color": axes.INK}
        ax.boxplot(
            parts, positions=x, widths=0.55, showfliers=False, manage_ticks=False,
            boxprops=line, whiskerprops=line, capprops=line, medianprops=line | {"linewidth": 2},
        )  # fmt: skip
        points = [np.sort(part)[_thinned(len(part))] for part in parts]
        # Steps of the golden ratio scatter the points evenly, and alike on every run.
        across = np.concatenate(
            [i + 0.36 * ((np.arange(len(p)) * 0.618 + 0.3) % 1 - 0.5) for i, p in enumerate(points)]
        )
        label = "Observations" + (f" ({_MOST_POINTS} quantiles at most)" if frame["n"].max() > _MOST_POINTS else "")
        ax.plot(across, np.concatenate(points), "o", color=axes.LIMIT, alpha=0.5, markersize=4, mew=0, label=label)
    ax.plot(x, frame["mean"], label="Mean", **axes.OUTSIDE)
    axes.group_ticks(ax, frame.index)
    axes.title_and_legend(ax, f"{response} by {frame.index.name}", str(frame.index.name), response)
    return figure


def quantile_plots(parts: list[Array], frame: pd.DataFrame, ax: Axes | None, response: str) -> Figure:
    """A normal quantile plot for each group: a panel each, or overlaid on ``ax`` or if they are many."""
    overlay = ax is not None or len(parts) > 24
    if overlay:
        figure, ax = axes.figure_and_axes(ax)
        panels = [ax] * len(parts)
    else:
        columns = len(parts) if len(parts) <= 4 else 3 if len(parts) <= 9 else 4
        rows = -(-len(parts) // columns)
        figure = axes.new_figure(2.6 * columns + 0.4, 2.4 * rows + 0.7)
        panels = [figure.add_subplot(rows, columns, i + 1) for i in range(len(parts))]
        figure.supxlabel("Normal quantile", fontsize="medium")
        figure.supylabel(axes.shorten(response, 30), fontsize="medium", parse_math=False)
    points = []
    for i, (panel, part, label) in enumerate(zip(panels, parts, frame.index, strict=True)):
        kept = _thinned(len(part))
        z = special.ndtri((kept + 0.625) / (len(part) + 0.25))  # Blom's positions
        color = f"C{i % 10}" if overlay else axes.INK
        points += panel.plot(z, np.sort(part)[kept], axes.MARKERS[i % 8 * overlay], color=color, markersize=4)
        panel.plot(z[[0, -1]], frame["mean"].iloc[i] + frame["sd"].iloc[i] * z[[0, -1]], color=color, lw=1, alpha=0.6)
        axes.decorate(panel, axes.shorten(label_text(label), 26), "", "")
    if overlay:
        axes.decorate(panels[0], "Normal quantile plots", "Normal quantile", response)
        if len(parts) <= 24:
            axes.side_legend(panels[0], points, frame.index)
    return figure


def rank_plot(ranks: list[Array], frame: pd.DataFrame, ax: Axes | None, response: str) -> Figure:
    """Each group's ranks in row order about the mean rank, under its ``share`` and ``contribution``.

    A contribution measures the share against the pooled share, which ties can move from a half.
    Where the test is undefined the contributions are NaN, and only the ranks are drawn.
    """
    figure, ax = axes.figure_and_axes(ax, *axes.size_for(frame.index))
    total = sum(map(len, ranks))
    middle = (total + 1) / 2
    points = [part[_thinned(len(part))] for part in ranks]
    x = np.concatenate([i + np.linspace(-0.33, 0.33, len(part)) * (len(part) > 1) for i, part in enumerate(points)])
    y = np.concatenate(points)
    ax.vlines(x, middle, y, color="0.8", linewidth=0.8)
    for where, marker, color, label in (
        (y > middle, "^", axes.ALERT, "Above"),
        (y < middle, "v", axes.INK, "Below"),
        (y == middle, "o", axes.FAINT, "At the mean"),
    ):
        if where.any():
            ax.plot(x[where], y[where], marker, color=color, markersize=5, label=label)
    ax.axhline(middle, color="0.25", linewidth=1, label="Mean rank")
    crowded, tested = len(frame) > 8, frame["contribution"].notna().all()
    labelled = tested and len(frame) <= 80
    for i, (share, contribution) in enumerate(frame[["share", "contribution"]].to_numpy() if labelled else ()):
        text = (", " if crowded else "\n").join([f"π = {share:.2f}", f"χ² = {contribution:.2f}"])
        ax.text(
            i,
            1.04 * total,
            text,
            ha="center",
            va="bottom",
            fontsize="x-small" if crowded else "small",
            rotation=90 * crowded,
        )
    ax.set_ylim(-0.02 * total, total * (1.7 if crowded else 1.2))
    ax.set_yticks([tick for tick in ax.get_yticks() if 0 <= tick <= total])
    axes.group_ticks(ax, frame.index)
    title = "Over-mean-rank plot" + (f", statistic {frame['contribution'].sum():.2f}" if tested else "")
    pooled = np.average(frame["share"], weights=frame["n"])
    if tested and not np.isclose(pooled, 0.5):
        title += f", pooled π = {pooled:.2f}"
    axes.title_and_legend(ax, title, str(frame.index.name), f"Rank of {response}")
    return figure
