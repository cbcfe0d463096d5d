"""A response in any container as one column, so that it can be recoded before it is grouped."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .._options import Array, listing
from ..exceptions import DataError
from ..messages import Option
from .foreign import as_pandas, plain_labels
from .formula import evaluate


@dataclass(frozen=True, eq=False)
class Columns:
    """The response's ``parts``: one, or with ``labels`` one a group. ``given`` is the container that they came in."""

    given: Any
    parts: list[pd.Series]
    labels: list[Any] | None

    @classmethod
    def of(cls, y: Any, groups: Any) -> "Columns | None":
        """None for what is no response, of which `to_sample` has the right complaint."""
        data = as_pandas(y)
        if groups is not None:
            column = _column(data)
            return None if column is None else cls(y, [column], None)
        if isinstance(data, np.ndarray) and data.ndim == 2:
            data = pd.DataFrame(data)
        if isinstance(data, pd.DataFrame | Mapping):
            items = list(data.items())
        else:
            items = list(enumerate(data)) if isinstance(data, Sequence) else []
        parts = [part for _, values in items if (part := _column(values)) is not None]
        return cls(data, parts, [label for label, _ in items]) if items and len(parts) == len(items) else None

    @property
    def name(self) -> str | None:
        name = None if self.labels is not None else self.parts[0].name
        return None if name is None else str(name)

    def joined(self) -> pd.Series:
        if self.labels is None:
            return self.parts[0].rename(self.name or "y")
        return pd.concat([part for part in self.parts if len(part)] or self.parts).rename("y")

    def holding(self, values: Array) -> Any:
        """A container like the one given, with these numbers in place of the ``joined`` values."""
        if self.labels is None:
            if isinstance(self.given, pd.Series | pd.DataFrame):
                return pd.Series(values, self.given.index, name=self.name)
            return values if self.name is None else pd.Index(values, name=self.name)
        pieces = np.split(values, np.cumsum([len(part) for part in self.parts])[:-1])
        if isinstance(self.given, pd.DataFrame):
            return pd.DataFrame(np.column_stack(pieces), self.given.index, self.given.columns)
        return dict(zip(self.labels, pieces, strict=True))

    def beside(self, values: Any, option: str) -> pd.Series:
        """An option's values, one for each of the ``joined`` rows."""
        if isinstance(values, int | float | np.number):
            return pd.Series(np.full(sum(map(len, self.parts)), values), name=option)
        other = Columns.of(values, True if self.labels is None else None)
        if other is not None and self.labels is not None and set(other.labels or ()) == set(self.labels):
            by_label = dict(zip(other.labels or (), other.parts, strict=True))
            other = Columns(other.given, [by_label[label] for label in self.labels], self.labels)
        sizes = list(map(len, self.parts))
        if other is None or other.labels != self.labels or list(map(len, other.parts)) != sizes:
            shape = f"{sizes[0]:,} values" if self.labels is None else f"the same groups, of sizes {listing(sizes)}"
            raise DataError(Option(option), f" must have a value for each row of the response: {shape}.")
        indexed = all(isinstance(side.given, pd.Series | pd.DataFrame) for side in (self, other))
        if indexed and not self.given.index.equals(other.given.index):
            raise DataError(
                Option(option),
                " and the response have different indexes, so it is unclear which rows belong together. "
                "Align them, or pass .to_numpy() to pair them by position.",
            )
        return other.joined().rename(other.name or option)


def _column(values: Any) -> pd.Series | None:
    values = as_pandas(values)
    if isinstance(values, pd.DataFrame | np.ndarray) and values.ndim == 2 and values.shape[1] == 1:
        values = values.iloc[:, 0] if isinstance(values, pd.DataFrame) else values[:, 0]
    flat = pd.api.types.is_list_like(values, allow_sets=False) and getattr(values, "ndim", 1) == 1
    return pd.Series(values, copy=False) if flat and not isinstance(values, Mapping) else None


def side_column(option: str, given: Any, data: Any, subset: Any) -> pd.Series:
    """The column that an option names, or its values for the rows of ``data``, cut to the ``subset`` like a term."""
    # A term is looked up as a formula's would be; one that no column can have stands for the values.
    name, scope = (given, {}) if isinstance(given, str) else (f"{option}=", {f"{option}=": given})
    try:
        column, _ = evaluate(f"Q({name!r}) ~ C(Q({name!r}))", data, subset, scope)
    except DataError:
        if isinstance(given, str):
            raise
        raise DataError(Option(option), " needs a value for each row of the data, with the same index.") from None
    return column.rename(given if isinstance(given, str) else getattr(given, "name", None) or option)


def ordinal_codes(y: Any, groups: Any) -> tuple[Any, pd.Index | None]:
    """An ordered categorical response as the positions of its categories, with those; any other as it is."""
    if (columns := Columns.of(y, groups)) is None:
        return y, None
    column = plain_labels(columns.joined())
    if isinstance(column.dtype, pd.CategoricalDtype) and column.cat.ordered:
        codes = column.cat.codes.to_numpy()
        return columns.holding(np.where(codes < 0, np.nan, codes)), column.cat.categories
    words = column.dropna() if column.dtype.kind not in "fiub" else ()
    if len(words) and all(isinstance(word, str) and word[:1].isalpha() for word in words):
        raise DataError(
            f"The response {column.name!r} holds words ({listing(pd.unique(words), 6)}) in no stated order. Replace "
            "them by scores, or (in Python) make the column an ordered categorical, from the lowest to the highest."
        )
    return y, None
