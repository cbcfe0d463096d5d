"""The analysis-of-means chart."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from . import axes
from .records import WEIGHTED_MEAN, ChartRecord

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def decision_chart(chart: ChartRecord, ax: Axes | None, title: str | None = None, legend: bool = True) -> Figure:
    """Draw the points and their limits. Plain means show faintly beside weighted ones."""
    frame, center, heading, point = chart.frame, chart.center, chart.heading, chart.quantity.name.capitalize()
    title = f"{heading.method}, α = {heading.alpha:g}" if title is None else title
    ylabel = chart.quantity.axis or (point if heading.response is None else f"{point} of {heading.response}")
    figure, ax = axes.figure_and_axes(ax, *axes.size_for(frame.index))
    x, value, out = np.arange(len(frame)), frame[chart.quantity.column].to_numpy(), frame["reject"].to_numpy()
    edges = np.arange(len(frame) + 1) - 0.5
    small: dict[str, Any] = {"markersize": 3} if len(frame) > 100 else {}
    ax.stairs(frame["upper"], edges, baseline=frame["lower"], fill=True, color=axes.LIMIT, alpha=0.06, lw=0)
    ax.vlines(x, center, value, colors=np.where(out, axes.ALERT, axes.INK).tolist(), linewidth=1, zorder=3)
    ax.plot(x[~out], value[~out], label=point, **axes.INSIDE | small)
    if out.any():
        ax.plot(x[out], value[out], label="Outside", **axes.OUTSIDE | small)
    if chart.quantity == WEIGHTED_MEAN:
        ax.plot(
            x,
            frame["mean"],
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
    if chart.details == "counts" and not np.ptp(frame[["lower", "upper"]].to_numpy()) and center in (0, 1):
        ax.set_ylim(-0.05, 1.05)  # no events, or nothing else, would leave the axis without a scale
    if chart.quantity.percent:
        from matplotlib.ticker import PercentFormatter

        ax.yaxis.set_major_formatter(PercentFormatter(xmax=1))
    axes.group_ticks(ax, frame.index, out)
    finish = axes.title_and_legend if legend else axes.decorate
    finish(ax, title, ", ".join(map(str, frame.index.names)), ylabel)
    return figure
