"""Polars and Arrow data become pandas objects, without importing either library."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd


def as_pandas(data: Any, column_as: Callable[[pd.Series], Any] = lambda column: column) -> Any:
    """A polars or Arrow table as a frame, and such a column as ``column_as(Series)``. Anything else is unchanged."""
    library = type(data).__module__.partition(".")[0]
    if library == "pyarrow" and hasattr(data, "to_pandas"):
        converted = data.to_pandas()
        return column_as(converted) if isinstance(converted, pd.Series) else converted
    if library == "polars" and hasattr(data, "get_columns"):
        return pd.DataFrame({column.name: _from_polars(column) for column in data.get_columns()})
    if library == "polars" and hasattr(data, "to_list"):
        return column_as(_from_polars(data))
    return data


def _from_polars(column: Any) -> pd.Series:
    """Polars' own ``to_pandas`` needs pyarrow."""
    if type(column.dtype).__name__ == "Enum":
        values = pd.Categorical(column.to_numpy(), column.dtype.categories.to_list(), ordered=True)
    elif column.dtype.is_integer() and column.null_count():  # NumPy would make the labels floats
        values = pd.array(column.to_list())
    else:
        values = column.to_numpy()
    return pd.Series(values, name=column.name or None, copy=False)


def plain_labels(column: pd.Series) -> pd.Series:
    """Labels in a type whose NaN is missing and whose categories are pandas' own."""
    if isinstance(column.dtype, np.dtype):
        return column
    if column.dtype.kind == "f":
        return pd.Series(column.to_numpy(float, na_value=np.nan), column.index, name=column.name)
    if getattr(getattr(column.dtype, "pyarrow_dtype", None), "ordered", False):
        return pd.Series(column.array.__arrow_array__().to_pandas().array, column.index, name=column.name)
    return column
