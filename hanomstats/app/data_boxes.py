"""The sidebar's boxes that say how to read a file, and which of its columns to use."""

import re
from typing import Any

import pandas as pd
from shiny import ui

from ..samples.shape import shape_of
from ..shells.columns import Columns
from .controls import Inputs, Prompt
from .vocabulary import FILE_FIELDS


def file_options(get: Inputs) -> dict[str, Any]:
    """The options for ``read_table``. What is no number goes on as text, to be refused by name."""

    def whole(text: str) -> int | str:
        return int(text) if text.strip().isdecimal() else text

    options: dict[str, Any] = {name: value for name in FILE_FIELDS if (value := get(name))}
    if "header" in options:
        options["header"] = whole(options["header"])
    for name in {"skip_rows", "keep_rows"} & set(options):
        options[name] = [whole(word) for word in re.findall(r"[^\s,;]+", options[name])]
    if "fill_labels" in options:
        options["fill_labels"] = []
    return options


def clear_file_options() -> None:
    for name in FILE_FIELDS:
        if name in ("sep", "decimal", "fill_labels"):
            ui.update_select(name, selected="")
        elif name == "rows":
            ui.update_checkbox(name, value=False)
        else:
            ui.update_text(name, value="")


def column_boxes(frame: pd.DataFrame, chosen: Columns | None) -> Any:
    """The boxes that choose the columns; blank where there is no choice yet and no safe guess."""
    names, chosen, shape = {name: name for name in frame}, chosen or Columns(), shape_of(frame)
    group, second, *_ = *chosen.factors, "", ""
    layouts = {"long": "A column of group labels", "wide": "A column for each group"}
    if shape.statistics:
        layouts["summaries"] = "A row of summaries for each group"
    layout = "summaries" if chosen.statistics else "wide" if chosen.wide else "long"
    wide = list(chosen.wide or shape.measured)
    return ui.TagList(
        ui.input_select("layout", "Layout", layouts, selected=layout),
        ui.panel_conditional(
            "input.layout == 'long'",
            ui.input_select("response", "Response", {"": "(choose)"} | names, selected=chosen.response or ""),
        ),
        ui.panel_conditional(
            "input.layout != 'wide'",
            ui.input_select("group", "Groups", {"": "(choose)"} | names, selected=group),
            ui.input_select("second", "Second factor", {"": "(none)"} | names, selected=second),
        ),
        ui.panel_conditional("input.layout == 'wide'", ui.input_checkbox_group("wide", "Groups", names, selected=wide)),
    )


def picked_columns(frame: pd.DataFrame, get: Inputs) -> Columns:
    if get("layout") == "wide":
        return Columns(wide=tuple(get("wide") or ()))
    factors = tuple(filter(None, [get("group"), get("second")]))
    if get("layout") == "summaries":
        return Columns(factors=factors, statistics=shape_of(frame).statistics)
    return Columns(get("response"), factors)


def require_choice(columns: Columns, get: Inputs) -> None:
    if len(columns.wide) < 2 and not columns.statistics and not (columns.response and get("group")):
        raise Prompt(
            "Choose the response and the groups on the left, or two or more columns that are a group each. "
            f"For groups in rows, tick “{FILE_FIELDS['rows']}” under File options."
        )
