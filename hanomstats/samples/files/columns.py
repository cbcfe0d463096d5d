"""Rows of cells become named columns."""

from collections import Counter
from typing import Any

from ..._options import check_integer, listing
from ...exceptions import DataWarning, FileFormatError, OptionError, warn
from ...messages import Given, Message, Option
from .header import find_header
from .numerals import as_text, is_number

_MOST_CELLS = 50_000_000


def named_columns(rows: list[list[Any]], header: int | None) -> dict[str, list[Any]]:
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
        raise OptionError(
            Given("header", header), f" is a blank row; the first rows with text are {listing(lines[:5])}."
        )
    if top == len(rows) - 1:
        raise FileFormatError(
            f"There are no data under the header in row {lines[top]}; give its row with ", Option("header"), "."
        )
    if header is None and (lost := [i for i in range(top) if sum(map(is_number, rows[i])) > 1]):
        warn(
            Message(
                f"Row {lines[lost[0]]} holds numbers, but is above the header and was skipped; see ",
                Option("header"),
                ".",
            ),
            DataWarning,
        )
    longer = min(lengths[top + 1 :]) == width == lengths[top] + 1 and rows[top + 1][-1] != ""
    if longer and all(row[0] == str(i) for i, row in enumerate(rows[top + 1 :], 1)):
        rows[top].insert(0, rows[top].pop())  # R's write.table puts no name over the row numbers

    columns, seen = {}, Counter(map(as_text, rows[top]))
    for j, (name, *cells) in enumerate(zip(*rows[top:], strict=True)):
        name = " ".join(as_text(name).split())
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
    counters = j == 0 and len(set(cells)) == len(cells) and all(as_text(cell).isdigit() for cell in cells)
    if filled and not counters:
        raise FileFormatError(
            f"The file's row {lines[filled[0]]} has {cells[filled[0]]!r} in column {j + 1}, which has no name. "
            "Name the column; or, if decimal commas split the numbers, save the file with semicolons."
        )
