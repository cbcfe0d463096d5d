"""Text in the margins that belongs to the data: lines' values at the right, and notes or brackets above the groups."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, Final

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.transforms import ScaledTranslation

from ..annotations import Bracket, LineValue
from .pen import SMALLEST, Pen
from .room import POINTS, Room

GAP = 3.0
_TICK_DOWN: Final = 3
_MOST_OF_HEIGHT = 0.33  # for what stands above the groups
_MOST_OF_WIDTH = 0.22  # for the lines' values, before their names move to a line of their own
_BRACKET_INSET, _BRACKET_DROP = 0.04, 2.0  # in groups, and in points


def raised(ax: Axes, base: Any, up: float, right: float = 0.0) -> Any:
    """A transform moved by some points."""
    return base + ScaledTranslation(right / POINTS, up / POINTS, ax.figure.dpi_scale_trans)


class LineValues:
    """Each line's value at its right end, moved apart where the lines are close. They come lowest first."""

    def __init__(self, ax: Axes, values: Sequence[LineValue], pen: Pen) -> None:
        self._ax, self._values, self._pen = ax, values, pen
        style: dict[str, Any] = {"va": "center", "fontfamily": list(pen.families), "parse_math": False}
        place = raised(ax, ax.transAxes, 0, GAP)
        self._artists = [ax.text(1, 0, "", transform=place, color=value.color, **style) for value in values]
        self._heights = np.zeros(len(values))

    def fit(self, room: Room, height: float) -> float:
        """Returns the width. Where there is not the height for them, first the names go and then the values."""
        pen = self._pen.at_most(room.text_size - 1)
        beside, over, bare = (
            [f"{v.name}{joint}{v.text}" if joint else v.text for v in self._values] for joint in (" ", "\n", "")
        )
        choices = [bare] if room.tiny else [beside, over, bare]
        fitting = [texts for texts in choices if sum(map(pen.height, texts)) <= height]
        narrow = [texts for texts in fitting if pen.width(*texts) <= _MOST_OF_WIDTH * room.width]
        texts = (narrow or fitting[-1:] or [[""] * len(bare)])[0]
        for artist, text in zip(self._artists, texts, strict=True):
            artist.set(text=text, fontsize=pen.size)
        self._heights = np.array([pen.height(text) + 1 for text in texts])
        return GAP + pen.width(*texts)

    def place(self, height: float) -> None:
        ax, halves = self._ax, self._heights / height / 2
        wanted = [(0, value.y) for value in self._values]
        places = (ax.transScale + ax.transLimits).transform(wanted)[:, 1]
        order, edge = np.argsort(places, kind="stable"), 0.0
        for i in order:
            places[i] = max(places[i], edge + halves[i])
            edge = places[i] + halves[i]
        edge = 1.0
        for i in order[::-1]:
            places[i] = min(places[i], edge - halves[i])
            edge = places[i] - halves[i]
        for artist, y in zip(self._artists, places, strict=True):
            if artist.get_position()[1] != y:
                artist.set_y(y)


class Band(ABC):
    """What stands above the groups. Without room for it, a line says so, since nothing there would claim something."""

    def __init__(self, ax: Axes, groups: int, name: str, pen: Pen, color: Any) -> None:
        self._ax, self._groups, self._name, self._pen, self._color = ax, groups, name, pen, color
        self._artists: list[Any] = []

    def fit(self, width: float, room: Room) -> float:
        """Returns the height."""
        while self._artists:
            self._artists.pop().remove()
        pen = self._pen.at_most(room.text_size - 1)
        height = self._draw(pen, width / self._groups, _MOST_OF_HEIGHT * room.height)
        if height is None:
            text = pen.wrap(f"({self._name} need a larger figure)", width)
            self._write((self._groups - 1) / 2, GAP, text, pen)
            height = pen.height(text)
        return height + GAP

    @abstractmethod
    def _draw(self, pen: Pen, pitch: float, most: float) -> float | None:
        """Draw within a height of ``most``, and return the height; or draw nothing."""

    def _write(self, x: float, up: float, text: str, pen: Pen, rotation: float = 0) -> None:
        place = raised(self._ax, self._ax.get_xaxis_transform(), up)
        style: dict[str, Any] = {"fontsize": pen.size, "fontfamily": list(pen.families), "color": self._color}
        self._artists.append(
            self._ax.text(x, 1, text, transform=place, ha="center", va="bottom", rotation=rotation, **style)
        )


class GroupNotes(Band):
    """A short text over each group."""

    def __init__(self, ax: Axes, texts: Sequence[str], name: str, pen: Pen, color: Any) -> None:
        super().__init__(ax, len(texts), name, pen, color)
        self._texts = texts

    def _draw(self, pen: Pen, pitch: float, most: float) -> float | None:
        small, in_line = pen.at_most(SMALLEST + 0.5), [text.replace("\n", ", ") for text in self._texts]
        for trial, texts, rotation in (
            (pen, self._texts, 0),
            (small, self._texts, 0),
            (small, self._texts, 90),
            (small, in_line, 90),
        ):
            across, up = trial.width(*texts) + GAP, trial.height(*texts)
            if rotation:
                across, up = up, across
            if across <= pitch and up <= most:
                for i, text in enumerate(texts):
                    self._write(i, GAP, text, trial, rotation)
                return up
        return None


class Brackets(Band):
    """A bracket over each pair, the short ones lowest."""

    def __init__(self, ax: Axes, brackets: Sequence[Bracket], groups: int, pen: Pen, color: Any) -> None:
        super().__init__(ax, groups, "Brackets", pen, color)
        self._brackets = sorted(brackets, key=lambda bracket: (bracket.last - bracket.first, bracket.first))

    def _tiers(self, pen: Pen, pitch: float) -> list[int]:
        placed: list[tuple[float, float, int]] = []
        for first, last, text in self._brackets:
            middle, half = (first + last) / 2, max((last - first) / 2 - _BRACKET_INSET, pen.width(text) / pitch / 2)
            below = [tier for left, right, tier in placed if left < middle + half and middle - half < right]
            placed.append((middle - half, middle + half, min(set(range(len(below) + 1)) - set(below))))
        return [tier for _, _, tier in placed]

    def _draw(self, pen: Pen, pitch: float, most: float) -> float | None:
        tiers, step = self._tiers(pen, pitch), pen.line + _BRACKET_DROP + 1.5
        if (height := step * (max(tiers) + 1)) > most:
            return None
        for (first, last, text), tier in zip(self._brackets, tiers, strict=True):
            up = GAP + _BRACKET_DROP + tier * step
            line = Line2D(
                [first + _BRACKET_INSET, last - _BRACKET_INSET], [1, 1], color=self._color, linewidth=0.8,
                marker=MarkerStyle(_TICK_DOWN), markersize=_BRACKET_DROP, markeredgewidth=0.8, clip_on=False,
                transform=raised(self._ax, self._ax.get_xaxis_transform(), up),
            )  # fmt: skip
            self._artists.append(self._ax.add_artist(line))
            self._write((first + last) / 2, up + 0.5, text, pen)
        return height
