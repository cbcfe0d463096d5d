"""One visitor's session: each tab's question, its view and its downloads."""

from collections.abc import Callable
from typing import Any

import shiny
from shiny import reactive, render, ui
from starlette.exceptions import HTTPException

from . import jobs, pieces
from .boxes import Inputs
from .desk import Desk, Slot
from .pieces import Held
from .pool import Pool
from .questions import Asking, crossed_factors, filled_boxes
from .records import DOWNLOADS, Answer, Overview, Problem, Question, Selection, Survey
from .tabs import TABS, Tab
from .visitor_data import VisitorData


def serve_visitor(pool: Pool, input: shiny.Inputs, output: shiny.Outputs, session: shiny.Session) -> None:
    def get(name: str) -> Any:
        return input[name]() if name in input else None

    desk = Desk(pool)
    session.on_ended(desk.clear)
    reactive.effect(reactive.event(input.cancel)(desk.cancel))
    reactive.effect(reactive.event(input.retry)(desk.retry))
    data = VisitorData(get, session, desk)

    # Hidden outputs are kept up to date too, or a tab would open on what it last showed.
    @output(suspend_when_hidden=False)
    @render.ui
    def data_view() -> Any:
        if get("tab") != "data":
            return None
        table = data.table()
        return pieces.preview(table) if isinstance(table, Overview) else pieces.held(table, "Reading", pool.time_limit)

    @output(suspend_when_hidden=False)
    @render.text
    def crossed() -> str:
        selection = data.selection()
        return str(len(crossed_factors(selection.columns)) if isinstance(selection, Selection) else 0)

    for tab in TABS.values():
        _TabServer(tab, get, data, desk, pool.time_limit).serve(output)


class _TabServer:
    """Only the open tab asks for work. A closed one keeps its last answer, for the same question only."""

    def __init__(self, tab: Tab, get: Inputs, data: VisitorData, desk: Desk, time_limit: float) -> None:
        self._tab, self._get, self._data, self._time_limit = tab, get, data, time_limit
        self._question = reactive.calc(self._ask)
        self._slot = Slot(desk, jobs.answer, self._wanted)

    def _is_open(self) -> bool:
        return bool(self._get("tab") == self._tab.name)

    def _wanted(self) -> Question | None:
        return question if self._is_open() and isinstance(question := self._question(), Question) else None

    def _asking(self) -> Asking | Held:
        selection, survey = self._data.selection(), self._data.survey()
        if not isinstance(selection, Selection):
            return selection
        return Asking(self._tab, self._get, selection, survey) if isinstance(survey, Survey) else survey

    def _method(self) -> str:
        if isinstance(asking := self._asking(), Asking):
            return asking.method
        return str(self._get(f"{self._tab.name}_method"))

    def _ask(self) -> Question | Held:
        if not self._tab.needs_data:
            return Question(self._tab.name, filled_boxes(self._tab, self._get))
        return asking.question() if isinstance(asking := self._asking(), Asking) else asking

    def _state(self) -> Answer | Held:
        question = self._question()
        return self._slot.state_of(question) if isinstance(question, Question) else question

    def _view(self) -> Any:
        if not self._is_open():
            return None
        if isinstance(state := self._state(), Answer):
            return pieces.answered(self._tab.name, state)
        has_read = isinstance(self._question(), Question)
        held = pieces.held(state, "Computing" if has_read else "Reading", self._time_limit)
        if not has_read and isinstance(state, Problem) and isinstance(table := self._data.table(), Overview):
            return ui.TagList(held, pieces.preview(table, with_warnings=False))  # it helps to choose the columns
        return held

    def _advice_line(self) -> Any:
        if not isinstance(asking := self._asking(), Asking) or asking.advice is None:
            return None
        return pieces.advice_line(self._tab.name, asking.advice, asking.method, asking.survey.papers_apply)

    def _data_box(self, id: str) -> Any:
        choices = asking.choices(id) if isinstance(asking := self._asking(), Asking) else {}
        box = next(box for box in self._tab.boxes if box.id == id)
        with reactive.isolate():
            return box.filled(choices, self._get(id)) if choices else None

    def _file(self, kind: str) -> list[bytes]:
        if not isinstance(state := self._state(), Answer) or kind not in state.files:
            raise HTTPException(409, "There is no current result to download. Open its tab, and wait for it.")
        return [state.files[kind]]

    def serve(self, output: shiny.Outputs) -> None:
        def provide(name: str, renderer: Callable[..., Any], method: Callable[..., Any], *arguments: str) -> None:
            def value() -> Any:
                return method(*arguments)

            value.__name__ = name  # a download takes its id from this
            output(id=name, suspend_when_hidden=False)(renderer(value))

        name = self._tab.name
        provide(f"{name}_view", render.ui, self._view)
        if self._tab.family:
            provide(f"{name}_advice", render.ui, self._advice_line)
            provide(f"{name}_in_use", render.text, self._method)
        for box in self._tab.boxes:
            if box.kind == "data":
                provide(f"{box.id}_box", render.ui, self._data_box, box.id)
        for kind, file in DOWNLOADS.items():
            provide(f"{name}_{kind}", pieces.download(filename=f"hanomstats-{name}{file.ending}"), self._file, kind)
