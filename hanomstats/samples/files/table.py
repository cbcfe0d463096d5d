"""``read_table``."""

import os
import re
from collections import Counter
from collections.abc import Iterable
from typing import IO, Any

import numpy as np
import pandas as pd

from ..._options import check_choice, check_integer, listing
from ...exceptions import DataWarning, FileFormatError, OptionError, warn
from ..labels import warn_of_case
from . import text, workbook
from .header import find_header
from .numerals import decimal_mark, is_missing, is_number, to_float

MAX_BYTES = 100_000_000
_MOST_CELLS = 50_000_000
_PADDED = re.compile(r"0\d+")


def read_table(
    path: str | os.PathLike[str] | IO[bytes],
    *,
    labels: str | Iterable[str] = (),
    sep: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: int | None = None,
    sheet: str | int | None = None,
) -> pd.DataFrame:
    """Read a CSV, TSV or xlsx file, long or wide, keeping the order of its rows.

    Encoding, separator, decimal mark and header row are detected; an ambiguous file is an error that
    names the option to give. Files over 100 MB, packed or unpacked, are refused.

    A column of numbers becomes numeric, with NaN for marks such as ``NA`` or ``-``. Any other column
    stays as typed (``NA``, ``None``, ``01``), and only its blank cells are missing.

    Parameters
    ----------
    path : path or binary file
    labels : str or list of str
        Columns to keep as typed even if they look numeric, such as versions 1.1 and 1.10.
    sep, decimal, encoding : str, optional
        The separator, the decimal mark (``"."`` or ``","``) and the text encoding.
    header : int, optional
        The header's row number, from 1 as a spreadsheet shows it; 0 if there is none.
    sheet : str or int, optional
        The sheet of a workbook, by name or from 0. By default the first with data.

    Examples
    --------
    >>> import io
    >>> read_table(io.BytesIO(b"Trial 7\\n\\nyield;line\\n1,5;01\\nn/a;NA\\n")).to_dict("list")
    {'yield': [1.5, nan], 'line': ['01', 'NA']}
    """
    data = _contents(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise FileFormatError("The file is an old (.xls) or password-protected workbook. Save it as xlsx or CSV.")
    rows: list[list[Any]]
    if data.startswith(b"PK\x03\x04"):
        rows, sep = workbook.rows_of(data, sheet, MAX_BYTES), ""
    else:
        rows, sep = text.rows_of(text.decode(data, encoding), sep)
    columns = _columns(rows, header)
    as_typed = [labels] if isinstance(labels, str) else list(labels)
    if unknown := [name for name in as_typed if name not in columns]:
        raise OptionError(f"labels names {listing(unknown)}, but the columns are {listing(columns)}.")

    distinct = {
        name: [cell for cell in dict.fromkeys(cells) if not is_missing(cell)] for name, cells in columns.items()
    }
    marks = ".," if decimal is None else check_choice("decimal", decimal, ".,")
    numeric = [name for name in columns if name not in as_typed and _is_numeric(distinct[name], marks)]
    decimal = decimal or decimal_mark((cell for name in numeric for cell in distinct[name]), sep)
    frame = {}
    for name, cells in columns.items():
        numbers = _numbers(cells, distinct[name], decimal) if name in numeric else None
        frame[name] = _labels(name, cells) if numbers is None else numbers
    warn_of_case(columns, "the header")
    return pd.DataFrame(frame)


def _contents(path: Any) -> bytes:
    if hasattr(path, "read"):
        data = path.read(MAX_BYTES + 1)
        data = data.encode() if isinstance(data, str) else data
    else:
        with open(os.path.expanduser(path), "rb") as file:
            data = None if os.fstat(file.fileno()).st_size > MAX_BYTES else file.read(MAX_BYTES + 1)
    if data is None or len(data) > MAX_BYTES:
        raise FileFormatError(
            f"The file is over the limit of {MAX_BYTES / 1e6:g} MB. Read it with pandas and pass the frame, "
            "or summarise it for from_stats."
        )
    return data


def _columns(rows: list[list[Any]], header: int | None) -> dict[str, list[Any]]:
    """The cells under each column's name."""
    lines = [line for line, row in enumerate(rows, 1) if row.count("") < len(row)]
    if len(lines) < 2:
        raise FileFormatError("The file holds no data: it needs a header row with at least one row under it.")
    rows = [rows[line - 1] for line in lines]
    width = max(map(len, rows))
    if width * len(rows) > _MOST_CELLS:
        raise FileFormatError(f"The table spans over {_MOST_CELLS:,} cells. Remove the columns that you do not need.")
    lengths = list(map(len, rows))
    for row in rows:
        row += [""] * (width - len(row))
    if header is None:
        top = find_header(rows, lines)
    elif check_integer("header", header, 0) == 0:
        rows, lines, lengths, top = (
            [[f"column {j + 1}" for j in range(width)], *rows],
            [0, *lines],
            [width, *lengths],
            0,
        )
    elif header in lines:
        top = lines.index(header)
    else:
        raise OptionError(f"header={header} is a blank row; the first rows with text are {listing(lines[:5])}.")
    if top == len(rows) - 1:
        raise FileFormatError(f"There are no data under the header in row {lines[top]}; give its row with header=.")
    if header is None and (lost := [i for i in range(top) if sum(map(is_number, rows[i])) > 1]):
        warn(
            f"Row {lines[lost[0]]} holds numbers, but is above the header and was skipped; see header=.",
            DataWarning,
        )
    longer = min(lengths[top + 1 :]) == width == lengths[top] + 1 and rows[top + 1][-1] != ""
    if longer and all(row[0] == str(i) for i, row in enumerate(rows[top + 1 :], 1)):
        rows[top].insert(0, rows[top].pop())  # R's write.table puts no name over the row numbers

    columns, seen = {}, Counter(map(_as_text, rows[top]))
    for j, (name, *cells) in enumerate(zip(*rows[top:], strict=True)):
        name = " ".join(_as_text(name).split())
        if not name:
            _check_unnamed(j, cells, lines[top + 1 :])
        elif seen[name] > 1 or name in columns:
            raise FileFormatError(f"The column name {name!r} appears twice in row {lines[top]}; rename one.")
        else:
            columns[name] = cells
    return columns


def _check_unnamed(j: int, cells: list[Any], lines: list[int]) -> None:
    """A column with no name may be empty, or be the row numbers that pandas and R write."""
    filled = [i for i, cell in enumerate(cells) if cell != ""]
    counters = j == 0 and len(set(cells)) == len(cells) and all(_as_text(cell).isdigit() for cell in cells)
    if filled and not counters:
        raise FileFormatError(
            f"Row {lines[filled[0]]} has {cells[filled[0]]!r} in column {j + 1}, which has no name. Name the column; "
            "or, if decimal commas split the numbers, save the file with semicolons."
        )


def _as_text(cell: Any) -> str:
    return cell if isinstance(cell, str) else str(cell).removesuffix(".0")


def _is_numeric(distinct: list[Any], marks: str) -> bool:
    padded = any(isinstance(cell, str) and _PADDED.fullmatch(cell) for cell in distinct)
    codes = padded and all(_as_text(cell).isdigit() for cell in distinct)
    return bool(distinct) and not codes and all(is_number(cell, marks) for cell in distinct)


def _numbers(cells: list[Any], distinct: list[Any], decimal: str) -> np.ndarray | None:
    """Floats, or integers if all are written so. None for identifiers too long for a float."""
    value = {cell: to_float(cell, decimal) for cell in distinct}
    numbers = np.array([value.get(cell, np.nan) for cell in cells])
    if all(_as_text(cell).lstrip("+-").isdigit() for cell in distinct):
        if max(map(abs, value.values())) >= 2**53:
            return None
        if not np.isnan(numbers).any():
            return numbers.astype(np.int64)
    return numbers


def _labels(name: str, cells: list[Any]) -> pd.Series:
    texts = [_as_text(cell) or np.nan for cell in cells]
    warn_of_case(dict.fromkeys(texts), f"the column {name!r}")
    return pd.Series(texts)
