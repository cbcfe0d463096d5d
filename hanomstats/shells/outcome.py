"""What running an analysis gives a shell."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd


def no_chart() -> None:
    return None


@dataclass(frozen=True, eq=False)
class Outcome:
    """What there is to show and to save.

    Attributes
    ----------
    parts
        Summaries, tables and sentences, in order. `Vocabulary.part` words each.
    table, effects
        The table to save; and for crossed factors the ANOVA, the effects and the panels as one more.
    draw
        Makes the chart, or gives None.
    code, reading
        The Python that repeats it, and the lines that say what was read.
    """

    parts: Sequence[Any]
    table: pd.DataFrame | None = None
    draw: Callable[[], Any] = no_chart
    code: str = ""
    reading: Sequence[str] = ()
    effects: pd.DataFrame | None = None
