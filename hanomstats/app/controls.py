"""A tab's list of methods, with the settings that each takes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import mode
from typing import Any

from ..shells.catalogue import Procedure, methods, settings_of, takers
from ..shells.settings import Choice, Setting
from .boxes import Box, Inputs, among

ADVISED = "advised"
MOST_GROUPS = 100  # for tables that grow with the square of the groups, or that are typed by hand
SEED = Box("seed", "Seed", "Any whole number; the same one repeats the same split.", default=0)

_IDS = {"critical_rule": "rule", "control": "label"}
_FROM_DATA = ("control", "event")
_RARE = ("df_rule", "n_sim")
_AS_SUITS = Choice("", "As suits the data", "The residuals, or normal errors where there are only summaries.")


def one_stage(family: str) -> dict[str, Procedure]:
    """The methods of a tab. Two-stage ones have a tab of their own."""
    return {key: procedure for key, procedure in methods(family).items() if not procedure.is_two_stage}


def box_id(tab: str, name: str) -> str:
    return f"{tab}_{_IDS.get(name, name)}"


def _own_default(setting: Setting, defaults: Mapping[str, Any]) -> Choice:
    """Leaves a setting to the method, and says what that comes to. ``defaults`` go by the methods' titles."""
    usual = mode(defaults.values())
    others = [f"for {title}, “{setting.choices[value]}”" for title, value in defaults.items() if value != usual]
    return Choice("", "The usual one", "; ".join([f"“{setting.choices[usual]}”", *others]) + ".")


def _box(tab: str, setting: Setting, defaults: Mapping[str, Any]) -> Box:
    box = Box(box_id(tab, setting.name), setting.label or "", setting.help, is_rare=setting.name in _RARE)
    values = set(defaults.values())
    default = values.pop() if len(values) == 1 else None
    if setting.name in _FROM_DATA:
        return replace(box, kind="data")
    if setting.name == "errors" and tab != "power":
        return replace(box, choices=(_AS_SUITS, *setting.offered))
    if setting.offered and default not in setting.choices:
        return replace(box, choices=(_own_default(setting, defaults), *setting.offered))
    return replace(box, choices=setting.offered, default=default)


def setting_boxes(tab: str, offered: Mapping[str, Procedure], settings: Sequence[Setting], method: str) -> list[Box]:
    """Each box shows while ``method``, the browser's name for the tab's method, is one that takes it."""
    boxes = []
    for setting in settings:
        if setting.label is not None:
            keys = takers(setting, offered)
            box = _box(tab, setting, {offered[key].title: offered[key].defaults[setting.name] for key in keys})
            boxes.append(replace(box, shown_if=(among(method, keys),) if len(offered) > 1 else ()))
            if setting.name == "split":
                is_random = among(f"input.{box.id}", ["random"])
                boxes.append(replace(SEED, id=f"{tab}_seed", shown_if=(among(method, keys), is_random)))
    return boxes


def method_boxes(tab: str, family: str) -> list[Box]:
    offered = one_stage(family)
    settings = setting_boxes(tab, offered, settings_of(offered.values()), f"output.{tab}_in_use")
    if len(offered) == 1:
        return settings
    choices = [
        Choice(ADVISED, "As advised", "Chosen from the design alone, never from the results."),
        *(Choice(key, procedure.title, procedure.help) for key, procedure in offered.items()),
    ]
    return [Box(f"{tab}_method", "Method", choices=choices, is_broad=True), *settings]


def chosen_settings(tab: str, procedure: Procedure, get: Inputs) -> dict[str, Any]:
    """The options that the boxes give this procedure. A blank box leaves its default."""
    values = {setting.name: get(box_id(tab, setting.name)) for setting in settings_of([procedure])}
    if values.get("split") == "random":  # without a seed, the code shown would give another split
        values["rng"] = get(f"{tab}_seed") or SEED.default
    return {name: value for name, value in values.items() if value not in (None, "")}
