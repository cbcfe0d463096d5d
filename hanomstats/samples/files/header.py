"""Finding the header among titles, notes and data."""

from typing import Any

from ...exceptions import DataWarning, FileFormatError, warn
from .numerals import is_missing, is_number

_SCANNED = 60


def _is_word(cell: Any) -> bool:
    return not is_number(cell) and not is_missing(cell)


def find_header(rows: list[list[Any]], lines: list[int]) -> int:
    """The position of the header among rows of equal length, none blank. ``lines`` numbers them."""
    head = rows[:400]
    columns = [[cell for cell in column if not is_missing(cell)] for column in zip(*head, strict=True)]
    # The lower half of a column tells its kind, however long the preamble.
    tails = [column[len(column) // 2 :] for column in columns]
    used = [j for j, column in enumerate(columns) if len(column) > 1]
    numeric = [j for j in used if 2 * sum(map(is_number, tails[j])) >= len(tails[j])]
    textual = [j for j in used if j not in numeric]

    def blanks(i: int) -> int:
        return sum(head[i][j] == "" for j in used)

    def full(i: int) -> bool:  # one name may be lacking, as over row numbers
        return blanks(i) <= (len(used) > 2)

    def holds_label(i: int) -> bool:
        return any(columns[j].count(head[i][j]) > 2 or head[i][j] in tails[j] for j in textual)

    def has_number(i: int) -> bool:
        return any(is_number(head[i][j]) for j in numeric)

    def names_columns(i: int) -> bool:
        words = [_is_word(head[i][j]) for j in numeric if head[i][j] != ""]
        return full(i) and any(words) and not holds_label(i)

    def is_data(i: int) -> bool:
        return holds_label(i) or (has_number(i) and not any(_is_word(head[i][j]) for j in numeric))

    found = None
    for i in range(min(len(head), _SCANNED)):
        # A later row replaces a candidate only if it is words throughout, as under a title with a comma.
        if names_columns(i) and (found is None or (blanks(i) <= blanks(found) and not has_number(i))):
            found = i
        elif is_data(i) and (found is not None or (full(i) and (not textual or holds_label(i)))):
            break
    if found is not None:
        return found
    first = next((i for i in range(len(head)) if full(i)), 0)
    if numeric and holds_label(first):
        raise FileFormatError(
            f"Row {lines[first]} looks like data, and no header stands above it. Add a row of column names, "
            "or give the header's row number with header= (0 for none)."
        )
    if numeric and all(is_number(head[first][j]) for j in numeric):
        warn(
            f"The numbers in row {lines[first]} were taken as the column names. If they are data, give header=0.",
            DataWarning,
        )
    return first
