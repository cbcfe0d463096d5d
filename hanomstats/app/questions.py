"""What a tab asks of a worker, given its boxes and the survey of the chosen columns."""

from dataclasses import dataclass
from typing import Any

from ..shells.advice import Advice
from ..shells.catalogue import methods
from ..shells.columns import Columns
from .boxes import Inputs
from .controls import ADVISED, box_id
from .data_boxes import EXTRAS
from .records import Problem, Question, Selection, Survey
from .tabs import ALPHA, BEHIND_THE_MEANS, Tab

_ONE_ROW_EACH = (
    f"Each group has only one row. If the response is a count, choose its “Trials” or “Exposure” under “{EXTRAS}”. "
    "Otherwise check “Layout” and “Groups”."
)


def crossed_factors(columns: Columns) -> tuple[str, ...]:
    return () if columns.as_cells or len(columns.factors) < 2 else columns.factors


def filled_boxes(tab: Tab, get: Inputs) -> dict[str, Any]:
    return {box.id: value for box in (*tab.boxes, ALPHA) if (value := get(box.id)) not in (None, "")}


@dataclass(frozen=True)
class Asking:
    """A tab that has its data."""

    tab: Tab
    get: Inputs
    selection: Selection
    survey: Survey

    @property
    def advice(self) -> Advice | None:
        if self.tab.family is None or self.survey.has_one_row_each or not self._takes_the_data:
            return None
        return self.survey.advice[self.tab.family]

    @property
    def method(self) -> str:
        """The key of the method in use, or blank."""
        if (chosen := self.get(f"{self.tab.name}_method")) != ADVISED:
            return chosen or ""
        return self.advice.procedure.key if self.advice else ""

    def choices(self, id: str) -> dict[str, str]:
        """Of a box that the data fill, the first being its default. Empty where it does not apply."""
        labels, outcomes = self.survey.labels, self.survey.outcomes
        if id == "control_label":
            return {"": next(iter(labels), "")} | {label: label for label in labels[1:]}
        if id == "chart_event":
            return {"": "The usual one"} | {word: word for word in outcomes} if outcomes else {}
        if id == "chart_observations":
            return {value: label for value, label, _ in BEHIND_THE_MEANS} if self._has_plain_means else {}
        factors = crossed_factors(self.selection.columns) if self._charts_means else ()
        if id == "chart_panel":
            return {"": "Overview"} | {name: f"Within each {name}" for name in factors} if factors else {}
        others = [name for name in factors if name != self.get("chart_panel")]
        is_three_way_panel = (len(factors), len(others)) == (3, 2)
        return {"": "Both other factors"} | {name: f"{name} alone" for name in others} if is_three_way_panel else {}

    def question(self) -> Question | Problem:
        if prompt := self._prompt():
            return Problem(prompt, is_prompt=True)
        name, inputs = self.tab.name, filled_boxes(self.tab, self.get)
        for box in self.tab.boxes:  # a box that has left the page keeps its last value
            if box.kind == "data" and inputs.get(box.id) not in self.choices(box.id):
                inputs.pop(box.id, None)
        if name == "control":  # the library's own default would pass over a first group that has no values
            inputs.setdefault("control_label", self.choices("control_label")[""])
        if advice := self.advice:
            inputs[f"{name}_method"] = self.method
            if self.method == advice.procedure.key:
                inputs = {box_id(name, option): value for option, value in advice.options.items()} | inputs
        return Question(name, inputs, self.selection)

    def _prompt(self) -> str | None:
        if not self._takes_the_data:
            return "Proportions and rates are compared on the Chart tab."
        if self.survey.has_one_row_each and self.method != "rates":  # which takes the exposures as equal
            return _ONE_ROW_EACH
        if self.survey.has_counts and self.advice and self.method != self.advice.procedure.key:
            return f"These data need “Method: {self.advice.procedure.title}”."
        return None

    @property
    def _takes_the_data(self) -> bool:
        return self.tab.name == "chart" or not self.survey.has_counts

    @property
    def _charts_means(self) -> bool:
        procedure = methods("anom").get(self.method)
        return procedure is not None and procedure.compares_means and procedure.key != "ranks"

    @property
    def _has_plain_means(self) -> bool:
        columns = self.selection.columns
        return self._charts_means and not (columns.statistics or columns.beside)
