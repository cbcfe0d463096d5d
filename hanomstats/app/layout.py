"""The page: a sidebar for the data, and a tab for each kind of analysis."""

from typing import Any

from shiny import ui

import hanomstats as hs

from ..shells.tables import FORMATS
from .controls import EMPTY, method_controls, when
from .limits import MAX_UPLOAD_MB
from .power_tab import power_controls
from .vocabulary import FILE_FIELDS, LABELS

EXAMPLES = [name for name in hs.datasets.names() if not name.endswith("_summary")]
_SUFFIXES = [
    *(".csv", ".tsv", ".txt", ".dat", ".prn"),
    *(".xlsx", ".xlsm", ".xls", ".ods"),
    *(".sas7bdat", ".xpt", ".dta", ".sav", ".zsav"),
]

_STYLE = """
.controls { display: flex; flex-wrap: wrap; gap: 0 1rem; margin-top: 1rem; align-items: end }
.controls .shiny-input-container { width: 13.5rem }
.result { display: flex; flex-wrap: wrap; gap: 1rem 2rem; align-items: flex-start }
.result > div { flex: 1 1 30rem; min-width: 0; overflow-x: auto }
.result img { max-width: 100% }
.result p { font-size: .9rem; margin-bottom: .4rem }
.simpletable { margin-bottom: 1rem; font-size: .9rem; font-variant-numeric: tabular-nums }
.simpletable th, .simpletable td { padding: .1rem .5rem; border-bottom: 1px solid #e3e3e3 }
.dataframe th, .dataframe td { text-align: right }
.sidebar-content { gap: .6rem !important }
pre { background: #f5f5f5; padding: .7rem; white-space: pre-wrap; overflow-wrap: anywhere }
"""


def _tab(title: str, name: str, *controls: Any) -> Any:
    return ui.nav_panel(title, ui.div(*controls, class_="controls"), ui.output_ui(f"{name}_view"), value=name)


def _sidebar() -> Any:
    options = [
        ui.input_select("decimal", FILE_FIELDS["decimal"], {"": "Detect", ".": "Point", ",": "Comma"}),
        ui.input_select(
            "sep", FILE_FIELDS["sep"], {"": "Detect", ",": "Comma", ";": "Semicolon", "tab": "Tab", " ": "Space"}
        ),
        ui.input_text("encoding", FILE_FIELDS["encoding"], placeholder="Detect"),
        ui.input_text("header", FILE_FIELDS["header"], placeholder="Detect"),
        ui.input_text("sheet", FILE_FIELDS["sheet"], placeholder="First with a table"),
        ui.input_text("cells", FILE_FIELDS["cells"], placeholder="Detect, or such as B2:D10"),
        ui.input_text("skip_rows", FILE_FIELDS["skip_rows"], placeholder="Such as 7, 12"),
        ui.input_text("keep_rows", FILE_FIELDS["keep_rows"]),
        ui.input_select("fill_labels", FILE_FIELDS["fill_labels"], {"": "Detect", "none": "Leave blanks as missing"}),
        ui.input_checkbox("rows", FILE_FIELDS["rows"]),
    ]
    return ui.sidebar(
        ui.input_radio_buttons("source", "Data", {"example": "An example", "upload": "My file"}, inline=True),
        ui.input_file("upload", f"Upload {FORMATS} (up to {MAX_UPLOAD_MB} MB)", accept=_SUFFIXES),
        when("source", ["upload"], ui.accordion(ui.accordion_panel("File options", *options), open=False)),
        when(
            "source",
            ["example"],
            ui.input_select("example", "Example", EXAMPLES),
            ui.div(ui.download_link("example_file", "Download this example"), ui.output_text("credit"), class_="small"),
        ),
        ui.output_ui("column_choice"),
        ui.input_numeric("alpha", LABELS["alpha"], 0.05, min=0.001, max=0.5, step=0.01),
        width=310,
    )


def _analysis_tabs() -> list[Any]:
    kinds = {"box": "Box plots", "qq": "Normal quantile plots", "over-mean-rank": "Over-mean-rank"}
    return [
        _tab(
            "Describe",
            "describe",
            ui.input_select("describe_kind", "Chart", {key: kinds[key] for key in ("box", "qq")}),
        ),
        _tab("Chart", "chart", *method_controls("chart", "anom"), ui.output_ui("panel_choice")),
        _tab("Control", "control", *method_controls("control", "control")),
        _tab(
            "Tests",
            "tests",
            ui.input_select("tests_which", "Tests", {"default": "The usual fifteen", "all": "All 23"}),
            ui.input_select("tests_kind", "Chart", {key: kinds[key] for key in ("box", "over-mean-rank")}),
        ),
        _tab("Pairs", "pairs", ui.input_select("pairs_method", "Method", list(hs.RobustOnewayTests.pairwise_methods))),
    ]


def _planning_tabs() -> list[Any]:
    methods = {"single-stage": "Single-stage", "modified": "Modified single-stage", "two-stage": "Two-stage"}
    return [
        _tab("Power", "power", *power_controls()),
        _tab(
            "Two-stage",
            "stages",
            ui.input_select(
                "stages_verb", "The data are", {"plan": "The first stage: plan", "fit": "Both stages: analyse"}
            ),
            ui.input_select("stages_goal", "Compare with", {"chart": "The centre", "control": "The first group"}),
            ui.input_numeric("stages_n0", LABELS["n0"], EMPTY, min=2),
            when(
                "stages_goal",
                ["chart"],
                ui.input_numeric("stages_delta", LABELS["delta"], EMPTY),
                ui.input_numeric("stages_power", "Power", 0.8, step=0.05),
            ),
            when("stages_goal", ["control"], ui.input_numeric("stages_half_width", LABELS["half_width"], EMPTY)),
        ),
        _tab(
            "Critical values",
            "critical",
            ui.input_text("critical_sizes", "Group sizes (control first)", "7, 8, 7, 9"),
            ui.input_select("critical_method", "Method", methods),
        ),
    ]


def page() -> Any:
    return ui.page_sidebar(
        _sidebar(),
        ui.head_content(ui.tags.style(_STYLE)),
        ui.navset_tab(*_analysis_tabs(), *_planning_tabs(), id="tab", selected="chart"),
        title="hanomstats: compare means when variances differ",
    )
