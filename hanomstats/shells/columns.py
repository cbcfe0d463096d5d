"""Choosing a table's response and groups."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

import hanomstats as hs


def _quoted(names: Any) -> str:
    return ", ".join(repr(name) for name in list(names)[:40])


def find(name: str, among: Sequence[Any], what: str) -> Any:
    """The item written like this: exactly, or else in another letter case or as the same number."""
    tests: list[Callable[[Any], bool]] = [
        lambda item: str(item) == name,
        lambda item: str(item).casefold() == name.strip().casefold(),
        lambda item: not isinstance(item, str) and item == pd.to_numeric(name, errors="coerce"),
    ]
    for test in tests:
        if len(found := [item for item in among if test(item)]) == 1:
            return found[0]
    raise hs.OptionError(f"There is no single {what} {name!r}; choose from {_quoted(among)}.")


def _is_numeric(column: pd.Series) -> bool:
    """Mostly numbers: a response with a typing slip should be chosen, and then refused for the slip."""
    if column.dtype.kind in "iuf":
        return True
    cells = column.dropna().head(1000).astype(str)
    numbers = cells.str.fullmatch(r"[-+]?[\d.,]+") & ~cells.str.fullmatch(r"0\d+")
    return bool(numbers.mean() > 0.5 and not _is_grouping(column))


def _is_grouping(column: pd.Series) -> bool:
    counts = column.value_counts()
    return 1 <= len(counts) <= (0.5 if column.dtype.kind in "iuf" else 0.6) * counts.sum()


def _is_score(column: pd.Series) -> bool:
    """Small whole numbers, which may as well be one group's scores as a response or codes for groups."""
    return column.dtype.kind in "iuf" and not (column.dropna() % 1).any() and column.max() - column.min() <= 10


def is_counter(column: pd.Series) -> bool:
    return column.dtype.kind == "i" and len(column) > 4 and bool((np.diff(column) == 1).all())


@dataclass(frozen=True)
class Columns:
    """A response and one or two factors, or else the columns of a wide table."""

    response: str | None = None
    factors: tuple[str, ...] = ()
    wide: tuple[str, ...] = ()

    def fits(self, frame: pd.DataFrame) -> bool:
        return {*self.wide, *self.factors, *filter(None, [self.response])} <= set(frame)


def candidates(frame: pd.DataFrame) -> tuple[list[str], list[str]]:
    """The columns that could be a response, and those that could be groups."""
    numeric = [name for name in frame if _is_numeric(frame[name]) and not is_counter(frame[name])]
    return numeric, [name for name in frame if _is_grouping(frame[name])]


def guess_columns(frame: pd.DataFrame, response: str | None = None, factors: Sequence[str] = ()) -> Columns | None:
    """Fill in what is not given, where only one choice makes sense."""
    numeric, groupings = candidates(frame)
    unguided = response is None and not factors
    if unguided and len(numeric) == frame.shape[1] >= 2 and not groupings:
        return Columns(wide=tuple(frame))
    if not factors:
        others = [name for name in frame if name != response]
        factors = others if len(others) == 1 else [name for name in groupings if name != response]
        if len(factors) > 1 and response is None and len(numeric) == 1:  # a response with few values
            factors = [name for name in factors if name not in numeric]
        if len(factors) != 1:
            return None
    responses = [name for name in numeric if name not in factors] if response is None else [response]
    if len(responses) != 1 or (unguided and factors[0] in numeric and _is_score(frame[responses[0]])):
        return None
    return Columns(responses[0], tuple(factors))
