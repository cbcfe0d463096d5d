"""The Power tab: its boxes, and the plan that they describe."""

import re
from dataclasses import replace
from typing import Any

import hanomstats as hs

from ..messages import Message
from ..shells.power import SOLVERS, Plan, papers_plan, plan_methods, plan_settings, real_plan, simulated_methods
from ..shells.settings import SETTINGS, Choice
from .boxes import Box, Inputs, Prompt, among, chosen_alpha, number
from .controls import MOST_GROUPS, box_id, chosen_settings, setting_boxes
from .vocabulary import HEADINGS, LABELS, TEST_NAMES

_REAL = (
    Choice("real_nobs", "Sample size", "The least size that reaches the power, by simulation."),
    Choice("real_power", "Power", "The chance of detecting the difference, by simulation."),
)
_CONDITIONAL = "As in the papers, which treat the largest sample sd as known."
_PAPERS = (
    Choice("nobs", "Papers' sample size", _CONDITIONAL),
    Choice("power", "Papers' power", _CONDITIONAL),
    Choice("effect_size", "Papers' effect size", _CONDITIONAL),
)
_KINDS = (
    Choice("any-pair", "Any treatment", "The chance of finding at least one that differs."),
    Choice("all-pairs", "All treatments", "The chance of finding every one that differs."),
    Choice("per-pair", "Each treatment", "The chance of finding each, on average."),
)
_TEST = "test:"  # before a test's key, which may also be a chart's
_MOST_SIMULATED = 20  # groups; more would seldom end within the time limit


def _procedure_box() -> Box:
    choices, headings = [], {}
    for key, row in plan_methods().items():
        is_chart = row.family == "anom"
        choices.append(Choice(key, row.title if is_chart else f"Control: {row.title}", row.help))
        headings[key] = "Charts" if is_chart else "Comparisons with a control"
    for key in hs.RobustOnewayTests.available:
        choices.append(Choice(_TEST + key, f"Test: {TEST_NAMES[key]}", "A test of whether any means differ."))
        headings[_TEST + key] = "Tests"
    return Box("power_method", "Procedure", choices=choices, default="behrens-fisher", headings=headings, is_broad=True)


def _solving_for(*unknowns: str) -> tuple[str, ...]:
    return (among("input.power_unknown", unknowns),)


def power_boxes() -> list[Box]:
    headings = {choice.value: "From true standard deviations" for choice in _REAL}
    headings |= {choice.value: "As in the papers" for choice in _PAPERS}
    real, papers = (_solving_for(*(choice.value for choice in group)) for group in (_REAL, _PAPERS))
    has_kinds = among("input.power_method", [key for key, solver in SOLVERS.items() if "kind" in solver.options])
    settings = setting_boxes("power", simulated_methods(), plan_settings(), "input.power_method")

    def box(name: str, line: str, default: Any, shown_if: tuple[str, ...], **more: Any) -> Box:
        return Box(f"power_{name}", LABELS[name], line, default=default, shown_if=shown_if, **more)

    return [
        _procedure_box(),
        Box("power_unknown", "Solve for", choices=(*_REAL, *_PAPERS), headings=headings),
        box("k_groups", "With the control, if there is one.", 4, ()),
        box("difference", SETTINGS["delta"].help, 1, real, step=0.25),
        box("sd", "The standard deviation of all groups, or of each: 1, 1, 2.5.", "1", real, kind="text"),
        box(
            "effect_size", "The difference δ over the largest sd; for two stages, w.", 1, _solving_for("nobs", "power")
        ),
        box("nobs", "In each group; for two stages, n0.", 15, _solving_for("real_power", "power", "effect_size")),
        box(
            "power", "The wanted chance of detection.", 0.8, _solving_for("real_nobs", "nobs", "effect_size"), step=0.05
        ),
        box("kind", "", None, (*papers, has_kinds), choices=_KINDS),
        *(replace(setting, is_rare=True) for setting in settings),
    ]


def _standard_deviations(text: str) -> float | list[float]:
    # A comma between digits may be a decimal one, so it separates only before a space.
    try:
        values = [float(word) for word in re.split(r"[,;]?\s+|;", text.strip(" ,;"))]
    except ValueError:
        raise Prompt("Enter one standard deviation, or one a group with spaces between, such as 1, 1, 2.5.") from None
    return values[0] if len(values) == 1 else values


def _real(get: Inputs, common: dict[str, Any]) -> Plan:
    method = get("power_method")
    if common["k_groups"] > _MOST_SIMULATED:
        raise Prompt(f"The page simulates at most {_MOST_SIMULATED} groups. Use the command line for more.")
    design = {
        "difference": number(get, "power_difference", "the difference to detect, in the data's units"),
        "sd": _standard_deviations(get("power_sd") or ""),
        **common,
    }
    if get("power_unknown") == "real_nobs":
        design["power"] = number(get, "power_power", "a power")
    else:
        design["nobs"] = number(get, "power_nobs", "a group size")
    if method.startswith(_TEST):
        return real_plan(method.removeprefix(_TEST), {}, design)
    procedure = plan_methods()[method]
    if procedure.is_two_stage:
        raise Prompt("The first stage sets the sizes: use the Two-stage tab, or solve for one “As in the papers”.")
    return real_plan(procedure, chosen_settings("power", procedure, get), design)


def _with_plain_heading(part: Any) -> Any:
    """A note names the table's column, which the page heads in plain words."""
    if not isinstance(part, Message):
        return part
    plain = HEADINGS["real_power"]
    return Message(*(one.replace("real_power", plain) if isinstance(one, str) else one for one in part.parts))


def _papers(get: Inputs, common: dict[str, Any]) -> Plan:
    method, given = get("power_method"), dict(common)
    if (solver := SOLVERS.get(method)) is None:
        raise Prompt("The papers give no power for this procedure. Solve for “Sample size” or “Power”.")
    if common["k_groups"] > MOST_GROUPS:
        raise Prompt(f"The page plans for at most {MOST_GROUPS} groups. Use the command line for more.")
    for name, what in (("effect_size", "an effect size"), ("nobs", "a group size"), ("power", "a power")):
        given[name] = None if name == get("power_unknown") else number(get, f"power_{name}", what)
    taken = [name for name in solver.options if name in (*SETTINGS, "kind")]
    options = {name: value for name in taken if (value := get(box_id("power", name)))}
    plan = papers_plan(solver, options, given)
    found = plan.row.to_dict("records")[0]
    power = f"power {found['power']:.4f}"
    if "real_power" in found:
        power = f"conditional {power}, and real power {found['real_power']:.3f}"
    sizes, effect = f"{found['nobs']:,} in each of {found['k_groups']} groups", f"{found['effect_size']:.4g}"
    if plan_methods()[method].is_two_stage:
        answer = f"With a first stage of {sizes}, the design constant w = {effect} gives {power}."
    else:
        answer = f"With {sizes}, an effect size of {effect} is detected with {power}."
    return Plan([answer, *map(_with_plain_heading, plan.parts)], plan.row, plan.draw, plan.code)


def chosen_plan(get: Inputs) -> Plan:
    common = {"k_groups": number(get, "power_k_groups", "the number of groups"), **chosen_alpha(get)}
    is_real = get("power_unknown") in [choice.value for choice in _REAL]
    return _real(get, common) if is_real else _papers(get, common)
