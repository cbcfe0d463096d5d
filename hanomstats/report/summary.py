"""statsmodels' Summary, led by its verdict."""

import copy
import textwrap
from collections.abc import Callable, Mapping, Sequence

from statsmodels.iolib.summary import Summary

from ..messages import Message, Wording
from .escaping import csv_text, for_html, for_latex
from .paper import Paper
from .tables import WIDTH, Table

_MOST_BRIEF_ROWS = 30
_CASTS_DOUBT = ("Warning: ", "The level may be well above alpha")  # how such notes start


class Report(Summary):
    """A verdict, facts, tables and numbered notes, as text, HTML, LaTeX or CSV.

    ``extra_txt`` holds the verdict and the notes. ``paper`` makes the compact table, where there is one.
    """

    def __init__(
        self,
        title: str,
        facts: Mapping[str, str],
        tables: Sequence[Table],
        verdict: str = "",
        notes: Sequence[str] = (),
        paper: Callable[[], Paper] | None = None,
    ) -> None:
        super().__init__()
        self.tables = [Table([(f"{name}:", value) for name, value in facts.items()], None, title), *tables]
        doubts = {f"[{i}]": note for i, note in enumerate(notes, 1) if note.startswith(_CASTS_DOUBT)}
        self._finding, self._doubts = verdict, tuple(doubts.values())
        if verdict and doubts:  # the verdict leads, and many will read no further
            verdict = Message(verdict, f" Before relying on this, read {' and '.join(doubts)} below.")
        self.verdict, self.paper, self._facts = verdict, paper, dict(facts)
        lines = [verdict, *(Message(f"[{i}] ", note) for i, note in enumerate(notes, 1))]
        self.extra_txt: str | None = Message(*[part for line in lines if line for part in ("\n", line)][1:])

    def verdict_alone(self) -> Message:
        """For where the notes are not shown: those that cast doubt on the verdict stand in place of their numbers."""
        return Message(self._finding, *(part for note in self._doubts for part in (" ", note)))

    def worded(self, wording: Wording) -> "Report":
        """A copy whose verdict and notes name options and methods by ``wording``."""
        twin = copy.copy(self)
        twin.tables, twin.extra_txt = list(self.tables), Message(self.extra_txt or "").worded(wording)
        twin.verdict = Message(self.verdict).worded(wording)
        return twin

    def _notes(self) -> list[str]:
        return [line for line in (self.extra_txt or "").removeprefix(self.verdict).splitlines() if line]

    def _verdict_html(self) -> list[str]:
        return [f'<p class="verdict"><b>{for_html(self.verdict)}</b></p>'] if self.verdict else []

    def as_text(self) -> str:
        width = max([WIDTH, *(part.text_width() for part in self.tables if isinstance(part, Table))])

        def filled(text: str) -> str:
            return textwrap.fill(text, width, subsequent_indent="    " * text.startswith("["), break_on_hyphens=False)

        verdict = [filled(self.verdict), ""] if self.verdict else []
        tables = [part.as_text(width) if isinstance(part, Table) else part.as_text() for part in self.tables]
        return "\n".join([*verdict, *tables, *map(filled, self._notes())])

    def as_html(self) -> str:
        notes = [f"<p>{for_html(note)}</p>" for note in self._notes()]
        return "\n".join([*self._verdict_html(), *(part.as_html() for part in self.tables), *notes])

    def as_brief_html(self) -> str:
        """The verdict, the compact table and the notes, which may qualify both."""
        if self.paper is None:
            return self.as_html()
        paper = self.paper()
        context = "; ".join(self._facts[name] for name in ("Method", "Data", "Observations") if name in self._facts)
        if (hidden := len(paper.table) - _MOST_BRIEF_ROWS) > 0:
            paper = Paper(paper.table[:_MOST_BRIEF_ROWS], paper.sentence)
            context += f"; {hidden:,} more rows are in the summary"
        small = [f"<p><small>{for_html(text)}</small></p>" for text in (f"{context}.", *self._notes())]
        return "\n".join([*self._verdict_html(), paper.as_html(), *small])

    def as_latex(self) -> str:
        verdict = [for_latex(self.verdict)] if self.verdict else []
        return "\n\n".join(
            [*verdict, *(part.as_latex_tabular() for part in self.tables), *map(for_latex, self._notes())]
        )

    def as_csv(self) -> str:
        """The text follows the tables, so that it moves none of their cells."""
        text = csv_text([line] for line in (self.extra_txt or "").splitlines())
        return "\n".join([*(part.as_csv() for part in self.tables), text])

    def __repr__(self) -> str:
        return self.as_text()
