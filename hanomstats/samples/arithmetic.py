"""Arithmetic in a formula means what it does on paper, whatever types the columns are stored in."""

import ast
import operator
from typing import Any

import numpy as np
import pandas as pd

from ..exceptions import DataError

_SAFE_TO_ADD = 2**60  # several such integers sum within 64 bits


def _kind(value: Any) -> str:
    return getattr(getattr(value, "dtype", None), "kind", "b" if isinstance(value, bool) else "")


def _as_float(value: Any) -> Any:
    if _kind(value) not in ("i", "u", "b", "f") or isinstance(value, bool):
        return value
    if isinstance(value, pd.Series):
        return pd.Series(value.to_numpy(float, na_value=np.nan), value.index, name=value.name)
    return value.astype(float)


def _as_integer(value: Any) -> Any:
    return value.astype(np.int64 if isinstance(value.dtype, np.dtype) else "Int64")


def widened(value: Any, measured: bool) -> Any:
    """A column in 64 signed bits, where NumPy would wrap around or, in a logarithm, keep three digits."""
    if not isinstance(value, pd.Series | np.ndarray):
        return value
    if _kind(value) in ("i", "u"):
        huge = bool(((value >= _SAFE_TO_ADD) | (value <= -_SAFE_TO_ADD)).any()) if value.dtype.itemsize == 8 else False
        return _as_integer(value) if not huge else _as_float(value) if measured else value
    return _as_float(value) if measured and _kind(value) == "f" else value


def _summand(value: Any) -> Any:
    """NumPy adds booleans by "or". Integers stay exact, so that a difference of timestamps keeps its digits."""
    return _as_integer(value) if _kind(value) == "b" and not isinstance(value, bool) else value


def _exclusive_or(left: Any, right: Any) -> Any:
    if _kind(left) != "b" or _kind(right) != "b":
        raise DataError(
            "In a formula ^ is Python's exclusive or, not a power. Write ** instead, as in 'y**2 ~ g' or "
            "'y ~ g + I(x**2)'."
        )
    return operator.xor(left, right)


# No column can have these names, since they are not identifiers.
HELPERS = {"float()": _as_float, "summand()": _summand, "xor()": _exclusive_or, "widened()": widened}


def _call(helper: str, *arguments: ast.expr) -> ast.expr:
    return ast.Call(ast.Name(helper, ast.Load()), list(arguments), [])


class _Guard(ast.NodeTransformer):
    def __init__(self, measured: bool) -> None:
        self._measured = measured

    def _widened(self, node: ast.expr) -> ast.expr:
        """A column may be reached through an object, as in ``df.pre`` or ``df["pre"]``."""
        return _call("widened()", node, ast.Constant(self._measured))

    def visit_Attribute(self, node: ast.Attribute) -> ast.expr:
        self.generic_visit(node)
        return self._widened(node)

    def visit_Subscript(self, node: ast.Subscript) -> ast.expr:
        node.value, node.slice = self.visit(node.value), _Guard(measured=False).visit(node.slice)
        return self._widened(node)

    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        self.generic_visit(node)
        if isinstance(node.op, ast.BitXor):
            return _call("xor()", node.left, node.right)
        if self._measured and isinstance(node.op, ast.Add | ast.Sub | ast.Mult | ast.Pow):
            helper = "summand()" if isinstance(node.op, ast.Add | ast.Sub) else "float()"
            node.left, node.right = _call(helper, node.left), _call(helper, node.right)
        return node


def guarded(tree: ast.Expression, measured: bool) -> ast.Expression:
    """The expression with ``^`` refused and, if it is ``measured``, its products and powers in floats."""
    return ast.fix_missing_locations(_Guard(measured).visit(tree))
