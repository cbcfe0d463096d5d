"""Colours for a light or a dark ground, and the markers, each of which has one meaning in every chart."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from matplotlib.axes import Axes

ESTIMATE, SIGNIFICANT, OBSERVATION, PLAIN_MEAN, PLANNED = "o", "D", ".", "x", "*"
_SERIES, DASHES = "s^vPpXh", ("-", "--", "-.", ":")  # these only tell series apart
_LUMINANCE = (0.299, 0.587, 0.114)
_FULL_SIZE_UP_TO = 16  # points in a row


def marker_size(points: int) -> float:
    return float(np.clip(5.5 * np.sqrt(_FULL_SIZE_UP_TO / points), 2.5, 5.5))


def series_marker(i: int) -> str:
    return _SERIES[i % len(_SERIES)]


@dataclass(frozen=True)
class Palette:
    ink: str
    limit: str
    alert: str
    faint: str
    rule: str
    grid: str

    @staticmethod
    def of(ax: Axes) -> Palette:
        """Through clear axes the figure shows; through a clear figure, whatever suits the labels' colour."""
        from matplotlib.colors import to_rgba

        for ground in (ax.get_facecolor(), ax.figure.get_facecolor()):
            *color, opacity = to_rgba(ground)
            if opacity > 0.5:
                return _LIGHT if np.dot(color, _LUMINANCE) > 0.5 else _DARK
        return _DARK if np.dot(to_rgba(ax.xaxis.label.get_color())[:3], _LUMINANCE) > 0.5 else _LIGHT

    def estimate(self, points: int) -> dict[str, Any]:
        return {"marker": ESTIMATE, "color": self.ink, "ls": "none", "markersize": marker_size(points), "zorder": 4}

    def significant(self, points: int) -> dict[str, Any]:
        return self.estimate(points) | {"marker": SIGNIFICANT, "color": self.alert, "zorder": 5}

    def untested(self, points: int) -> dict[str, Any]:
        return self.estimate(points) | {"color": self.faint, "fillstyle": "none"}

    def observation(self, groups: int, alpha: float = 0.6) -> dict[str, Any]:
        size = 1.55 * marker_size(groups)
        return {"marker": OBSERVATION, "color": self.limit, "ls": "none", "markersize": size, "mew": 0, "alpha": alpha}


_LIGHT = Palette(ink="#1b3a57", limit="#0072b2", alert="#d55e00", faint="#858585", rule="#404040", grid="#e3e3e3")
_DARK = Palette(ink="#e8eff7", limit="#56b4e9", alert="#ff9d4d", faint="#a0a0a0", rule="#cfcfcf", grid="#3d3d3d")
