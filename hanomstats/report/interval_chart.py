"""Simultaneous intervals, one a row."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from . import axes
from .interval_record import IntervalRecord

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def interval_title(record: IntervalRecord) -> str:
    kind = "intervals" if record.test.alternative == "two-sided" else "one-sided intervals"
    return f"Simultaneous {100 * (1 - record.heading.alpha):.6g}% {kind}"


def difference_chart(record: IntervalRecord, ax: Axes | None) -> Figure:
    frame, heading = record.frame.assign(value=record.frame["difference"]).set_axis(record.rows), record.heading
    xlabel = f"Difference in {heading.response or 'means'}"
    return interval_chart(frame, ax, f"{heading.method}\n{interval_title(record)}", xlabel)


def interval_chart(frame: pd.DataFrame, ax: Axes | None, title: str, xlabel: str) -> Figure:
    """Draw ``value``, ``lower``, ``upper`` and ``reject``. An infinite end is an arrow to the edge; NaN is no test."""
    texts = axes.shorten_all(list(frame.index), 48)
    width = 5.4 + 0.08 * max(map(len, texts))
    figure, ax = axes.figure_and_axes(ax, width, min(1.9 + 0.3 * len(frame), 30))
    y, out = np.arange(len(frame)), frame["reject"].to_numpy()
    known = np.append(frame[["value", "lower", "upper"]].to_numpy(), 0)
    known = known[np.isfinite(known)]
    span = np.ptp(known) or 1.0
    left = known.min() - span * (0.2 if np.isinf(frame["lower"]).any() else 0.02)
    right = known.max() + span * (0.2 if np.isinf(frame["upper"]).any() else 0.02)
    ax.axvline(0, color="0.25", linewidth=1, linestyle="--")
    untested = frame["lower"].isna().to_numpy()
    for rows, style, label in (
        (~out & ~untested, axes.INSIDE, "Not significant"),
        (out, axes.OUTSIDE, "Significant"),
        (untested, axes.UNTESTED, "No test"),
    ):
        if not rows.any():
            continue
        ends = frame.loc[rows, ["lower", "upper"]].to_numpy().T
        ax.hlines(y[rows], *np.clip(ends, left, right), color=style["color"], linewidth=1.5)
        for end, arrow in zip(ends, "<>", strict=True):
            for where, marker in ((np.isinf(end), arrow), (np.isfinite(end), "|")):
                if where.any():
                    ax.plot(np.clip(end[where], left, right), y[rows][where], marker, color=style["color"], ms=8)
        ax.plot(frame["value"][rows], y[rows], label=label, **style)
    shown = y[:: 1 + len(y) // 190]
    size = "medium" if len(y) < 100 else "x-small"
    ax.set_yticks(shown, [texts[i] for i in shown], parse_math=False, fontsize=size)
    ax.set(xlim=(left - 0.03 * span, right + 0.03 * span), ylim=(len(y) - 0.5, -0.5))
    axes.title_and_legend(ax, title, xlabel, "")
    return figure
