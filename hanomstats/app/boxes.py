"""A box of the page as a record, so that the page, the server and the report agree on its name and its words."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from shiny import ui

from ..shells.settings import Choice

Inputs = Callable[[str], Any]


class Prompt(Exception):
    """The page needs something from the visitor. It is no mistake."""


def number(get: Inputs, name: str, what: str) -> Any:
    if (value := get(name)) is None:
        raise Prompt(f"Enter {what}.")
    return value


def chosen_alpha(get: Inputs) -> dict[str, Any]:
    return {"alpha": number(get, "alpha", "a significance level")}


def among(subject: str, values: Iterable[str]) -> str:
    """A condition for the browser on ``input.name`` or ``output.name``. The values are ours, never a visitor's."""
    return f"{json.dumps(list(values))}.includes({subject})"


def with_help(control: Any, *lines: Any, broad: bool = False) -> Any:
    return ui.div(control, ui.div(*lines, class_="help"), class_="box broad" if broad else "box")


@dataclass(frozen=True)
class Box:
    """One input, with its line of help.

    Attributes
    ----------
    choices, headings
        For a list. A choice's own help stands in for the box's. ``headings`` gives the heading over a value.
    kind
        ``"data"`` is a list that the server fills from the visitor's table.
    shown_if
        Conditions from `among`, all of which must hold.
    is_rare
        Whether it stands under “More options”.
    is_for_one_table
        Whether its text is cleared when other data are chosen.
    """

    id: str
    label: str
    help: str = ""
    choices: Sequence[Choice] = ()
    default: Any = None
    kind: Literal["number", "text", "lines", "data"] = "number"
    shown_if: tuple[str, ...] = ()
    step: float | None = None
    headings: Mapping[str, str] = field(default_factory=dict)
    is_broad: bool = False
    is_rare: bool = False
    is_for_one_table: bool = False

    @property
    def condition(self) -> str:
        return " && ".join(self.shown_if) or "true"

    def words(self, value: Any) -> str:
        """The box with a value, as a report lists it."""
        labels = {choice.value: choice.label for choice in self.choices}
        if self.kind == "lines":
            value = ", ".join(filter(None, map(str.strip, value.splitlines())))
        return f"{self.label}: {labels.get(value, value)}"

    def tag(self) -> Any:
        if self.kind == "data":
            return ui.panel_conditional(self.condition, ui.output_ui(f"{self.id}_box"))
        lines = [
            ui.panel_conditional(among(f"input.{self.id}", [choice.value]), choice.help or self.help)
            for choice in self.choices
        ]
        box = with_help(self._control(), lines or self.help, broad=self.is_broad)
        return ui.panel_conditional(self.condition, box) if self.shown_if else box

    def filled(self, choices: Mapping[str, str], selected: Any) -> Any:
        """A list from the data, on the visitor's earlier choice if that is still in it."""
        return with_help(select(self.id, self.label, choices, selected), self.help)

    def _control(self) -> Any:
        if self.choices:
            listed: dict[str, Any] = {}
            for value, label, _ in self.choices:
                (listed.setdefault(self.headings[value], {}) if value in self.headings else listed)[value] = label
            return ui.input_select(self.id, self.label, listed, selected=self.default)
        if self.kind == "number":
            return ui.input_numeric(self.id, self.label, self.default, step=self.step)
        if self.kind == "lines":
            return ui.input_text_area(self.id, self.label, rows=2)
        return ui.input_text(self.id, self.label, self.default or "")


def select(id: str, label: str, choices: Mapping[str, str], selected: Any) -> Any:
    return ui.input_select(id, label, dict(choices), selected=selected if selected in choices else None)
