"""Making and reading the page's boxes: above all a list of methods, with the settings that each takes."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from shiny import ui

from ..shells.catalogue import Procedure, methods, settings_of, takers
from ..shells.settings import Setting

Inputs = Callable[[str], Any]

EMPTY: Any = None  # Shiny takes None for an empty number box, though its annotation says float
MOST_GROUPS = 100  # for what would otherwise keep the page waiting


class Prompt(Exception):
    """The page needs something from the visitor. It is no mistake."""


def number(get: Inputs, name: str, what: str) -> Any:
    if (value := get(name)) is None:
        raise Prompt(f"Enter {what}.")
    return value


def chosen_alpha(get: Inputs) -> dict[str, Any]:
    return {"alpha": number(get, "alpha", "a significance level")}


def when(name: str, values: Sequence[str], *controls: Any) -> list[Any]:
    return [ui.panel_conditional(f"{list(values)!r}.includes(input.{name})", control) for control in controls]


def one_stage(family: str) -> dict[str, Procedure]:
    """The methods of a tab. Two-stage ones have a tab of their own."""
    return {key: procedure for key, procedure in methods(family).items() if not procedure.is_two_stage}


def _box_id(tab: str, setting: Setting) -> str:
    return f"{tab}_{setting.name.removeprefix('critical_')}"


def _box(tab: str, setting: Setting, defaults: set[Any]) -> Any:
    if setting.name == "control":  # its choices come from the data
        return ui.output_ui("control_choice")
    if not setting.choices:
        return ui.input_numeric(_box_id(tab, setting), setting.label, defaults.pop() if len(defaults) == 1 else EMPTY)
    if len(defaults) == 1 and defaults <= set(setting.choices):
        return ui.input_select(_box_id(tab, setting), setting.label, dict(setting.choices), selected=defaults.pop())
    return ui.input_select(_box_id(tab, setting), setting.label, {"": "The method's default", **setting.choices})


def setting_boxes(tab: str, offered: Mapping[str, Procedure], settings: Sequence[Setting]) -> list[Any]:
    """Each box shows while the tab's method is one that takes it."""
    boxes = []
    for setting in settings:
        if setting.label is not None:
            keys = takers(setting, offered)
            defaults = {offered[key].defaults[setting.name] for key in keys}
            boxes += when(f"{tab}_method", keys, _box(tab, setting, defaults))
    return boxes


def method_controls(tab: str, family: str) -> list[Any]:
    offered = one_stage(family)
    choice = ui.input_select(f"{tab}_method", "Method", {key: row.title for key, row in offered.items()})
    return [choice, *setting_boxes(tab, offered, settings_of(offered.values()))]


def chosen_settings(tab: str, procedure: Procedure, get: Inputs) -> dict[str, Any]:
    """The options that the boxes give this procedure. A blank box leaves its default."""
    values = {setting.name: get(_box_id(tab, setting)) for setting in settings_of([procedure])}
    return {name: value for name, value in values.items() if value not in (None, "")}
