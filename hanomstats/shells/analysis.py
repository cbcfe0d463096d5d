"""Fitting a procedure to chosen columns."""

import warnings
from collections.abc import Mapping
from typing import Any

import hanomstats as hs

from .catalogue import Procedure
from .columns import Columns, is_counter
from .tables import Table
from .wording import call_text


class Data:
    """A table with its columns chosen."""

    def __init__(self, table: Table, columns: Columns) -> None:
        if columns.response in columns.factors or len(set(columns.factors)) < len(columns.factors):
            raise hs.OptionError("The response and each factor must be different columns.")
        for name in columns.wide:
            if is_counter(table.frame[name]):
                warnings.warn(
                    f"The column {name!r} looks like row numbers, but is taken as a group.", hs.DataWarning, 2
                )
        table = table.keeping_labels(columns.factors)
        self.columns, self._frame, self._load = columns, table.frame, table.code
        groups = list(columns.factors) if len(columns.factors) != 1 else columns.factors[0]
        self._keys: list[Any] = [list(columns.wide)] if columns.wide else [columns.response, groups]

    def labels(self) -> list[Any]:
        """The groups of the first factor, in the library's order."""
        if self.columns.wide:
            return list(self.columns.wide)
        column = self._frame[self.columns.factors[0]].dropna()
        return (column.sort_values() if column.dtype.kind in "iuf" else column).unique().tolist()

    def estimator_for(self, procedure: Procedure) -> type:
        return procedure.two_way if procedure.two_way and len(self.columns.factors) == 2 else procedure.estimator

    def run(self, estimator: type, options: Mapping[str, Any], verb: str = "fit") -> tuple[Any, str]:
        """Fit (or plan with) an estimator. Returns the results, and Python that defines ``results``."""
        results = getattr(estimator().set_params(**options), verb)(*(self._frame[key] for key in self._keys))
        model = call_text(f"hs.{estimator.__name__}", **options)
        call = call_text(f"{model}.{verb}", *(f"data[{key!r}]" for key in self._keys))
        return results, f"import hanomstats as hs\n\ndata = {self._load}\nresults = {call}"
