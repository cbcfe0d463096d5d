"""Fitting a procedure to chosen columns."""

import warnings
from collections.abc import Mapping
from typing import Any

import hanomstats as hs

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

    def run(self, estimator: str, options: Mapping[str, Any], verb: str = "fit") -> tuple[Any, str]:
        """Fit (or plan with) the named estimator. Returns the results, and Python that defines ``results``."""
        if len(self.columns.factors) == 2 and estimator in ("SingleStageHANOM", "ModifiedSingleStageHANOM"):
            estimator = "TwoWayHANOM"
        model = getattr(hs, estimator)().set_params(**options)
        results = getattr(model, verb)(*(self._frame[key] for key in self._keys))
        call = call_text(f"{call_text(f'hs.{estimator}', **options)}.{verb}", *(f"data[{key!r}]" for key in self._keys))
        return results, f"import hanomstats as hs\n\ndata = {self._load}\nresults = {call}"
