"""A formula and a frame become a response and one or two factors.

Patsy parses the formula and evaluates its terms, but builds no design matrix: a term on the right is
always a grouping, never a slope.
"""

import ast
import re
import sys
from collections import ChainMap
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from .._options import listing
from ..exceptions import DataError, HanomError
from .labels import encode
from .response import row_name

_PLAIN = re.compile(r"\s*([^\W\d]\w*)\s*~\s*([^\W\d]\w*)\s*")
_SIDES = re.compile(r"""((?:[^~'"]|'[^']*'|"[^"]*")*)~(.*)""", re.DOTALL)
_WRAPPED = re.compile(r"""C\(([^,]*?)(,.*)?\)|Q\(['"](.*)['"]\)""")


def caller_scope(depth: int) -> Mapping[str, Any]:
    """The names visible ``depth`` frames above the function that calls this one."""
    frame = sys._getframe(depth + 1)
    return ChainMap(dict(frame.f_locals), frame.f_globals)


def evaluate(formula: str, data: Any, subset: Any, scope: Mapping[str, Any]) -> tuple[pd.Series, Any]:
    """The response, and the groups: a Series, or a frame of two factors."""
    try:
        frame = data if isinstance(data, pd.DataFrame) else pd.DataFrame(dict(data))
    except (TypeError, ValueError):
        raise DataError("data must be a DataFrame, or a mapping of names to equally long columns.") from None
    rows = None if subset is None else _positions(frame, subset)
    terms = _Terms(frame, rows, scope)
    response, *factors = (terms.column(code) for code in _parse(formula))
    if len(factors) == 1:
        return response, factors[0]
    if factors[0].name == factors[1].name:
        raise DataError(f"The formula has {factors[0].name!r} twice; give two different factors.")
    return response, pd.DataFrame({factor.name: factor.array for factor in factors}, index=response.index)


def _parse(formula: Any) -> list[str]:
    usage = "Write 'y ~ group' or, for two factors, 'y ~ A * B'; quote odd names as Q(\"my y\")."
    if not isinstance(formula, str):
        raise DataError(f"The formula must be text. {usage}")
    if plain := _PLAIN.fullmatch(formula):
        return list(plain.groups())
    import patsy

    # The response is taken whole: in patsy's term algebra, post - pre would silently mean post.
    sides = _SIDES.fullmatch(formula)
    left, terms = (sides[1].strip(), sides[2]) if sides else ("", formula)
    try:
        model = patsy.ModelDesc.from_formula(f"response ~ {terms}")
    except (patsy.PatsyError, SyntaxError):
        raise DataError(f"Cannot read the formula {formula!r}. {usage}") from None
    right = list(dict.fromkeys(factor.code for term in model.rhs_termlist for factor in term.factors))
    crossed = any(len(term.factors) == 2 for term in model.rhs_termlist)
    if not left or len(right) != 1 + crossed:
        raise DataError(f"The formula {formula!r} needs one response and one factor, or two crossed. {usage}")
    return [left, *right]


def _positions(frame: pd.DataFrame, subset: Any) -> np.ndarray:
    """As in statsmodels, ``subset`` is a boolean mask or a list of index labels."""
    try:
        rows = np.atleast_1d(pd.Series(np.arange(len(frame)), index=frame.index).loc[subset])
    except (KeyError, IndexError, TypeError, ValueError, pd.errors.IndexingError):
        raise DataError("subset must be a boolean mask over the data's rows, or labels from its index.") from None
    return rows if frame.index.is_unique else np.unique(rows)  # a repeated label would multiply its rows


def _is_column(value: Any) -> bool:
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) == 1


def _as_groups(values: Any, contrast: Any = None, levels: Any = None) -> Any:
    """``C(...)``. Of a contrast only a Treatment's reference matters: it goes first, as the default control."""
    reference = getattr(contrast, "reference", None)
    if levels is None and reference is None:
        return values
    column = pd.Series(values)
    levels = list(encode([column])[1] if levels is None else levels)
    if len(unlisted := column[column.notna() & ~column.isin(levels)].unique()):
        raise DataError(f"levels= leaves out {listing(unlisted)}; list every label, or use subset.")
    if reference is not None:
        if reference not in levels:
            raise DataError(f"The reference {reference!r} is not a group; choose from {listing(levels)}.")
        levels.insert(0, levels.pop(levels.index(reference)))
    return column.astype(object).astype(pd.CategoricalDtype(levels))


class _Terms:
    """Looks names up in the data, then in the caller's scope."""

    def __init__(self, frame: pd.DataFrame, rows: np.ndarray | None, scope: Mapping[str, Any]) -> None:
        self._frame, self._rows, self._scope = frame, rows, scope
        self._index = frame.index if rows is None else frame.index[rows]
        self._used: list[pd.Series] = []

    def _unknown(self, name: Any) -> DataError:
        return DataError(f"There is no column {name!r}. The columns are {listing(self._frame.columns, 60)}.")

    def _quoted(self, name: Any) -> Any:
        if name in self._frame.columns:
            value = self._frame[name]
            if isinstance(value, pd.DataFrame):
                raise DataError(f"The column {name!r} appears twice; rename one.")
        elif name in self._scope:
            value = self._scope[name]
            if not _is_column(value) or len(value) != len(self._frame):
                return value
            if isinstance(value, pd.Series) and not value.index.equals(self._frame.index):
                raise DataError(f"{name!r} and the data have different indexes; align them first.")
            value = pd.Series(value, index=self._frame.index)
        else:
            raise self._unknown(name)
        self._used.append(value if self._rows is None else value.iloc[self._rows])
        return self._used[-1]

    def __getitem__(self, name: str) -> Any:
        if name in self._frame.columns or name in self._scope:
            return self._quoted(name)
        if name == "np":
            return np
        raise KeyError(name)

    def column(self, code: str) -> pd.Series:
        self._used = []
        value = self._quoted(code) if code.isidentifier() else self._run(code)
        if not _is_column(value) or len(value) != len(self._index):
            if code.isidentifier():
                raise self._unknown(code)
            raise DataError(f"{code!r} must give one value for each of the {len(self._index)} rows.")
        if isinstance(value, pd.Series) and not value.index.equals(self._index):
            raise DataError(f"{code!r} and the data have different indexes; align them first.")
        name = code
        while wrapped := _WRAPPED.fullmatch(name):
            name = wrapped[1] or wrapped[3]
        column = pd.Series(value, index=self._index, name=name, copy=False)
        if self._used and not code.isidentifier() and column.dtype.kind == "f":
            lost = np.logical_and.reduce([column.isna().to_numpy(), *(c.notna().to_numpy() for c in self._used)])
            if lost.any():
                i = int(lost.argmax())
                raise DataError(
                    f"{code!r} is undefined in {row_name(column, i)}, which holds {self._used[0].iloc[i]}. "
                    "Change the transformation, or leave the row out with subset."
                )
        return column

    def _run(self, code: str) -> Any:
        import patsy
        import patsy.builtins

        helpers = {"C()": _as_groups, "Q()": self._quoted}
        environment = patsy.EvalEnvironment([helpers, self, vars(patsy.builtins)])
        try:
            tree = ast.parse(code, mode="eval")
            for node in ast.walk(tree):  # calls get names of their own, so that a column may be named C or Q
                if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id in ("C", "Q"):
                    node.func.id += "()"
            with np.errstate(all="ignore"):
                return environment.eval(tree)
        except HanomError:
            raise
        except NameError as error:
            raise self._unknown(error.name) from None
        except Exception as error:
            raise DataError(f"Cannot evaluate {code!r} in the formula: {error}") from error
