"""An xlsx sheet becomes rows of cells."""

import io
import re
import warnings
import zipfile
from typing import Any

from ..._options import listing
from ...exceptions import DataWarning, FileFormatError, HanomError, OptionError, warn
from ...messages import Given, Message, Option
from .text import plain

_MOST_CELLS = 20_000_000


def _cell(cell: Any) -> Any:
    """Numbers stay numbers, unless their format shows them as a padded label; the rest is text."""
    value = cell.value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int) and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))
    if isinstance(value, int | float):
        return value
    return "" if value is None else plain(str(value)).strip().removesuffix(" 00:00:00")


def _pick(book: Any, sheet: str | int | None) -> tuple[Any, list[str]]:
    """The sheet to read and, if the choice was ours, the other sheets that hold something."""
    sheets = {page.title: page for page in book.worksheets}
    for page in sheets.values():
        page.reset_dimensions()  # the stated ones are often wrong
    if sheet is None:
        filled = [
            name
            for name, page in sheets.items()
            if page.sheet_state == "visible" and any(any(row) for row in page.iter_rows(max_row=200, values_only=True))
        ]
        first, *others = filled or list(sheets)
        return sheets[first], others if filled else []
    if isinstance(sheet, int) and 0 <= sheet < len(sheets):
        return book.worksheets[sheet], []
    if sheet not in sheets:
        raise OptionError(Given("sheet", sheet), f" is not in the workbook; choose from {listing(sheets)}.")
    return sheets[sheet], []


def _read(data: bytes, sheet: str | int | None) -> tuple[list[list[Any]], str, list[str]]:
    import openpyxl

    page, others = _pick(openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True), sheet)
    rows, cells, hollow = [], 0, set()
    for row in page.iter_rows():
        if (cells := cells + len(row) + 1) > _MOST_CELLS:
            raise FileFormatError(f"The sheet spans over {_MOST_CELLS:,} cells; copy the data to a new one.")
        rows.append([_cell(cell) for cell in row])
        hollow |= {
            cell.coordinate for cell in row if cell.value is None and cell.data_type == "n" and hasattr(cell, "row")
        }
    if hollow:
        # A program that wrote formulas without computing them leaves cells that look empty.
        formulas = _pick(openpyxl.load_workbook(io.BytesIO(data), read_only=True), page.title)[0]
        for cell in (cell for row in formulas.iter_rows() for cell in row if cell.data_type == "f"):
            if cell.coordinate in hollow:
                raise FileFormatError(
                    f"Cell {cell.coordinate} holds a formula with no stored result. Open and save the workbook "
                    "in a spreadsheet program."
                )
    return rows, page.title, others


def rows_of(data: bytes, sheet: str | int | None, most_bytes: int) -> list[list[Any]]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # zipfile never unpacks more than the stated sizes, so these bound the work.
            unpacked = sum(entry.file_size for entry in archive.infolist())
        if unpacked > most_bytes:
            raise FileFormatError(
                f"The workbook unpacks to {unpacked / 1e6:,.0f} MB, over the limit of {most_bytes / 1e6:g} MB. "
                "Save the sheet that you need as CSV."
            )
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions that we do not read
            rows, title, others = _read(data, sheet)
    except ImportError:
        raise FileFormatError(
            "Reading xlsx needs openpyxl: install the extra [xlsx], or save the sheet as CSV."
        ) from None
    except HanomError:
        raise
    except Exception as error:  # a damaged archive surfaces as almost any exception
        raise FileFormatError("The file is not a readable xlsx workbook. Save it again as xlsx or CSV.") from error
    if others:
        warn(
            Message(
                f"Read the sheet {title!r}. The workbook also has {listing(others)}; choose with ", Option("sheet"), "."
            ),
            DataWarning,
        )
    return rows
