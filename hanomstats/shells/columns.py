"""Choosing a table's response and groups."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

import hanomstats as hs

from ..samples.shape import shape_of


def quoted(names: Any) -> str:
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
    raise hs.OptionError(f"There is no single {what} {name!r}; choose from {quoted(among)}.")


@dataclass(frozen=True)
class Columns:
    """A response and its factors; or the columns of a wide table; or summaries, with the factors that label them.

    Attributes
    ----------
    statistics
        The name that ``from_stats`` has for each column of summaries.
    blocks, covariates
        Columns of labels, and of numbers, to adjust the groups for.
    trials, exposure
        For counts, the column of each row's size. The response then holds the events.
    as_cells
        Whether each combination of the factors is a group of one factor, labelled like ``a:1``.
    order
        Every group of the first factor (or every cell) as typed, in the order wanted.
    """

    response: str | None = None
    factors: tuple[str, ...] = ()
    wide: tuple[str, ...] = ()
    statistics: Mapping[str, str] = field(default_factory=dict)
    blocks: tuple[str, ...] = ()
    covariates: tuple[str, ...] = ()
    trials: str | None = None
    exposure: str | None = None
    as_cells: bool = False
    order: tuple[str, ...] = ()

    @property
    def beside(self) -> list[str]:
        """The columns that go with the response, row by row."""
        return [*self.blocks, *self.covariates, *filter(None, [self.trials, self.exposure])]

    @property
    def used(self) -> list[str]:
        return [*self.wide, *self.factors, *self.statistics, *filter(None, [self.response]), *self.beside]

    def fits(self, frame: pd.DataFrame) -> bool:
        return set(self.used) <= set(frame)


def wide_columns(frame: pd.DataFrame) -> tuple[str, ...]:
    """Every column but replicate numbers, IDs and notes; all of them if that leaves nothing to compare."""
    aside = set(shape_of(frame).aside)
    kept = tuple(name for name in frame if name not in aside)
    return kept if len(kept) > 1 else tuple(frame)


def guess_columns(frame: pd.DataFrame, response: str | None = None, factors: Sequence[str] = ()) -> Columns | None:
    """Fill in what is not given, where only one choice makes sense."""
    shape = shape_of(frame)
    if response is None and shape.kind == "summaries":
        return Columns(factors=tuple(factors or shape.groupings), statistics=shape.statistics)
    if response is None and not factors:
        if shape.kind == "wide":
            return Columns(wide=shape.measured)
        found = shape.long_columns() if shape.kind == "long" else None
        return Columns(found[0], found[1:]) if found else None
    if not factors:
        others = [name for name in frame if name != response]
        factors = others if len(others) == 1 else [name for name in shape.groupings if name != response]
        if len(factors) != 1:
            return None
    responses = [name for name in shape.measured if name not in factors] if response is None else [response]
    return Columns(responses[0], tuple(factors)) if len(responses) == 1 else None
