"""The page: the data first, then a tab for each kind of analysis."""

from importlib.resources import files
from typing import Any

from shiny import ui

from .data_boxes import source_boxes
from .tabs import ALPHA, TABS, Tab

_TITLE = "hanomstats: compare means when variances differ"


def _tab(tab: Tab) -> Any:
    rare = [box for box in tab.boxes if box.is_rare]
    more = ui.tags.details(ui.tags.summary("More options"), ui.div(*(box.tag() for box in rare), class_="controls"))
    return ui.nav_panel(
        tab.title,
        ui.div(*(box.tag() for box in tab.boxes if not box.is_rare), class_="controls"),
        ui.panel_conditional(" || ".join(f"({box.condition})" for box in rare), more) if rare else None,
        ui.output_ui(f"{tab.name}_advice") if tab.family else None,
        ui.output_ui(f"{tab.name}_view"),
        value=tab.name,
    )


def page() -> Any:
    data = ui.tags.aside(*source_boxes(), ui.output_ui("column_choice"), ALPHA.tag())
    preview = ui.nav_panel("Data", ui.output_ui("data_view"), value="data")
    tabs = ui.navset_tab(preview, *map(_tab, TABS.values()), id="tab", selected="chart")
    return ui.page_fluid(
        ui.head_content(ui.tags.style(ui.HTML(files(__package__).joinpath("page.css").read_text("utf-8")))),
        ui.busy_indicators.use(spinners=False, pulse=False),  # the page has its own sign of work
        ui.tags.header(ui.h1(_TITLE)),
        ui.div(data, ui.tags.main(tabs), class_="page"),
        title=_TITLE,
        lang="en",
    )
