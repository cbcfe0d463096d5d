"""The labels along an axis. Each kind's ``fit`` returns how far they reach out from it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.ticker import FixedFormatter, FixedLocator, MaxNLocator

from .pen import SMALLEST, Pen
from .room import Room

_GAP = 0.5  # between level labels, of their size
_UPRIGHT_PITCH = 1.25  # the least distance between the middles of stacked labels, of their size
_DEPTH_BELOW, _DEPTH_BESIDE = 0.26, 0.42  # the most of the room that labels may take
_FEWEST_LEVEL = 7  # characters on a line, for shortened labels to stay level
_MOST_LINES = 3
_SMALLER = 0.85  # of the size, for labels that are short of room


class Ticks:
    """Numbers, as many as have room."""

    def __init__(self, axis: Any, pen: Pen) -> None:
        self._axis, self._pen = axis, pen
        self._horizontal = axis.axis_name == "x"
        self._size = self._first_label().get_fontsize()
        if self._size != mpl.font_manager.FontProperties(size=self._style("labelsize")).get_size_in_points():
            self._pen = pen.fixed_at(self._size)
        self._stem = self._style("major.pad") + self._style("major.size") * (self._style("direction") != "in")
        self._locator = axis.get_major_locator()

    def _style(self, name: str) -> Any:
        style: Any = mpl.rcParams
        return style[f"{self._axis.axis_name}tick.{name}"]

    def _first_label(self) -> Any:
        return self._axis.majorTicks[0].label1

    def _pen_for(self, room: Room) -> Pen:
        if (size := self._first_label().get_fontsize()) != self._size:  # the user has set it since
            self._pen = self._pen.fixed_at(size)
        return self._pen.at_most(room.text_size)

    def _use(self, pen: Pen) -> None:
        self._axis.set_tick_params(labelsize=pen.size)
        self._axis.get_offset_text().set_fontsize(pen.size)
        self._size = pen.size

    def _texts(self) -> list[str]:
        low, high = sorted(self._axis.get_view_interval())
        places = self._axis.get_majorticklocs()
        texts = self._axis.get_major_formatter().format_ticks(places)
        return [text for place, text in zip(places, texts, strict=True) if low <= place <= high]

    def _depth(self, pen: Pen, texts: list[str], upright: bool = False) -> float:
        if not self._first_label().get_visible():
            return self._stem
        return self._stem + (pen.height(*texts) if self._horizontal and not upright else pen.width(*texts))

    @property
    def offset_height(self) -> float:
        """That of the common factor or offset at the axis's end, if there is one."""
        return self._pen.fixed_at(self._size).height(self._axis.get_major_formatter().get_offset())

    def fit(self, length: float, room: Room) -> float:
        self._use(pen := self._pen_for(room))
        if self._axis.get_major_locator() is self._locator and isinstance(self._locator, MaxNLocator):
            for bins in range(9, 1, -1):
                self._locator.set_params(nbins=bins)
                each = pen.width(*self._texts()) + 1.5 * pen.size if self._horizontal else 1.8 * pen.size
                if bins * each <= length:
                    break
        return self._depth(pen, self._texts())


class GroupTicks(Ticks):
    """Labels at 0, 1, …: level, wrapped, upright or shortened, and at last thinned to the ``favoured`` and a few."""

    def __init__(self, axis: Any, pen: Pen, texts: list[str], favoured: Sequence[int]) -> None:
        super().__init__(axis, pen)
        self._labels, self._favoured = texts, list(favoured)
        self._dollar = r"\$" if mpl.rcParams["text.parse_math"] else "$"
        self._formatter, self._rotation = axis.get_major_formatter(), self._first_label().get_rotation()
        axis.set_tick_params(labelfontfamily=list(pen.families))

    def fit(self, length: float, room: Room) -> float:
        pen, rotation = self._pen_for(room), self._first_label().get_rotation()
        if self._axis.get_major_formatter() is not self._formatter or rotation != self._rotation:  # the user's own
            return self._depth(pen, self._texts(), upright=rotation != 0)
        pitch = length / len(self._labels)
        depth = _DEPTH_BELOW * room.height if self._horizontal else _DEPTH_BESIDE * room.width
        level = self._level(pen, pitch, depth) if self._horizontal else None
        if level is None:
            pen = pen.at_most(max(pitch / _UPRIGHT_PITCH, SMALLEST + 0.5))
            if pen.width(*self._labels) > depth:
                pen = pen.at_most(_SMALLER * pen.size)
            lines = int(np.clip(pitch / pen.line - _GAP, 1, _MOST_LINES))
            shown, places = (
                pen.squeeze_all(self._labels, depth, lines),
                self._thinned(_UPRIGHT_PITCH * pen.size / pitch),
            )
        else:
            (pen, shown), places = level, list(range(len(self._labels)))
        upright = self._horizontal and level is None
        self._show(pen, places, shown, 90 * upright)
        return self._depth(pen, [shown[i] for i in places], upright)

    def _level(self, pen: Pen, pitch: float, depth: float) -> tuple[Pen, list[str]] | None:
        """The labels side by side, unless they read better upright."""
        width = pitch - _GAP * pen.size
        for trial in (pen, pen.at_most(_SMALLER * pen.size)):
            lines = int(np.clip(depth / trial.line, 1, _MOST_LINES))
            if trial.fits(wrapped := [trial.wrap(text, width) for text in self._labels], width, lines):
                return trial, wrapped
        if trial.width(*(upright := trial.squeeze_all(self._labels, depth))) <= width:
            return trial, upright
        if upright == self._labels or trial.characters(self._labels, width) < _FEWEST_LEVEL:
            return None
        shown = trial.squeeze_all(self._labels, width, lines)
        return (trial, shown) if trial.fits(shown, width, lines) else None

    def _thinned(self, gap: float) -> list[int]:
        """Positions at least ``gap`` apart."""
        step = int(np.ceil(gap - 1e-9))
        free = np.ones(len(self._labels), bool)
        chosen = []
        for i in [*self._favoured, *range(len(free))]:
            if free[i]:
                chosen.append(int(i))
                free[max(i - step + 1, 0) : i + step] = False
        return sorted(chosen)

    def _show(self, pen: Pen, places: list[int], texts: list[str], rotation: float) -> None:
        self._formatter = FixedFormatter([texts[i].replace("$", self._dollar) for i in places])
        self._axis.set_major_locator(FixedLocator(places))
        self._axis.set_major_formatter(self._formatter)
        self._axis.set_tick_params(labelrotation=rotation)
        self._rotation = rotation
        self._use(pen)
