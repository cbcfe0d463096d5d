"""The report that either shell saves: one page that says where it came from."""

import datetime
from collections.abc import Iterable, Sequence
from typing import Any

import hanomstats as hs

from .outcome import Outcome
from .wording import Vocabulary


def provenance(file_name: str | None, options: Sequence[str]) -> list[str]:
    """The version, the date, the file's name, and the options in the shell's own words."""
    made = f"Made by hanomstats {hs.__version__} on {datetime.date.today().isoformat()}"
    return [
        f"{made} from {file_name}." if file_name else f"{made}.",
        f"Options: {'; '.join(options) or 'the defaults'}",
    ]


def report_page(
    outcome: Outcome,
    words: Vocabulary,
    *,
    title: str,
    file_name: str | None,
    options: Sequence[str],
    figure: Any = None,
    warnings: Iterable[str] = (),
) -> str:
    """Self-contained HTML. ``figure`` is the outcome's chart, which the caller may have drawn for other uses too."""
    parts = [*provenance(file_name, options), *outcome.reading, *map(words.part, outcome.parts)]
    parts += filter(None, [figure])
    return hs.html_report(*parts, title=title, code=outcome.code, warnings=map(words.text, warnings))
