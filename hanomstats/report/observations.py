"""Observations as points or boxes, a group at each of 0, 1, …."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._options import Array
from .palette import Palette

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_POINTS = 500  # a group
_GOLDEN = 0.618  # steps of it scatter the points evenly, and alike on every run


def thinned(size: int) -> Array:
    """Evenly spaced positions, both ends among them."""
    return np.linspace(0, size - 1, min(size, MOST_POINTS)).round().astype(int)


def draw_points(ax: Axes, parts: list[Array], colors: Palette, **style: Any) -> None:
    points = [np.sort(part)[thinned(len(part))] for part in parts]
    across = [i + 0.44 * ((np.arange(len(part)) * _GOLDEN + 0.3) % 1 - 0.5) for i, part in enumerate(points)]
    label = f"Up to {MOST_POINTS} quantiles" if max(map(len, parts)) > MOST_POINTS else "Observations"
    ax.plot(np.concatenate(across), np.concatenate(points), label=label, **colors.observation(len(parts)) | style)


def draw_boxes(ax: Axes, parts: list[Array], color: str, fliers: dict[str, Any] | None = None) -> None:
    """Tukey's boxes. Values beyond the whiskers are drawn only in the style ``fliers``."""
    line = {"color": color, "linewidth": 0.9}
    ax.boxplot(
        parts, positions=np.arange(len(parts)), widths=0.55, manage_ticks=False,
        showfliers=fliers is not None, flierprops=fliers, showmeans=False, patch_artist=False,
        boxprops=line, whiskerprops=line, capprops=line, medianprops=line | {"linewidth": 1.8},
    )  # fmt: skip
