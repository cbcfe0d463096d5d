"""A visitor's data, step by step: the source, the table as read, the chosen columns, and their survey.

Each step gives its value, or else what holds it up, so a later step never works from an earlier table.
"""

import hashlib
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from shiny import Session, reactive, render, ui

import hanomstats as hs

from ..shells.columns import Columns, find
from ..shells.tables import Source
from . import jobs
from .boxes import Inputs
from .data_boxes import (
    CHOOSE_COLUMNS,
    COLUMN_BOXES,
    EXAMPLES,
    MOST_PASTED,
    SHEET,
    clear_file_options,
    column_boxes,
    file_options,
    is_complete,
    picked_columns,
)
from .desk import Busy, Desk, Slot
from .pieces import Held, download
from .records import PASTED, Overview, Problem, Reading, Selection, Survey
from .tabs import BOXES

_TableName = tuple[str, str]  # the kind of source, and its name

_PASTES_KEPT = 3  # a job that is no longer wanted may still be reading one


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


class VisitorData:
    """Create it within the visitor's session. ``table``, ``selection`` and ``survey`` are reactive."""

    def __init__(self, get: Inputs, session: Session, desk: Desk) -> None:
        self._get = get
        self._folder = tempfile.TemporaryDirectory(prefix="hanomstats-")
        session.on_ended(self._folder.cleanup)
        self._pastes: list[Path] = []
        self._last_table: _TableName | None = None
        self._last_own_table: _TableName | None = None
        self._own_boxes: dict[str, Any] = {}
        self._boxes_are_own = False
        self._last_guess: Columns | None = None
        self._sheets: reactive.Value[tuple[str, ...]] = reactive.Value(())
        self._pasted, self._source = reactive.calc(self._save_pasted), reactive.calc(self._find_source)
        self.selection = reactive.calc(self._select)
        self._reading = Slot(desk, jobs.read, lambda: _only(Source, self._source()))
        self._survey = Slot(desk, jobs.survey, lambda: _only(Selection, self.selection()))
        self._serve_boxes()

    def table(self) -> Overview | Held:
        if isinstance(source := self._source(), Problem):
            return source
        state = self._reading.state()
        return state.table if isinstance(state, Reading) else state

    def survey(self) -> Survey | Held:
        selection = self.selection()
        return self._survey.state() if isinstance(selection, Selection) else selection

    def _example(self) -> str:
        return find(self._get("example"), list(EXAMPLES), "example")

    def _save_pasted(self) -> str | Problem:
        """The file is named by its contents, so that other text is another job."""
        if not (text := self._get("paste") or "").strip():
            return Problem("Paste a table into the box.", is_prompt=True)
        if len(text) > MOST_PASTED:
            return Problem(f"Over {MOST_PASTED:,} characters were pasted. Upload the table as a file.")
        path = Path(self._folder.name, _digest(text))
        path.write_text(text, "utf-8", errors="replace")
        self._pastes = [*(earlier for earlier in self._pastes if earlier != path), path]
        if len(self._pastes) > _PASTES_KEPT:
            self._pastes.pop(0).unlink()
        return str(path)

    def _find_source(self) -> Source | Problem:
        get = self._get
        if get("source") == "example":
            return Source(self._example())
        if get("source") == "paste":
            path = self._pasted()
            return path if isinstance(path, Problem) else Source(PASTED, path, file_options(get))
        if not (files := get("upload")):
            return Problem("Upload a file, paste a table, or pick an example.", is_prompt=True)
        sheet = {"sheet": get("sheet")} if get("sheet") in self._sheets() else {}
        return Source(files[0]["name"], files[0]["datapath"], file_options(get) | sheet)

    def _table_name(self) -> _TableName | None:
        """What a table keeps when it is corrected: its file's name, or the first line that was pasted."""
        source = self._source()
        if not isinstance(source, Source):
            return None
        kind = self._get("source")
        return kind, self._get("paste").strip().splitlines()[0] if kind == "paste" else source.name

    def _clear_what_was_for_another_table(self) -> None:
        if (name := self._table_name()) is None:
            return
        if self._last_table not in (None, name):
            for box in BOXES.values():
                if box.is_for_one_table:
                    ui.update_text(box.id, value="")
        self._last_table = name
        if name[0] != "example":
            if self._last_own_table not in (None, name):
                clear_file_options()
            self._last_own_table = name

    def _stamp(self) -> str:
        return _digest(repr(self._source()))

    def _select(self) -> Selection | Held:
        source, table = self._source(), self.table()
        if not isinstance(table, Overview):
            return table
        if not isinstance(source, Source) or self._get("stamp") != self._stamp():
            return Busy.WORKING  # the browser still has the last table's boxes
        columns = picked_columns(table, self._get)
        if not is_complete(columns) or not set(columns.used) <= set(table.names):
            return Problem(CHOOSE_COLUMNS, is_prompt=True, warnings=table.warnings)
        return Selection(source, columns)

    def _columns_to_offer(self, table: Overview) -> Columns | None:
        """The choice stays while it fits. Only a guess of wide columns is made anew, lest a new group be left out."""
        if self._boxes_are_own:  # kept while the visitor looks at an example
            self._own_boxes = {name: self._get(name) for name in COLUMN_BOXES}
        self._boxes_are_own = self._get("source") != "example"
        if not self._boxes_are_own:
            return table.guess
        picked, last_guess, self._last_guess = picked_columns(table, self._own_boxes.get), self._last_guess, table.guess
        fits = is_complete(picked) and set(picked.used) <= set(table.names)
        is_guessed_anew = picked.wide and picked == last_guess and table.guess
        return picked if fits and not is_guessed_anew else table.guess

    def _serve_boxes(self) -> None:
        get = self._get

        reactive.effect(self._clear_what_was_for_another_table)

        @reactive.effect
        def _use_upload() -> None:
            if get("upload"):
                ui.update_radio_buttons("source", selected="upload")

        @reactive.effect
        def _list_sheets() -> None:
            if get("source") == "upload" and isinstance(reading := self._reading.state(), Reading):
                with reactive.isolate():
                    if tuple(reading.sheets) != self._sheets():
                        self._sheets.set(tuple(reading.sheets))

        @render.ui
        def sheet_box() -> Any:
            choices = {"": "The first with a table"} | {name: name for name in self._sheets()}
            with reactive.isolate():
                return SHEET.filled(choices, get("sheet")) if len(choices) > 1 else None

        @render.ui
        def column_choice() -> Any:
            if not isinstance(table := self.table(), Overview):
                return None
            with reactive.isolate():
                boxes = column_boxes(table, self._columns_to_offer(table), self._stamp())
            look = "document.querySelector('.nav-link[data-value=data]').click(); return false"
            return ui.TagList(ui.p(f"{table.size}. ", ui.a("Preview", href="#", onclick=look), class_="reading"), boxes)

        @render.text
        def credit() -> str:
            return hs.datasets.describe(self._example())

        @download(filename=lambda: f"{self._example()}.csv")
        def example_file() -> Iterator[str]:
            yield hs.to_csv(hs.datasets.load(self._example()))


def _only(kind: type, value: Any) -> Any:
    return value if isinstance(value, kind) else None
