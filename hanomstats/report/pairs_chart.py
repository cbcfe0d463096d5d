"""The chart of all pairwise intervals."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from . import numbers
from .interval_chart import interval_chart

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def pairs_chart(pairs: pd.DataFrame, method: str, alpha: float, response: str, ax: Axes | None) -> Figure:
    """Draw a table of pairs, but for those that are undefined."""
    undefined = int(pairs["pvalue"].isna().sum())
    pairs = pairs.dropna(subset="pvalue")
    rows = list(map(numbers.difference_text, pairs["group2"], pairs["group1"]))
    shares = "sharediff" in pairs
    frame = pairs.assign(value=pairs["sharediff" if shares else "meandiff"]).set_axis(rows)
    title = f"{method}: simultaneous {100 * (1 - alpha):.6g}% intervals"
    left_out = f" ({undefined} undefined pair{'s' * (undefined > 1)} left out)" if undefined else ""
    what = "share above the mean rank" if shares else f"mean {response}"
    return interval_chart(frame, ax, title, f"Difference in {what}{left_out}")
