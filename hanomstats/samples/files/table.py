"""``read_table``."""

import os
import re
from collections import Counter
from collections.abc import Iterable
from typing import IO, Any

import numpy as np
import pandas as pd

from ..._options import check_choice, listing
from ...exceptions import DataWarning, FileFormatError, OptionError, warn
from ...messages import Method, Option
from ..labels import warn_of_case
from . import text, workbook
from .columns import named_columns
from .numerals import as_text, decimal_mark, is_missing, is_number, to_float

MAX_BYTES = 100_000_000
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
    stays as typed (``NA``, ``None``, ``01``), and only its blank cells are missing. So does a column of a
    few repeated numbers with ``NA`` or ``None`` as one of them.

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
    columns = named_columns(rows, header)
    as_typed = [labels] if isinstance(labels, str) else list(labels)
    if unknown := [name for name in as_typed if name not in columns]:
        raise OptionError(Option("labels"), f" names {listing(unknown)}, but the columns are {listing(columns)}.")

    distinct = {
        name: [cell for cell in dict.fromkeys(cells) if not is_missing(cell)] for name, cells in columns.items()
    }
    marks = ".," if decimal is None else check_choice("decimal", decimal, ".,")
    numeric = [name for name in columns if name not in as_typed and _is_numeric(distinct[name], marks)]
    # Doses None, 5, 10 beside a column of measurements are groups, not numbers with gaps.
    coded = [name for name in numeric if 2 * len(distinct[name]) <= len(columns[name])]
    if len(coded) < len(numeric):
        numeric = [name for name in numeric if name not in coded or not _has_named_group(columns[name])]
    decimal = decimal or decimal_mark((cell for name in numeric for cell in distinct[name]), sep)
    frame = {}
    for name, cells in columns.items():
        numbers = _numbers(cells, distinct[name], decimal) if name in numeric else None
        frame[name] = _labels(name, cells) if numbers is None else numbers
    warn_of_case(columns, "the header")
    _warn_of_summary_row(frame)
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
            "or summarise it for ",
            Method("from_stats"),
            ".",
        )
    return data


def _is_numeric(distinct: list[Any], marks: str) -> bool:
    padded = any(isinstance(cell, str) and _PADDED.fullmatch(cell) for cell in distinct)
    codes = padded and all(as_text(cell).isdigit() for cell in distinct)
    return bool(distinct) and not codes and all(is_number(cell, marks) for cell in distinct)


def _has_named_group(cells: list[Any]) -> bool:
    """Whether NA or None stands among codes that all repeat, about as often as they do."""
    counts = Counter(cells)
    rarest = min(count for cell, count in counts.items() if not is_missing(cell))
    return rarest >= 2 and any(counts[word] >= max(2, rarest / 2) for word in ("NA", "None", "none"))


def _warn_of_summary_row(frame: dict[str, Any]) -> None:
    """In a wide table an unlabelled row of averages or totals looks like data."""
    if not all(isinstance(column, np.ndarray) for column in frame.values()):
        return
    table = np.column_stack(list(frame.values())).astype(float)
    for i in range(max(len(table) - 3, 3), len(table)):
        above = np.ma.masked_invalid(table[:i])
        slack = 0.02 * above.std(axis=0)
        matches = [(abs(summary - table[i]) < slack).filled(False).all() for summary in (above.mean(0), above.sum(0))]
        if matches[1] or (matches[0] and (table[i] % 1).any()):
            message = f"Data row {i + 1} looks like the averages or totals of the rows above; if so, delete it."
            return warn(message, DataWarning)


def _numbers(cells: list[Any], distinct: list[Any], decimal: str) -> np.ndarray | None:
    """Floats, or integers if all are written so. None for identifiers too long for a float."""
    value = {cell: to_float(cell, decimal) for cell in distinct}
    numbers = np.array([value.get(cell, np.nan) for cell in cells])
    if all(as_text(cell).lstrip("+-").isdigit() for cell in distinct):
        if max(map(abs, value.values())) >= 2**53:
            return None
        if not np.isnan(numbers).any():
            return numbers.astype(np.int64)
    return numbers


def _labels(name: str, cells: list[Any]) -> pd.Series:
    texts = [as_text(cell) or np.nan for cell in cells]
    warn_of_case(dict.fromkeys(texts), f"the column {name!r}")
    return pd.Series(texts)
