"""Fitting a procedure to chosen columns."""

import warnings
from collections.abc import Mapping
from typing import Any

import pandas as pd

import hanomstats as hs

from ..messages import Message, Method
from ..samples.response import as_floats
from ..samples.shape import shape_of
from .catalogue import Procedure
from .columns import Columns
from .tables import Table
from .wording import call_text


def _as_measured(table: Table, columns: Columns) -> Table:
    """What the user chose as measurements is taken so, whatever it looks like."""
    chosen = [*columns.wide, *filter(None, [columns.response])]
    if not columns.wide:
        return table.adding("measured", [name for name in chosen if table.frame[name].dtype == "category"])
    shape = shape_of(table.frame[chosen])
    doubts = [f"The column {name!r} looks like row numbers, IDs or notes" for name in shape.aside]
    if shape.kind == "summaries":
        doubts = [f"The column {name!r} looks like summaries" for name in shape.statistics][:1]
    for doubt in doubts:
        warnings.warn(f"{doubt}, but is taken as a group.", hs.DataWarning, 2)
    return table if shape.kind == "wide" and not doubts else table.adding("measured", chosen)


class Data:
    """A table with its columns chosen. ``lines`` say what was read."""

    def __init__(self, table: Table, columns: Columns) -> None:
        if len(set(columns.used)) < len(columns.used):
            raise hs.OptionError("The response and each factor must be different columns.")
        table = _as_measured(table, columns).keeping_labels(columns.factors)
        self.columns, self._frame, self._load = columns, table.frame, table.code
        self.lines = table.describe(columns.used)
        groups = list(columns.factors) if len(columns.factors) != 1 else columns.factors[0]
        self._keys: list[Any] = [list(columns.wide)] if columns.wide else [columns.response, groups]
        if columns.statistics:
            self._index_summaries()

    def _index_summaries(self) -> None:
        """As ``from_stats`` takes them. Groups with no labels are numbered from 1."""
        for name in self.columns.statistics:
            as_floats(self._frame[name])  # refuses a stray word while its row in the file is still known
        if factors := list(self.columns.factors):
            self._frame, self._load = self._frame.set_index(factors), f"{self._load}.set_index({factors!r})"
        else:
            numbers = range(1, len(self._frame) + 1)
            self._frame, self._load = self._frame.set_axis(numbers), f"{self._load}.set_axis({numbers})"
        if names := {old: new for old, new in self.columns.statistics.items() if old != new}:
            self._frame, self._load = self._frame.rename(columns=names), f"{self._load}.rename(columns={names!r})"

    def labels(self) -> list[Any]:
        """The groups of the first factor, in the library's order."""
        if self.columns.wide:
            return list(self.columns.wide)
        if self.columns.statistics:
            column = pd.Series(self._frame.index.get_level_values(0)).dropna()
        else:
            column = self._frame[self.columns.factors[0]].dropna()
        has_order = column.dtype.kind in "iuf" or column.dtype == "category"
        return (column.sort_values() if has_order else column).unique().tolist()

    def estimator_for(self, procedure: Procedure) -> type:
        return procedure.two_way if procedure.two_way and len(self.columns.factors) == 2 else procedure.estimator

    def run(self, estimator: Any, options: Mapping[str, Any], verb: str = "fit") -> tuple[Any, str]:
        """Fit (or plan with) an estimator. Returns the results, and Python that defines ``results``."""
        name = f"hs.{estimator.__name__}"
        if self.columns.statistics:
            self._check_summaries_suffice(estimator)
            results = getattr(estimator.from_stats(self._frame, **options), verb)()
            call = f"{call_text(f'{name}.from_stats', 'data', **options)}.{verb}()"
        else:
            results = getattr(estimator().set_params(**options), verb)(*(self._frame[key] for key in self._keys))
            call = call_text(f"{call_text(name, **options)}.{verb}", *(f"data[{key!r}]" for key in self._keys))
        return results, f"import hanomstats as hs\n\ndata = {self._load}\nresults = {call}"

    def _check_summaries_suffice(self, estimator: type) -> None:
        options = estimator().get_params()
        if "split" in options and "initial_mean" not in self._frame:
            kind = "MCC" if "control" in options else "ANOM"
            others = Message(Method(f"BehrensFisher{kind}"), " or ", Method(f"Welch{kind}"))
            raise hs.DataError(
                "The table holds summaries, but this method splits each group's observations. Give the observations, "
                "or use ",
                Method("WelchANOM") if len(self.columns.factors) > 1 else others,
                ".",
            )
