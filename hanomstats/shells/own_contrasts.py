"""The user's own contrasts, from a small file."""

from fractions import Fraction

import pandas as pd

import hanomstats as hs

from ..messages import Option


def _coefficient(cell: object) -> float:
    """Fractions such as 1/3 are exact enough to sum to 0. What is no number is left for the library to refuse."""
    try:
        return float(Fraction(str(cell).replace(",", ".")))
    except (ValueError, ZeroDivisionError, OverflowError):
        return float("nan")


def read_contrasts(path: str) -> pd.DataFrame:
    """A header of the groups' labels, then a row a contrast with its name first."""
    frame = hs.read_table(path, header=1, fill_labels=[])
    if frame.iloc[:, 0].dtype.kind in "iuf" and frame.iloc[:, 0].min() <= 0:
        raise hs.OptionError("In ", Option("contrasts"), ", the first column must hold each contrast's name.")
    named = frame.set_index(frame.columns[0])
    return named.apply(lambda column: column.map(_coefficient)).set_axis(named.index.astype(str))
