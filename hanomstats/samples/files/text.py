"""Delimited text becomes rows of cells.

pandas.read_csv guesses neither the encoding nor the separator reliably, and it types cells before a
title can be told from the header.
"""

import codecs
import csv
import io
import re
import unicodedata
from collections import Counter
from itertools import islice
from typing import Any

from ...exceptions import DataWarning, FileFormatError, OptionError, warn
from ...messages import Given, Message, Option
from .numerals import is_number

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > len(data[:2000]) // 6 and min(even, odd) < max(even, odd) // 8 + 1:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def plain(text: str) -> str:
    """One spelling for what looks the same: composed accents, and ordinary spaces."""
    return text if text.isascii() else unicodedata.normalize("NFC", text).replace("\u00a0", " ")


def decode(data: bytes, encoding: str | None) -> str:
    chosen = encoding or _marked_encoding(data)
    try:
        text = data.decode(chosen or "utf-8")
    except LookupError:
        raise OptionError(Given("encoding", encoding), " is not known; try 'utf-8', 'cp1252' or 'cp1251'.") from None
    except UnicodeError:
        if chosen or b"\0" in data:
            raise FileFormatError(
                f"The file is not {chosen or 'readable'} text. Save it as CSV UTF-8 or xlsx, or give ",
                Option("encoding"),
                ".",
            ) from None
        text = data.decode("cp1252", errors="backslashreplace")
        example = re.search(r"[^\s,;]{0,20}([^\x00-\x7f]|\\x[89])[^\s,;]{0,20}", text)
        warn(
            Message(
                f"The file is not UTF-8, so it was read as Western Windows text (cp1252). "
                f"If {example and example[0]!r} looks wrong, name the code page with ",
                Option("encoding"),
                ", such as 'cp1250' or 'cp1251'.",
            ),
            DataWarning,
        )
    if "\0" in text:
        raise FileFormatError("The file is not text. Save it as CSV or xlsx.")
    return plain(text).replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _reader(text: str, sep: str, strict: bool = True) -> Any:
    return csv.reader(io.StringIO(text), delimiter=sep, skipinitialspace=True, strict=strict)


def _guess_separator(text: str) -> str:
    """The first separator that splits most rows. The comma is last, as it also serves as a decimal mark."""
    head = text[:100_000]
    for sep in "\t;|":
        if sep in head:
            rows = list(islice((row for row in _reader(head, sep, False) if any(map(str.strip, row))), 200))
            split = Counter(len(row) > 1 for row in rows)
            ragged = rows and len(rows[0]) > 1 and "," not in "".join(rows[0])  # wide, short rows unpadded
            if split[True] > split[False] or ragged:
                return sep
    return ","


def rows_of(text: str, sep: str | None) -> tuple[list[list[str]], str]:
    """The cells, with no spaces around them, one row a record; and the separator."""
    if declared := _DECLARED.match(text):
        sep, text = sep or declared[1], "\n" + text[declared.end() :]
    sep = "\t" if sep in ("tab", "\\t") else sep or _guess_separator(text)
    if not isinstance(sep, str) or len(sep) != 1 or sep in '\n"':
        raise OptionError(Given("sep", sep), " is not allowed; give one character, such as ',' or ';', or 'tab'.")
    if sep != " " and '" ' in text:  # the strict reader would refuse spaces after a closing quote
        text = re.sub(f'" +(?=[{re.escape(sep)}\n]|$)', '"', text)
    reader = _reader(text, sep)
    try:
        rows = list(reader)
    except csv.Error as error:
        raise FileFormatError(
            f"The file cannot be read up to line {reader.line_num} ({error}). Look for a stray quotation mark."
        ) from None
    if reader.line_num > len(rows):
        _refuse_swallowed_rows(rows, sep)
    return [[cell.strip() for cell in row] for row in rows], sep


def _refuse_swallowed_rows(rows: list[list[str]], sep: str) -> None:
    """Two stray quotation marks, such as ditto or inch marks, make one cell of the rows between them."""
    for number, row in enumerate(rows, 1):
        for cell in row:
            for line in cell.split("\n")[1:]:
                fields = line.split(sep)
                if len(fields) >= max(len(row), 2) and any(is_number(field.strip()) for field in fields):
                    raise FileFormatError(
                        f"A quotation mark in the file's row {number} takes in what look like further rows "
                        f"({line[:40]!r}). Remove the stray marks, or save the file from a spreadsheet."
                    )
