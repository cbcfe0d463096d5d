"""Keep labels as text in formats that would otherwise act on them."""

import re
from html import escape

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
