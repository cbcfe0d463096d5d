"""Finding the header among titles, notes and data."""

from typing import Any

from ...exceptions import DataWarning, FileFormatError, warn
from ...messages import Message, Option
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
        if numeric and head[i] in head[i + 1 :] and all(_is_word(head[i][j]) for j in used):
            return False  # the header again, in exports pasted together
        return any(columns[j].count(head[i][j]) > 2 or head[i][j] in tails[j] for j in textual)

    def has_number(i: int) -> bool:
        return any(is_number(head[i][j]) for j in numeric)

    def names_columns(i: int) -> bool:
        words = [_is_word(head[i][j]) for j in numeric if head[i][j] != ""]
        return full(i) and any(words) and not holds_label(i)

    def is_data(i: int) -> bool:
        return holds_label(i) or (has_number(i) and not any(_is_word(head[i][j]) for j in numeric))

    def replaces(i: int, earlier: int) -> bool:
        """A row of words under a title with a comma is the header; a row of units under the header is not."""
        cells = [head[i][j] for j in used if head[i][j] != ""]
        units = len(set(cells)) < len(cells) or any(str(cell).startswith(("(", "[")) for cell in cells)
        return blanks(i) <= blanks(earlier) and not has_number(i) and not units and head[i] != head[earlier]

    found, settings = None, False
    for i in range(min(len(head), _SCANNED)):
        set_apart = i > 0 and lines[i] > lines[i - 1] + 1
        if names_columns(i) and (found is None or (replaces(i, found) and (set_apart or not settings))):
            found, settings = i, False
        elif is_data(i) and (found is not None or full(i)):
            if not textual or holds_label(i):
                break
            settings = True  # perhaps "Temperature,23.5" in a preamble, which a blank row would end
    if found is not None:
        return found
    first = next((i for i in range(len(head)) if full(i)), 0)
    if numeric and holds_label(first):
        raise FileFormatError(
            f"Row {lines[first]} looks like data, and no header stands above it. Add a row of column names, "
            "or give the header's row number with ",
            Option("header"),
            " (0 for none).",
        )
    if numeric and all(is_number(head[first][j]) for j in numeric):
        warn(
            Message(
                f"The numbers in row {lines[first]} were taken as the column names. If they are data, give ",
                Option("header", 0),
                ".",
            ),
            DataWarning,
        )
    return first
