"""The tabs, and the boxes of each."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from ..shells.catalogue import methods
from ..shells.settings import ANOVA_TEST, SETTINGS, Choice
from .boxes import Box, among
from .controls import method_boxes
from .figure_boxes import figure_boxes
from .power_tab import power_boxes
from .vocabulary import LABELS, PAIR_METHODS

ALPHA = Box(
    "alpha", LABELS["alpha"], "The chance of a false alarm that you accept, over all groups.", (), 0.05, step=0.01
)


@dataclass(frozen=True)
class Tab:
    """``family`` is given where a method is advised."""

    name: str
    title: str
    boxes: Sequence[Box]
    needs_data: bool = True
    family: Literal["anom", "control"] | None = None


def _setting(id: str, name: str, default: float | None = None, shown_if: tuple[str, ...] = ()) -> Box:
    return Box(id, LABELS[name], SETTINGS[name].help, default=default, shown_if=shown_if)


_BOX_PLOTS = Choice("box", "Box plots", "Each group's observations, quartiles and mean.")
_DESCRIBE = [
    _BOX_PLOTS,
    Choice("qq", "Normal quantile plots", "Points near the line suggest normal data."),
    Choice(
        "interaction", "Interaction plot", "For crossed factors: lines that are not parallel suggest an interaction."
    ),
]
BEHIND_THE_MEANS = [Choice("", "Nothing", ""), Choice("points", "The observations", ""), Choice("box", "Box plots", "")]
_IS_CROSSED = among("output.crossed", ["2", "3"])
_CHART = [
    *method_boxes("chart", "anom"),
    Box("chart_panel", LABELS["within"], "The effects, or a chart for each level of one factor.", kind="data"),
    Box("chart_compare", LABELS["compare"], "One factor alone is averaged over the third.", kind="data"),
    Box(
        "chart_test",
        LABELS["test"],
        choices=[Choice("", "The usual one", "Welch–James, where it is defined."), *ANOVA_TEST.offered],
        shown_if=(_IS_CROSSED, among("output.chart_in_use", ["welch"])),
    ),
    Box(
        "chart_observations",
        LABELS["observations"],
        "The limits are for the means, so observations beyond them signal nothing.",
        BEHIND_THE_MEANS,
        kind="data",
        is_rare=True,
    ),
]
_CONTRASTS = [
    *method_boxes("contrasts", "contrasts"),
    Box(
        "contrasts_order",
        LABELS["order"],
        "To change it, type every label, one a line.",
        kind="lines",
        is_for_one_table=True,
    ),
]
_TESTS = [
    Box(
        "tests_which",
        LABELS["tests"],
        choices=[
            Choice("default", "The usual fifteen", "Welch's test gives the verdict; the rest are for comparison."),
            Choice("all", "All 23", "Adds the trimmed, the simulated and the rarer tests."),
        ],
    ),
    Box(
        "tests_kind",
        "Chart",
        choices=[_BOX_PLOTS, Choice("over-mean-rank", "Over-mean-rank", "Each group's ranks about the mean rank.")],
    ),
]
_PAIR_CHARTS = [
    Choice("means", "Means and observations", "Groups differ if a bracket joins them, or if they share no letter."),
    Choice("pairwise", "The pairs' differences", "Their intervals; a matrix if there are none, or many groups."),
]
_PAIRS = [
    Box("pairs_method", "Method", choices=PAIR_METHODS, is_broad=True),
    Box("pairs_kind", "Chart", choices=_PAIR_CHARTS, is_broad=True),
]
_FOR_CHART, _FOR_CONTROL = ((among("input.stages_goal", [goal]),) for goal in ("chart", "control"))
_STAGES = [
    Box(
        "stages_verb",
        "The data are",
        choices=[
            Choice("plan", "The first stage: plan", "Says how many more to collect in each group."),
            Choice("fit", "Both stages: analyse", "In each group, the first stage's rows come first."),
        ],
    ),
    Box(
        "stages_goal",
        "Compare with",
        choices=[
            Choice("chart", "The centre", "A chart whose power is guaranteed."),
            Choice("control", "The first group", "Intervals whose width is guaranteed."),
        ],
    ),
    _setting("stages_n0", "n0"),
    _setting("stages_delta", "delta", shown_if=_FOR_CHART),
    _setting("stages_power", "power", 0.8, _FOR_CHART),
    _setting("stages_half_width", "half_width", shown_if=_FOR_CONTROL),
]
_STEIN = [methods("anom")[key] for key in ("single-stage", "modified", "two-stage")]
_CRITICAL = [
    Box("critical_sizes", "Group sizes", "Whole numbers, with the control's first.", default="7, 8, 7, 9", kind="text"),
    Box("critical_method", "Method", choices=[Choice(row.key, row.title, row.help) for row in _STEIN], is_broad=True),
]

TABS = {
    tab.name: tab
    for tab in (
        Tab(
            "describe",
            "Describe",
            [Box("describe_kind", "Chart", choices=_DESCRIBE, is_broad=True), *figure_boxes("describe")],
        ),
        Tab("chart", "Chart", [*_CHART, *figure_boxes("chart")], family="anom"),
        Tab("control", "Control", [*method_boxes("control", "control"), *figure_boxes("control")], family="control"),
        Tab("contrasts", "Contrasts", [*_CONTRASTS, *figure_boxes("contrasts")]),
        Tab("tests", "Tests", [*_TESTS, *figure_boxes("tests")]),
        Tab("pairs", "Pairs", [*_PAIRS, *figure_boxes("pairs")]),
        Tab("power", "Power", power_boxes(), needs_data=False),
        Tab("stages", "Two-stage", _STAGES),
        Tab("critical", "Critical values", _CRITICAL, needs_data=False),
    )
}
BOXES = {box.id: box for tab in TABS.values() for box in (*tab.boxes, ALPHA)}
