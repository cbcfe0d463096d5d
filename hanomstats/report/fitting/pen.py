"""A font at a size: how wide text is in it, and how to wrap text to a width."""

from __future__ import annotations

import re
import textwrap
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import matplotlib as mpl
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from .shorten import shorten, shorten_all

SMALLEST = 6.0  # the least size that journals take
_LINE = 1.22  # of the size
_HINTING = 1.05  # on a coarse screen, text comes out up to this much wider
_FEWEST_CHARACTERS = 7
_AFTER_HYPHEN = re.compile(r"(?<=[^\W\d]{2}-)(?=[^\W\d]{2})")  # between words, not in a date or a code


@lru_cache(maxsize=8192)
def _advance(character: str, families: tuple[str, ...], weight: str | int) -> float:
    """At size 1. Bars on both sides make a space count."""
    font = FontProperties(family=list(families), weight=weight, size=100)
    between, bars = (text_to_path.get_text_width_height_descent(s, font, False)[0] for s in (f"|{character}|", "||"))
    return (between - bars) / 100


@dataclass(frozen=True)
class Pen:
    """A size that the user chose is ``fixed``; any other shrinks in a small chart."""

    families: tuple[str, ...]
    size: float
    fixed: bool
    weight: str | int = "normal"

    @classmethod
    def from_style(cls, families: tuple[str, ...], setting: str, usual: float) -> Pen:
        """At the size of the style's ``setting``; where that is matplotlib's own, ``usual`` times the font size."""
        style: Any = mpl.rcParams
        default: Any = mpl.rcParamsDefault
        weight = style.get(setting.replace("size", "weight"), style["font.weight"])
        if style[setting] != default[setting]:
            return cls(families, FontProperties(size=style[setting]).get_size_in_points(), True, weight)
        return cls(families, usual * style["font.size"], style["font.size"] != default["font.size"], weight)

    @property
    def line(self) -> float:
        return _LINE * self.size

    def at_most(self, size: float) -> Pen:
        return self if self.fixed else replace(self, size=min(self.size, max(size, SMALLEST)))

    def fixed_at(self, size: float) -> Pen:
        return replace(self, size=size, fixed=True)

    def width(self, *texts: str) -> float:
        """That of the widest line."""
        lines = (line for text in texts for line in text.split("\n"))
        widths = (sum(_advance(character, self.families, self.weight) for character in line) for line in lines)
        return _HINTING * self.size * max(widths, default=0.0)

    def height(self, *texts: str) -> float:
        return self.line * max((text.count("\n") + 1 for text in texts if text), default=0)

    def wrap(self, text: str, width: float) -> str:
        """Break at spaces, and at the hyphens of a word that is too wide. Any other long word sticks out."""
        lines = []
        for paragraph in text.split("\n"):
            words = paragraph.replace(" = ", "\0=\0").replace(" < ", "\0<\0").split(" ")
            (_, line), *pieces = (piece for word in words for piece in self._pieces(word, width))
            for gap, word in pieces:
                if self.width(f"{line}{gap}{word}".replace("\0", " ")) <= width:
                    line += f"{gap}{word}"
                else:
                    lines.append(line)
                    line = word
            lines.append(line)
        return "\n".join(lines).replace("\0", " ")

    def _pieces(self, word: str, width: float) -> list[tuple[str, str]]:
        """The parts that may start a line, each after the gap that it has within one."""
        first, *rest = _AFTER_HYPHEN.split(word)
        if not rest or self.width(word.replace("\0", " ")) <= width:
            return [(" ", word)]
        return [(" ", first), *(("", part) for part in rest)]

    def fits(self, texts: list[str], width: float, lines: int) -> bool:
        return self.width(*texts) <= width and max(text.count("\n") for text in texts) < lines

    def characters(self, texts: list[str], width: float) -> int:
        """About how many of these texts' characters go into a width."""
        longest = max(texts, key=len)
        return int(width * len(longest) / max(self.width(longest.replace("\n", " ")), 1))

    def squeeze(self, text: str, width: float, lines: int) -> str:
        """Wrapped, and shortened if that takes too many lines."""
        for most in range(len(text), _FEWEST_CHARACTERS, -1):
            if self.fits([wrapped := self.wrap(shorten(text, most), width)], width, lines):
                return wrapped
        return shorten(text, _FEWEST_CHARACTERS)

    def squeeze_all(self, texts: list[str], width: float, lines: int = 1) -> list[str]:
        """Labels wrapped and shortened alike, and still distinct."""
        if self.fits(shown := [self.wrap(text, width) for text in texts], width, lines):
            return shown
        most = min(lines * self.characters(texts, width) + 2, max(map(len, texts)))
        while most > _FEWEST_CHARACTERS:
            short = shorten_all(texts, most)
            for spaced in (short, [text.replace("…", "… ").replace("…  ", "… ").strip() for text in short]):
                if self.fits(shown := [self.wrap(text, width) for text in spaced], width, lines):
                    return shown
            broken = [textwrap.fill(text, -(-most // lines)) for text in short]
            if self.fits(broken, width, lines) and not any(" " in text for text in texts):
                return broken
            most -= 1 + most // 12
        return shorten_all(texts, _FEWEST_CHARACTERS)
