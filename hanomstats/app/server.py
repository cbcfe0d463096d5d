"""One visitor's session: each tab's question, its view and its downloads."""

from collections.abc import Callable
from typing import Any

import shiny
from shiny import reactive, render, ui
from starlette.exceptions import HTTPException

from ..shells.advice import Advice
from . import jobs, pieces
from .boxes import Inputs
from .controls import ADVISED, box_id
from .desk import Desk, Slot
from .pieces import Held
from .pool import Pool
from .records import DOWNLOADS, Answer, Overview, Problem, Question, Selection, Survey
from .tabs import ALPHA, TABS, Tab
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
        return str(len(_crossed_factors(data.selection())))

    for tab in TABS.values():
        _TabServer(tab, get, data, desk, pool.time_limit).serve(output)


def _crossed_factors(selection: Selection | Held) -> tuple[str, ...]:
    if not isinstance(selection, Selection) or selection.columns.as_cells or len(selection.columns.factors) < 2:
        return ()
    return selection.columns.factors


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

    def _advice(self) -> Advice | None:
        survey = self._data.survey()
        if self._tab.family and isinstance(survey, Survey) and self._takes(survey):
            return survey.advice[self._tab.family]
        return None

    def _takes(self, survey: Survey) -> bool:
        return self._tab.name == "chart" or not survey.has_counts

    def _method(self) -> str:
        chosen = self._get(f"{self._tab.name}_method")
        if chosen != ADVISED:
            return chosen or ""
        return advice.procedure.key if (advice := self._advice()) else ""

    def _choices(self, id: str) -> dict[str, str]:
        """Of a box that the data fill, the first being its default. Empty where it does not apply."""
        if not isinstance(survey := self._data.survey(), Survey):
            return {}
        if id == "control_label":
            return {"": next(iter(survey.labels), "")} | {label: label for label in survey.labels[1:]}
        if id == "chart_event":
            return {"": "The usual one"} | {word: word for word in survey.outcomes} if survey.outcomes else {}
        factors = _crossed_factors(self._data.selection())
        if id == "chart_panel":
            return {"": "Overview"} | {name: f"Within each {name}" for name in factors} if factors else {}
        others = [name for name in factors if name != self._get("chart_panel")]
        is_three_way_panel = (len(factors), len(others)) == (3, 2)
        return {"": "Both other factors"} | {name: f"{name} alone" for name in others} if is_three_way_panel else {}

    def _ask(self) -> Question | Held:
        tab, selection = self._tab, None
        if tab.needs_data:
            if not isinstance(survey := self._data.survey(), Survey):
                return survey
            if not self._takes(survey):
                return Problem("Proportions and rates are compared on the Chart tab.", is_prompt=True)
            selection = self._data.selection()
        inputs = {}
        for box in (*tab.boxes, ALPHA):
            value = self._get(box.id)
            if value not in (None, "") and (box.kind != "data" or value in self._choices(box.id)):
                inputs[box.id] = value
        if advice := self._advice():
            inputs[f"{tab.name}_method"] = self._method()
            if self._method() == advice.procedure.key:
                inputs = {box_id(tab.name, name): value for name, value in advice.options.items()} | inputs
        return Question(tab.name, inputs, selection if isinstance(selection, Selection) else None)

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
        survey, advice = self._data.survey(), self._advice()
        if not isinstance(survey, Survey) or advice is None:
            return None
        return pieces.advice_line(self._tab.name, advice, self._method(), survey.papers_apply)

    def _data_box(self, id: str) -> Any:
        choices, box = self._choices(id), next(box for box in self._tab.boxes if box.id == id)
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
