"""Options and methods as the page names them."""

from dataclasses import dataclass

from ..messages import Option
from ..shells.catalogue import Procedure
from ..shells.settings import SETTINGS
from ..shells.wording import Vocabulary

FILE_FIELDS = {
    "sep": "Separator",
    "decimal": "Decimal mark",
    "encoding": "Encoding",
    "header": "Header row",
    "sheet": "Sheet",
    "cells": "Range of cells",
    "rows": "Each row is a group",
    "skip_rows": "Rows to leave out",
    "keep_rows": "Rows to keep",
    "fill_labels": "Merged labels",
}
LABELS = {name: setting.label for name, setting in SETTINGS.items() if setting.label} | {
    "alpha": "Significance level α",
    "method": "Method",
    "tests": "Tests",
    "within": "Panels",
    "k_groups": "Groups",
    "nobs": "Group size",
    "difference": "Difference to detect",
    "sd": "True sd",
    "effect_size": "Effect size",
}
_MARKS = {".": "Point", ",": "Comma"}
_TABS = {"anom": "chart", "control": "control"}
_CALLS = {
    "plan": "“The first stage: plan” (Two-stage tab)",
    "within": "“Panels”",
    "RobustOnewayTests": "the Tests tab",
    "pairwise": "the Pairs tab",
    "diagnostics": "the Describe tab",
    "sample_size": "the Power tab",
}


@dataclass(frozen=True)
class Fields(Vocabulary):
    tab: str

    def option(self, option: Option) -> str | None:
        if (label := (LABELS | FILE_FIELDS).get(option.name)) is None:
            return None
        if option.value is not ... and option.value is not True:
            choices = SETTINGS[option.name].choices if option.name in SETTINGS else _MARKS
            values = option.value if isinstance(option.value, list) else [option.value]
            label += ": " + ", ".join(choices.get(str(value), str(value)) for value in values)
        if option.name == "method" and self.tab == "tests":
            return f"“{label}” (Pairs tab)"
        return f"“{label}”" + (" (under File options)" if option.name in FILE_FIELDS else "")

    def procedure(self, procedure: Procedure) -> str:
        if procedure.is_two_stage:
            return "the Two-stage tab"
        tab = _TABS[procedure.family]
        return f"“{procedure.title}”" + ("" if tab == self.tab else f" ({tab.capitalize()} tab)")

    def call(self, name: str) -> str | None:
        return _CALLS.get(name)
