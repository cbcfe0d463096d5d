"""Power curves, and simulated rejection rates."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from . import axes
from .sample_size import SizeRecord

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def power_chart(curves: pd.DataFrame, ax: Axes | None, title: str, xlabel: str) -> Figure:
    """One curve a column, against the index."""
    figure, ax = axes.figure_and_axes(ax, 7)
    marker = "o" if len(curves) < 12 else ""
    lines = [ax.plot(curves[name], ls=axes.DASHES[i % 4], marker=marker)[0] for i, name in enumerate(curves)]
    ax.set(ylim=(0, 1.01), yticks=np.linspace(0, 1, 11))
    ax.margins(x=0.01)
    ax.grid(color="0.9")
    axes.decorate(ax, title, xlabel, "Power")
    axes.side_legend(ax, lines, curves.columns)
    return figure


def sample_size_chart(plan: SizeRecord, curve: pd.DataFrame, ax: Axes | None) -> Figure:
    """``power`` ± 2 ``se`` against the size in the index, with the plan's own size marked."""
    figure, ax = axes.figure_and_axes(ax)
    power, margin = curve["power"], 2 * curve["se"]
    ax.plot(power, color=axes.INK, marker=".", label="Simulated power ± 2 se")
    ax.fill_between(curve.index, power - margin, power + margin, color=axes.INK, alpha=0.15, linewidth=0)
    if plan.target is not None:
        ax.axhline(plan.target, color=axes.LIMIT, linestyle="--", linewidth=1, label=f"Target {plan.target:g}")
    ax.plot(plan.nobs, plan.power, **axes.OUTSIDE, label=f"n = {plan.nobs:,}: {plan.power:.3f}")
    ax.set(ylim=(0, 1.02), yticks=np.linspace(0, 1, 11))
    ax.locator_params(axis="x", integer=True)
    ax.grid(color="0.9")
    xlabel = "Observations per group"
    if set(plan.sizes) != {plan.nobs}:
        xlabel = f"n, for group sizes of {', '.join(f'{size / plan.nobs:.2g}' for size in plan.sizes)} times n"
    axes.title_and_legend(ax, f"{axes.shorten(plan.procedure, 60)}, α = {plan.alpha:g}", xlabel, "Power")
    return figure


def rates_chart(rates: pd.DataFrame, ax: Axes | None, xlabel: str) -> Figure:
    """``rejection_rate`` ± 2 ``se`` for each ``procedure`` by ``design``, with a line at each ``alpha``."""
    position, designs = pd.factorize(rates["design"])
    procedures = rates["procedure"].unique()
    width, height = axes.size_for(designs)
    figure, ax = axes.figure_and_axes(ax, width + 2, height)
    handles: list[object] = []
    for i, name in enumerate(procedures):
        rows = (rates["procedure"] == name).to_numpy()
        x = position[rows] + 0.6 * ((i + 0.5) / len(procedures) - 0.5)
        style: dict[str, Any] = {"fmt": axes.MARKERS[i % 8], "markersize": 4.5, "elinewidth": 1}
        handles.append(ax.errorbar(x, rates["rejection_rate"][rows], 2 * rates["se"][rows], **style))
    levels = rates["alpha"].unique()
    handles += [ax.axhline(level, color="0.25", linewidth=1, linestyle="--", zorder=1) for level in levels]
    ax.set_ylim(0, 1.08 * max(ax.get_ylim()[1], 1.5 * levels.max()))
    axes.group_ticks(ax, designs)
    axes.decorate(ax, "Simulated rejection rates, ± 2 standard errors", xlabel, "Rejection rate")
    axes.side_legend(ax, handles, pd.Index([*procedures, *(f"Nominal {level:g}" for level in levels)]))
    return figure
