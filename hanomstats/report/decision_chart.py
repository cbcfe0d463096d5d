"""The analysis-of-means chart, and the interaction plot that accompanies it in a two-way layout."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from . import axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def decision_chart(
    frame: pd.DataFrame,
    center: float,
    ax: Axes | None,
    title: str,
    ylabel: str,
    point: str,
    legend: bool = True,
) -> Figure:
    """Draw ``value``, ``lower``, ``upper`` and ``reject`` by group, and ``plain`` faintly if it is there."""
    figure, ax = axes.figure_and_axes(ax, *axes.size_for(frame.index))
    x, value, out = np.arange(len(frame)), frame["value"].to_numpy(), frame["reject"].to_numpy()
    edges = np.arange(len(frame) + 1) - 0.5
    small: dict[str, Any] = {"markersize": 3} if len(frame) > 100 else {}
    ax.stairs(frame["upper"], edges, baseline=frame["lower"], fill=True, color=axes.LIMIT, alpha=0.06, lw=0)
    ax.vlines(x, center, value, colors=np.where(out, axes.ALERT, axes.INK).tolist(), linewidth=1, zorder=3)
    ax.plot(x[~out], value[~out], label=point, **axes.INSIDE | small)
    if out.any():
        ax.plot(x[out], value[out], label="Outside", **axes.OUTSIDE | small)
    if "plain" in frame:
        ax.plot(
            x,
            frame["plain"],
            "x",
            color=axes.FAINT,
            markersize=small.get("markersize", 7),
            label="Plain mean",
        )
    ax.axhline(center, color="0.25", linewidth=1, label="Centre")
    for side, label in (("upper", "Limits"), ("lower", None)):
        steps = np.append(frame[side], frame[side].iloc[-1])
        ax.step(edges, steps, where="post", color=axes.LIMIT, linestyle="--", linewidth=1.3, label=label)
    ax.use_sticky_edges = False
    ax.margins(y=0.08)
    axes.group_ticks(ax, frame.index, out)
    finish = axes.title_and_legend if legend else axes.decorate
    finish(ax, title, ", ".join(map(str, frame.index.names)), ylabel)
    return figure


def interaction_plot(means: pd.DataFrame, ax: Axes | None, title: str, ylabel: str) -> Figure:
    """One line for each row of ``means``, across its columns."""
    figure, ax = axes.figure_and_axes(ax, *axes.size_for(means.columns))
    lines = [
        ax.plot(row, marker=axes.MARKERS[i % 8], linestyle=axes.DASHES[i % 4])[0]
        for i, row in enumerate(means.to_numpy())
    ]
    axes.group_ticks(ax, means.columns)
    axes.decorate(ax, title, str(means.columns.name), ylabel)
    axes.side_legend(ax, lines, means.index)
    return figure
