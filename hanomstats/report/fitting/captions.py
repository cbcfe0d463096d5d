"""Titles, axis labels and legends, which wrap to their room. What the user changes afterwards is kept."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.text import Text

from .pen import Pen

# A legend's measures, in units of its text's size.
_HANDLE, _HANDLE_GAP, _COLUMN_GAP, _ROW_GAP = 1.4, 0.4, 1.0, 0.2
_LEAST_ENTRY = 9  # wide, before entries are left out rather than shortened further
_STRETCH = 1.45  # of its height, that a key may take before it leaves entries out
_FEWEST_ENTRIES = 3


class Caption:
    """The user's own words are never shortened, and may hold mathtext; ours may hold labels, so stay text."""

    def __init__(self, artist: Text, text: str, pen: Pen, users: bool) -> None:
        self.artist, self._text, self._pen, self._users = artist, text, pen, users
        self._parse_math = artist.get_parse_math()
        artist.set(text=text, fontsize=pen.size, fontfamily=list(pen.families), parse_math=users and self._parse_math)
        self._shown, self._size = text, pen.size

    @property
    def changed(self) -> bool:
        return (self.artist.get_text(), self.artist.get_fontsize()) != (self._shown, self._size)

    @property
    def width(self) -> float:
        return self._pen.fixed_at(self._size).width(self._shown)

    def fit(self, width: float, size: float, lines: int) -> float:
        """Returns the height. With no ``lines``, our own words are left out."""
        if self.artist.get_text() != self._shown:
            self._text, self._users = self.artist.get_text(), True
            self.artist.set_parse_math(self._parse_math)
        if self.artist.get_fontsize() != self._size:
            self._pen = self._pen.fixed_at(float(self.artist.get_fontsize()))
        pen = self._pen.at_most(size)
        if pen.width(self._text) > width:
            pen = pen.at_most(0.9 * pen.size)
        if self._users:
            self._shown = self._text if "$" in self._text else pen.wrap(self._text, width)
        else:
            self._shown = pen.squeeze(self._text, width, lines) if lines else ""
        self._size = pen.size
        self.artist.set(text=self._shown, fontsize=pen.size)
        return pen.height(self._shown)


@dataclass(frozen=True)
class KeyPlan:
    pen: Pen
    handles: list[Any]
    texts: list[str]
    columns: int
    note: str

    @property
    def width(self) -> float:
        columns = np.array_split(np.array(self.texts, object), self.columns)
        gaps = self.columns * (_HANDLE + _HANDLE_GAP + _COLUMN_GAP) - _COLUMN_GAP
        return sum(self.pen.width(*column) for column in columns) + gaps * self.pen.size

    @property
    def height(self) -> float:
        rows = -(-len(self.texts) // self.columns) + bool(self.note) * (self.note.count("\n") + 1)
        return rows * (self.pen.line + _ROW_GAP * self.pen.size)


class Key:
    """A legend in as few rows as its width allows, under a ``note``. An entry without a handle is plain text."""

    def __init__(self, entries: list[tuple[Any, str]], note: str, pen: Pen, color: Any) -> None:
        self._blank = Line2D([], [], linestyle="none")
        self._handles = [self._blank if handle is None else handle for handle, _ in entries]
        self._texts = [text for _, text in entries]
        self._note, self._pen, self._color = note, pen, color

    def plan(self, width: float, height: float, size: float) -> KeyPlan:
        pen = self._pen.at_most(size - 1)
        note, handles = pen.wrap(self._note, width), self._handles
        fixed = (_HANDLE + _HANDLE_GAP) * pen.size
        entry_width = width - fixed
        while True:
            plan = self._widest(pen, handles, pen.squeeze_all(self._texts, entry_width), note, width)
            if plan.height - pen.height(note) <= height or entry_width <= _LEAST_ENTRY * pen.size:
                break
            entry_width = max(0.75 * entry_width, _LEAST_ENTRY * pen.size)
        texts, kept = plan.texts, len(handles)
        while plan.height - pen.height(note) > _STRETCH * height and kept > _FEWEST_ENTRIES:
            kept -= 1
            rest = f"and {len(texts) - kept} more"
            plan = self._widest(pen, [*handles[:kept], self._blank], [*texts[:kept], rest], note, width)
        return plan

    @staticmethod
    def _widest(pen: Pen, handles: list[Any], texts: list[str], note: str, width: float) -> KeyPlan:
        for rows in range(1, len(texts) + 1):
            if (plan := KeyPlan(pen, handles, texts, -(-len(texts) // rows), note)).width <= width:
                break
        return plan

    def draw(self, parent: Any, plan: KeyPlan, **place: Any) -> Legend:
        """On axes or a figure."""
        font = {"family": list(plan.pen.families), "size": plan.pen.size}
        # The texts are set afterwards: matplotlib would hide one that starts with an underscore.
        legend = parent.legend(
            plan.handles, ["entry"] * len(plan.texts), ncols=plan.columns, prop=font, frameon=False,
            title=plan.note or None, title_fontproperties=font, borderpad=0, borderaxespad=0.2, handlelength=_HANDLE,
            handletextpad=_HANDLE_GAP, columnspacing=_COLUMN_GAP, labelspacing=_ROW_GAP, **place,
        )  # fmt: skip
        legend.get_title().set(parse_math=False, color=self._color, multialignment="center")
        for artist, text in zip(legend.get_texts(), plan.texts, strict=True):
            artist.set(text=text, parse_math=False, color=self._color)
        return legend
