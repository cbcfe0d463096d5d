"""One visitor's session: the data they chose, and each tab's view and downloads."""

import io
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from shiny import Inputs, Outputs, Session, reactive, render, req, ui

import hanomstats as hs

from ..shells.analysis import Data
from ..shells.columns import Columns, find, guess_columns
from ..shells.tables import Table
from ..shells.wording import collected_warnings
from .controls import Prompt
from .data_boxes import clear_file_options, column_boxes, file_options, picked_columns, require_choice
from .layout import EXAMPLES
from .views import VIEWS, View
from .vocabulary import Fields

_download = getattr(render, "download_button", None) or render.download  # the newer name, where it exists


@dataclass(frozen=True)
class Attempt:
    """A value, or why there is none, with the warnings that came on the way."""

    value: Any
    warnings: list[str]
    problem: Exception | None = None

    @classmethod
    def of(cls, compute: Callable[[], Any]) -> "Attempt":
        with collected_warnings() as warnings:
            try:
                return cls(compute(), warnings)
            except (hs.HanomError, Prompt) as problem:
                return cls(None, warnings, problem)

    def result(self) -> Any:
        if self.problem is not None:
            raise self.problem
        return self.value


def _alert(text: str, kind: str) -> Any:
    return ui.div(text, class_=f"alert alert-{kind}", role="alert")


def server(input: Inputs, output: Outputs, session: Session) -> None:
    last_upload = None

    def get(name: str) -> Any:
        return input[name]() if name in input else None

    def example_name() -> str:
        return find(input.example(), EXAMPLES, "example")

    @reactive.effect
    @reactive.event(input.upload)
    def _use_upload() -> None:
        ui.update_radio_buttons("source", selected="upload")
        clear_file_options()  # they were meant for the last file

    def load() -> Table:
        if input.source() == "example":
            return Table.example(example_name())
        if not (files := get("upload")):
            raise Prompt("Upload a file, or pick an example.")
        return Table.read(files[0]["datapath"], files[0]["name"], file_options(get))

    @reactive.calc
    def table() -> Attempt:
        return Attempt.of(load)

    def choose() -> Data:
        loaded = table().result()
        input.layout()  # waits for the boxes
        columns = picked_columns(loaded.frame, get)
        require_choice(columns, get)
        req(columns.fits(loaded.frame))  # just after the data change, the choices are still the old table's
        return Data(loaded, columns)

    @reactive.calc
    def data() -> Attempt:
        return Attempt.of(choose)

    @render.ui
    def column_choice() -> Any:
        nonlocal last_upload
        if (loaded := table().value) is None:
            return None
        if input.source() == "example":  # the response comes first in each
            last_upload = None
            return column_boxes(loaded.frame, Columns(loaded.frame.columns[0], tuple(loaded.frame.columns[1:])))
        with reactive.isolate():  # a change of file options keeps the choice
            picked = picked_columns(loaded.frame, get)
            keep = input.upload() == last_upload and picked.fits(loaded.frame) and (picked.wide or picked.factors)
            chosen, last_upload = picked if keep else guess_columns(loaded.frame), input.upload()
        return column_boxes(loaded.frame, chosen)

    @render.ui
    def control_choice() -> Any:
        labels = [str(label) for label in data().value.labels()[:1000]] if data().value else []
        return ui.input_select("control_label", "Control", labels)

    @render.ui
    def panel_choice() -> Any:
        factors = data().value.columns.factors if data().value else ()
        choices = {"all": "Overview"} | {str(i): f"Within each {name}" for i, name in enumerate(factors)}
        return ui.input_select("chart_panel", "Panels", choices) if len(factors) == 2 else None

    @render.text
    def credit() -> str:
        return hs.datasets.describe(example_name())

    @_download(filename=lambda: f"{example_name()}.csv")
    def example_file() -> Iterator[str]:
        yield hs.to_csv(hs.datasets.load(example_name()))

    for name in VIEWS:
        _serve_tab(name, get, data, table)


def _serve_tab(name: str, get: Callable[[str], Any], data: Callable[[], Attempt], table: Callable[[], Attempt]) -> None:
    words = Fields(name)

    @reactive.calc
    def attempt() -> Attempt:
        import matplotlib.pyplot as plt

        earlier: list[str] = []
        reading: list[str] = []

        def chosen() -> Data:
            earlier[:] = table().warnings + data().warnings
            reading[:] = data().result().lines
            return data().result()

        try:
            done = Attempt.of(lambda: VIEWS[name](chosen, get))
        finally:
            plt.close("all")  # pyplot would keep every visitor's figures; a closed one can still be saved
        shown = done.value and replace(done.value, parts=[*reading, *done.value.parts])
        return Attempt(shown, list(dict.fromkeys(map(words.text, earlier + done.warnings))), done.problem)

    def named(kind: str) -> Callable[[Any], Any]:
        """Shiny takes an output's id from its function's name."""

        def rename(function: Any) -> Any:
            function.__name__ = f"{name}_{kind}"
            return function

        return rename

    def view() -> View:
        return attempt().result()

    @render.ui
    @named("view")
    def _view() -> Any:
        alerts = [_alert(text, "warning") for text in attempt().warnings]
        if (problem := attempt().problem) is not None:
            return ui.div(*alerts, _alert(words.text(problem), "info" if isinstance(problem, Prompt) else "danger"))
        shown, kinds = view(), {"table": "Table (CSV)", "png": "Chart (PNG)", "report": "Report (HTML)"}
        buttons = [
            ui.download_button(f"{name}_{kind}", label, class_="btn-sm me-2 mb-2")
            for kind, label in kinds.items()
            if kind != "png" or shown.figure is not None
        ]
        figure = ui.HTML(hs.html_report(shown.figure, fragment=True)) if shown.figure else None
        wide = shown.figure is not None and shown.figure.get_figwidth() > 9  # too wide for half the page
        return ui.div(
            *alerts,
            ui.div(figure, class_="result") if wide else None,
            ui.div(
                ui.div(ui.HTML(hs.html_report(*map(words.part, shown.parts), fragment=True))),
                ui.div(None if wide else figure, ui.div(*buttons), ui.h6("The same in Python"), ui.pre(shown.code)),
                class_="result",
            ),
        )

    @_download(filename=f"hanomstats-{name}.csv")
    @named("table")
    def _table() -> Iterator[bytes]:
        yield hs.to_csv(view().table).encode("utf-8-sig")

    @_download(filename=f"hanomstats-{name}.png")
    @named("png")
    def _png() -> Iterator[bytes]:
        buffer = io.BytesIO()
        view().figure.savefig(buffer, format="png", dpi=200)
        yield buffer.getvalue()

    @_download(filename=f"hanomstats-{name}.html")
    @named("report")
    def _report() -> Iterator[bytes]:
        shown = view()
        parts = [*map(words.part, shown.parts), *filter(None, [shown.figure])]
        yield hs.html_report(*parts, code=shown.code, warnings=attempt().warnings).encode()
