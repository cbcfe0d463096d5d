"""Keep labels as text in formats that would otherwise act on them."""

import csv
import io
import re
from collections.abc import Iterable
from html import escape
from typing import Any

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|-inf|-")
_LATEX = {char: "\\" + char for char in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
}


def for_html(text: str) -> str:
    """Notebooks typeset text between dollar signs, so each stands in an element of its own."""
    return escape(text).replace("$", "<span>$</span>")


def for_latex(text: str) -> str:
    return text.translate(str.maketrans(_LATEX))


def for_spreadsheet(text: str) -> str:
    """A leading apostrophe stops a spreadsheet from reading a cell as a formula."""
    risky = text.lstrip().startswith(("=", "+", "-", "@")) and not _NUMBER.fullmatch(text)
    return "'" + text if risky else text


def csv_text(rows: Iterable[Iterable[Any]]) -> str:
    """Rows as CSV in which no text can start a formula or a row of its own."""
    lines = []
    for row in rows:
        line = io.StringIO()
        # The writer quotes only the line ends that it would write itself, so it is given both.
        cells = (for_spreadsheet(cell) if isinstance(cell, str) else cell for cell in row)
        csv.writer(line, lineterminator="\r\n").writerow(cells)
        lines.append(line.getvalue().removesuffix("\r\n") + "\n")
    return "".join(lines)
