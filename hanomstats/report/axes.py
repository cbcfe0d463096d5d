"""What all charts share: colours, figures, and labels that stay legible and stay text."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .numbers import label_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

INK, LIMIT, ALERT, FAINT = "#1b3a57", "#0072b2", "#d55e00", "#9a9a9a"
INSIDE: dict[str, Any] = {"marker": "o", "color": INK, "linestyle": "none", "markersize": 6, "zorder": 4}
OUTSIDE: dict[str, Any] = {"marker": "D", "color": ALERT, "linestyle": "none", "markersize": 7, "zorder": 5}
UNTESTED: dict[str, Any] = INSIDE | {"color": FAINT, "fillstyle": "none"}

MARKERS, DASHES = "osD^vP*X", ("-", "--", "-.", ":")

_MOST_LABELS = 80


def new_figure(width: float, height: float) -> Figure:
    import matplotlib.pyplot as plt

    return plt.figure(figsize=(width, height), layout="constrained")


def figure_and_axes(ax: Axes | None, width: float = 6.4, height: float = 4.2) -> tuple[Figure, Axes]:
    if ax is None:
        ax = new_figure(width, height).add_subplot()
    figure: Any = ax.figure
    return figure.figure, ax  # a subfigure's own figure is the top one


def size_for(labels: Iterable[Any]) -> tuple[float, float]:
    """A figure size with room for these labels along the x axis."""
    lengths = [len(text) for text in shorten_all([label_text(label) for label in labels], 32)]
    if len(lengths) <= 8:  # level, and wrapped if long
        return max(6.4, 1 + 0.1 * min(max(lengths), 15) * len(lengths)), 4.2 + 0.012 * max(lengths)
    return min(max(6.4, 1.5 + 0.19 * len(lengths)), 16), 4.2 + 0.07 * max(lengths)


def shorten(text: str, most: int) -> str:
    """Cut from the middle, since labels tend to differ at their ends."""
    return text if len(text) <= most else f"{text[: most // 2]}…{text[-(most - most // 2 - 1) :]}"


def shorten_all(texts: list[str], most: int) -> list[str]:
    """Shorten labels, unless moderately long ones would lose what tells them apart."""
    if max(map(len, texts)) <= 1.5 * most:
        return texts
    short = [shorten(text, most) for text in texts]
    return short if len(set(short)) == len(set(texts)) else [shorten(text, 2 * most) for text in texts]


def decorate(ax: Axes, title: str, xlabel: str, ylabel: str, pad: float | None = None) -> None:
    ax.set_title(title, parse_math=False, fontsize="medium", pad=pad)
    ax.set_xlabel(shorten(xlabel, 70), parse_math=False)
    ax.set_ylabel(shorten(ylabel, 48), parse_math=False)
    ax.spines[["top", "right"]].set_visible(False)


def title_and_legend(ax: Axes, title: str, xlabel: str, ylabel: str) -> None:
    """Label the axes, with a one-row legend between them and the title, where it covers no data."""
    decorate(ax, title, xlabel, ylabel, pad=24)
    ax.legend(
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=6,
        frameon=False,
        fontsize="small",
        columnspacing=1.0,
        handletextpad=0.3,
        handlelength=1.5,
        borderaxespad=0.1,
    )


def side_legend(ax: Axes, handles: list[Any], labels: pd.Index) -> None:
    """A legend to the right of the axes, titled with the labels' name."""
    # The texts are set afterwards: matplotlib would hide one that starts with an underscore.
    legend = ax.legend(
        handles, ["entry"] * len(handles), title=None if labels.name is None else "name", frameon=False,
        fontsize="small", loc="center left", bbox_to_anchor=(1, 0.5), ncols=1 + len(handles) // 17,
    )  # fmt: skip
    legend.get_title().set(text=shorten(str(labels.name or ""), 20), parse_math=False)
    for text, label in zip(legend.get_texts(), shorten_all(list(map(label_text, labels)), 28), strict=True):
        text.set(text=label, parse_math=False)


def group_ticks(ax: Axes, labels: Iterable[Any], keep: Any = None) -> None:
    """Label positions 0, 1, … level, wrapped or upright as room allows. ``keep`` marks labels to favour."""
    texts = [label_text(label) for label in labels]
    inches = ax.get_position().width * ax.figure.bbox.width / ax.figure.dpi
    room = int(12 * inches / len(texts))  # characters
    where = np.arange(len(texts))
    if len(texts) > _MOST_LABELS:
        gap = len(texts) / _MOST_LABELS
        chosen: list[int] = []
        for i in [*np.flatnonzero(keep if keep is not None else []), *where[:: int(2 * gap)]]:
            if all(abs(i - j) >= gap for j in chosen):
                chosen.append(int(i))
        where = np.sort(chosen)
    style: dict[str, Any] = {}
    if max(map(len, texts)) <= room:
        shown = texts
    elif room >= 7 and (room >= 12 or max(len(word) for text in texts for word in [*text.split(), ""]) <= room):
        shown = [textwrap.fill(text, room) for text in shorten_all(texts, 3 * room)]
    else:
        shown = shorten_all(texts, 32)
        style = {"rotation": 90, "fontsize": "small" if len(texts) > 20 else "medium"}
    ax.set_xticks(where, [shown[i] for i in where], parse_math=False, **style)
    ax.set_xlim(-0.5, len(texts) - 0.5)
