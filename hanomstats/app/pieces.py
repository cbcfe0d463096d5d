"""Pieces of the page that show a job's state or its answer."""

from typing import Any

from shiny import render, ui

from ..shells.advice import Advice
from .controls import ADVISED
from .desk import Busy
from .pool import Stopped
from .records import DOWNLOADS, Answer, Overview, Problem

Held = Busy | Stopped | Problem  # why there is nothing to show

_WIDEST_BESIDE = 900  # pixels; a wider chart would be illegible in half the page
_TALLEST_SHRUNK = 1.2  # height over width; a taller chart would be illegible if it were shrunk to the first screen

download = getattr(render, "download_button", None) or render.download  # the newer name, where it exists


def alert(text: str, kind: str, *more: Any) -> Any:
    return ui.div(text, *more, class_=f"alert alert-{kind}", role="alert")


def _button(label: str, event: str) -> Any:
    # Each click sends a new value, since older Shiny ignores a repeated one.
    click = f"Shiny.setInputValue('{event}', Date.now(), {{priority: 'event'}})"
    return ui.tags.button(label, type="button", onclick=click, class_=f"btn btn-sm btn-outline-dark {event}")


def held(state: Held, doing: str, time_limit: float) -> Any:
    """A sign of work with its Cancel button, or why the work ended."""
    if isinstance(state, Problem):
        warnings = [alert(text, "warning") for text in state.warnings]
        return ui.TagList(alert(state.text, "info" if state.is_prompt else "danger"), *warnings)
    if isinstance(state, Stopped):
        return alert(str(state), "warning stopped", _button("Try again", "retry"))
    return ui.div(
        ui.span(class_="spinner-border spinner-border-sm"),
        f"{doing if state is Busy.WORKING else state.value}… The time limit is {time_limit:g} seconds.",
        _button("Cancel", "cancel"),
        class_=f"busy {state.name.lower()}",
        role="status",
    )


def answered(tab: str, answer: Answer) -> Any:
    """The verdict, then the chart and its downloads beside the numbers, and the code."""
    buttons = [ui.download_button(f"{tab}_{kind}", DOWNLOADS[kind].label, class_="btn-sm") for kind in answer.files]
    chart = answer.image and ui.img(src=answer.image, alt=f"Chart. {answer.verdict}", width=answer.width)
    is_beside = bool(chart) and answer.width <= _WIDEST_BESIDE
    may_shrink = is_beside and answer.height <= _TALLEST_SHRUNK * answer.width
    left = ui.div(
        ui.div(chart, class_="chart shrinks" if may_shrink else "chart") if chart else None,
        ui.div(*buttons, class_="downloads"),
        *(ui.p(line, class_="reading") for line in answer.reading),
    )
    numbers = ui.div(*(alert(text, "warning") for text in answer.warnings), ui.HTML(answer.numbers), class_="numbers")
    code = ui.div(ui.h2("The same in Python"), ui.pre(answer.code), class_="code")
    columns = [left, numbers, code] if chart else [numbers, left, code]
    return ui.TagList(
        ui.p(ui.HTML(answer.verdict_html), class_="verdict") if answer.verdict else None,
        ui.div(*columns, class_="result" if is_beside else "result stacked"),
    )


def preview(table: Overview, with_warnings: bool = True) -> Any:
    return ui.div(
        ui.h2(f"The data as read: {table.size}"),
        *(ui.p(line, class_="reading") for line in table.reading),
        *(alert(text, "warning") for text in table.warnings if with_warnings),
        ui.HTML(table.preview),
        class_="preview",
    )


def advice_line(tab: str, advice: Advice, in_use: str, with_papers: bool) -> Any:
    """What is advised and why, with one click to it and to each of the papers' methods."""

    def link(key: str, text: str) -> Any:
        return ui.a(text, href="#", onclick=f"$('#{tab}_method').val('{key}').trigger('change'); return false")

    papers = ", ".join(str(link(key, key)) for key in ("single-stage", "modified"))
    lacks_ratios = tab == "control" and "welch" not in (in_use, advice.procedure.key)
    return ui.p(
        ui.strong(f"Advised: {advice.procedure.title}."),
        f" {advice.reason} ",
        None if in_use == advice.procedure.key else link(ADVISED, "Use it."),
        ui.HTML(f" For ratios or a margin: {link('welch', 'Welch-type')}.") if lacks_ratios else None,
        ui.HTML(f" The papers' methods: {papers}.") if with_papers else None,
        class_="advice",
    )
