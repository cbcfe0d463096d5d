"""The Power tab: its boxes, and the plan that they describe."""

import re
from typing import Any

from shiny import ui

import hanomstats as hs

from ..shells.power import KINDS, SOLVERS, Plan, papers_plan, plan_methods, plan_settings, real_plan, simulated_methods
from .controls import MOST_GROUPS, Inputs, Prompt, chosen_alpha, chosen_settings, number, setting_boxes, when
from .vocabulary import LABELS

_REAL = {"real_nobs": "Sample size", "real_power": "Power"}
_PAPERS = {"nobs": "Papers' sample size", "power": "Papers' power", "effect_size": "Papers' effect size"}
_TEST = "test:"  # before a test's key, which may also be a chart's
_MOST_SIMULATED = 20  # groups; more could keep the page waiting for minutes


def power_controls() -> list[Any]:
    offered = plan_methods()
    procedures = {
        "Charts": {key: row.title for key, row in offered.items() if row.family == "anom"},
        "Comparisons with a control": {
            key: f"Control: {row.title}" for key, row in offered.items() if row.family == "control"
        },
        "Tests": {_TEST + key: f"Test: {key}" for key in hs.RobustOnewayTests.available},
    }
    unknowns = {"From true standard deviations": _REAL, "As in the papers": _PAPERS}
    with_kinds = [key for key, solver in SOLVERS.items() if "kind" in solver.options]
    return [
        ui.input_select("power_method", "Procedure", procedures),
        ui.input_select("power_unknown", "Solve for", unknowns),
        ui.input_numeric("power_k_groups", LABELS["k_groups"], 4, min=2, max=MOST_GROUPS),
        when(
            "power_unknown",
            list(_REAL),
            ui.input_numeric("power_difference", LABELS["difference"], 1, step=0.25),
            ui.input_text("power_sd", f"{LABELS['sd']} (of all, or of each)", "1"),
        ),
        when(
            "power_unknown",
            ["nobs", "power"],
            ui.input_numeric("power_effect_size", "Effect size δ/S (two-stage: w)", 1, step=0.25),
        ),
        when(
            "power_unknown",
            ["real_power", "power", "effect_size"],
            ui.input_numeric("power_nobs", "Group size (two-stage: n0)", 15, min=2),
        ),
        when(
            "power_unknown",
            ["real_nobs", "nobs", "effect_size"],
            ui.input_numeric("power_power", LABELS["power"], 0.8, step=0.05),
        ),
        setting_boxes("power", simulated_methods(), plan_settings()),
        when(
            "power_unknown",
            list(_PAPERS),
            *when("power_method", with_kinds, ui.input_select("power_kind", "Kind of power", list(KINDS))),
        ),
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
        "sd": _standard_deviations(get("power_sd")),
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


def _papers(get: Inputs, common: dict[str, Any]) -> Plan:
    method, given = get("power_method"), dict(common)
    if (solver := SOLVERS.get(method)) is None:
        raise Prompt("The papers give no power for this procedure. Solve for “Sample size” or “Power”.")
    if common["k_groups"] > MOST_GROUPS:
        raise Prompt(f"The page plans for at most {MOST_GROUPS} groups. Use the command line for more.")
    for name, what in (("effect_size", "an effect size"), ("nobs", "a group size"), ("power", "a power")):
        given[name] = None if name == get("power_unknown") else number(get, f"power_{name}", what)
    boxes = chosen_settings("power", plan_methods()[method], get) | {"kind": get("power_kind")}
    plan = papers_plan(solver, {name: boxes[name] for name in solver.options if name in boxes}, given)
    found = plan.row.to_dict("records")[0]
    power = f"power {found['power']:.4f}"
    if "real_power" in found:
        power = f"conditional {power}, and real power {found['real_power']:.3f}"
    answer = (
        f"With {found['nobs']:,} in each of {found['k_groups']} groups, an effect size of {found['effect_size']:.4g} "
        f"is detected with {power}."
    )
    return Plan([answer, *plan.parts], plan.row, plan.draw, plan.code)


def chosen_plan(get: Inputs) -> Plan:
    common = {"k_groups": number(get, "power_k_groups", "the number of groups"), **chosen_alpha(get)}
    return _real(get, common) if get("power_unknown") in _REAL else _papers(get, common)
