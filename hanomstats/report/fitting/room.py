"""The part of a figure that one chart may fill, its text included."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

POINTS = 72  # an inch
# A room of at least this width and height has text of at most this size.
_TEXT_SIZES = (((230, 205), np.inf), ((400, 150), np.inf), ((150, 130), 8.0), ((0, 0), 6.5))
# Of the gap between the user's panels, what goes to the left and the bottom of each, where the labels are.
_LEFT_SHARE, _BOTTOM_SHARE = 0.7, 0.55
_FREE_MARGINS = (50.0, 40.0, 50.0, 40.0)  # assumed round axes that were placed by hand
_FIGURE_LINE = 16.0  # taken by a title, label or legend of the whole figure


@dataclass(frozen=True)
class Room:
    """``margins`` (left, bottom, right, top) are those that the axes keep even if the text needs less."""

    width: float
    height: float
    margins: tuple[float, ...] = (0.0, 0.0, 0.0, 0.0)

    @property
    def text_size(self) -> float:
        return next(size for (width, height), size in _TEXT_SIZES if self.width >= width and self.height >= height)

    @property
    def tiny(self) -> bool:
        """Whether there is room for little but the data and their ticks."""
        return self.text_size == _TEXT_SIZES[-1][1]


def size_in_points(ax: Axes) -> np.ndarray:
    """That of the figure or subfigure that holds the axes."""
    return np.array(ax.figure.bbox.size) * POINTS / ax.figure.dpi


def bounds(ax: Axes) -> Bbox | None:
    """In a figure that has no layout engine, the axes' slot with its share of the gaps, in figure fractions."""
    spec, figure = ax.get_subplotspec(), ax.figure
    if spec is None or figure.figure.get_layout_engine() is not None:
        return None
    slot = ax.get_position(original=True)
    others = [other.get_position(original=True) for other in figure.axes if other is not ax and other.figure is figure]
    if any(slot.fully_overlaps(other) for other in others):  # a twin must stay where its sibling is
        return None
    beside = [other for other in others if other.y0 < slot.y1 and other.y1 > slot.y0]
    stacked = [other for other in others if other.x0 < slot.x1 and other.x1 > slot.x0]
    return Bbox.from_extents(
        max((slot.x0 - _LEFT_SHARE * (slot.x0 - o.x1) for o in beside if o.x0 < slot.x0), default=0),
        max((slot.y0 - _BOTTOM_SHARE * (slot.y0 - o.y1) for o in stacked if o.y0 < slot.y0), default=0),
        min((o.x0 - _LEFT_SHARE * (o.x0 - slot.x1) for o in beside if o.x0 > slot.x0), default=1),
        min((o.y0 - _BOTTOM_SHARE * (o.y0 - slot.y1) for o in stacked if o.y0 > slot.y0), default=1),
    )


def _grid_share(spec: Any) -> np.ndarray:
    grid = spec.get_gridspec()
    spans = (grid.get_width_ratios(), spec.colspan), (grid.get_height_ratios(), spec.rowspan)
    share = np.array([sum(ratios[span.start : span.stop]) / sum(ratios) for ratios, span in spans])
    outer = spec.get_topmost_subplotspec()
    return share if outer == spec else share * _grid_share(outer)


def room_of(ax: Axes, slot: Bbox) -> Room:
    """It does not depend on where a layout engine has put the axes, so fitting and layout cannot chase each other."""
    size, figure = size_in_points(ax), ax.figure
    if (outer := bounds(ax)) is not None:
        margins = np.abs(np.subtract(slot.extents, outer.extents)) * np.tile(size, 2)
        width, height = (size * outer.size).round().tolist()
        return Room(width, height, tuple(margins.round().tolist()))
    if ax.get_subplotspec() is None or figure.figure.get_layout_engine() is None:
        width, height = (size * slot.size + np.reshape(_FREE_MARGINS, (2, 2)).sum(axis=0)).round().tolist()
        return Room(width, height, _FREE_MARGINS)
    lines = bool(figure.get_suptitle()) + bool(figure.get_supxlabel()) + len(figure.legends)
    size = size - _FIGURE_LINE * np.array([bool(figure.get_supylabel()), lines])
    width, height = (size * _grid_share(ax.get_subplotspec())).round().tolist()
    return Room(width, height)
