"""What each tab shows, as plain functions of the data and the page's inputs."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pandas as pd

import hanomstats as hs

from ..shells.analysis import Data
from ..shells.catalogue import methods
from ..shells.wording import call_text
from .controls import MOST_GROUPS, Inputs, Prompt, chosen_alpha, chosen_settings, number
from .power_tab import chosen_plan

GetData = Callable[[], Data]


@dataclass(frozen=True)
class View:
    """Summaries, frames and sentences to show; the table and chart to download; and the Python for them."""

    parts: list[Any]
    table: pd.DataFrame
    figure: Any
    code: str


def _standard(results: Any, code: str, **plot: Any) -> View:
    code += "\nprint(results.summary())"
    if not hasattr(results, "plot"):
        return View([results.summary()], results.summary_frame(), None, code)
    code += "\n" + call_text("results.plot", **plot)
    return View([results.summary()], results.summary_frame(), results.plot(**plot), code)


def _one_factor(data: GetData) -> Data:
    if len(data().columns.factors) == 2:
        raise Prompt("This takes one factor. Set the second factor to (none).")
    return data()


def describe(data: GetData, get: Inputs) -> View:
    if len(data().columns.factors) == 2:
        results, code = data().run(hs.TwoWayHANOM, {})
        plot = {"which": "interaction"}
    else:
        results, code = data().run(hs.RobustOnewayTests, {"tests": ["welch"]})
        plot = {"kind": get("describe_kind")}
    checks = results.diagnostics()
    dropped = [f"{results.n_missing:,} rows were dropped as missing."] * bool(results.n_missing)
    code += f"\nprint(results.diagnostics())\n{call_text('results.plot', **plot)}"
    return View([*dropped, checks.summary()], checks.summary_frame(), results.plot(**plot), code)


def chart(data: GetData, get: Inputs) -> View:
    procedure, plot = methods("anom")[get("chart_method")], {}
    options = chosen_alpha(get) | chosen_settings("chart", procedure, get)
    if procedure.two_way is None:
        _one_factor(data)
    if len(factors := data().columns.factors) == 2 and get("chart_panel") in ("0", "1"):
        plot = {"within": factors[int(get("chart_panel"))]}
    return _standard(*data().run(data().estimator_for(procedure), options), **plot)


def control(data: GetData, get: Inputs) -> View:
    procedure, labels = methods("control")[get("control_method")], _one_factor(data).labels()
    options = chosen_alpha(get) | chosen_settings("control", procedure, get)
    if "control" in procedure.defaults:
        options["control"] = next((label for label in labels if str(label) == get("control_label")), None)
    return _standard(*data().run(procedure.estimator, options))


def tests(data: GetData, get: Inputs) -> View:
    options = chosen_alpha(get) | ({"tests": "all"} if get("tests_which") == "all" else {})
    return _standard(*_one_factor(data).run(hs.RobustOnewayTests, options), kind=get("tests_kind"))


def pairs(data: GetData, get: Inputs) -> View:
    results, code = _one_factor(data).run(hs.RobustOnewayTests, chosen_alpha(get) | {"tests": ["welch"]})
    if len(results.nobs) > MOST_GROUPS:
        raise Prompt(f"The page compares pairs of at most {MOST_GROUPS} groups. Use the command line for more.")
    method = get("pairs_method")
    table, letters = results.pairwise(method), results.letters(method)
    code += f"\nprint(results.pairwise({method!r}))\nprint(results.letters({method!r}))"
    figure = None
    if table["lower"].notna().all():
        figure = results.plot(kind="pairwise", method=method)
        code += "\n" + call_text("results.plot", kind="pairwise", method=method)
    shown = table.drop(columns=["statistic", "df"], errors="ignore").dropna(axis=1, how="all")
    parts = ["Each difference is group2 less group1.", shown, "Groups that share no letter differ."]
    return View([*parts, pd.concat([results.params, letters], axis=1)], table, figure, code)


def power(data: GetData, get: Inputs) -> View:
    plan = chosen_plan(get)
    return View(plan.parts, plan.row, plan.draw(), plan.code)


def stages(data: GetData, get: Inputs) -> View:
    verb, options = get("stages_verb"), chosen_alpha(get)
    if get("stages_goal") == "chart":
        estimator: type = hs.TwoStageHANOM
        options["delta"] = number(get, "stages_delta", "the difference δ to detect, in the response's units")
        options["power"] = number(get, "stages_power", "a power")
    else:
        estimator = hs.TwoStageMCC
        options["half_width"] = number(get, "stages_half_width", "the half-width, in the response's units")
    if verb == "fit" or get("stages_n0") is not None:
        options["n0"] = number(get, "stages_n0", "the first-stage size n0")
    return _standard(*data().run(estimator, options, verb))


def critical(data: GetData, get: Inputs) -> View:
    words = re.split(r"[\s,;]+", get("critical_sizes").strip(" ,;"))
    if not all(re.fullmatch(r"[0-9]{1,9}", word) for word in words) or not 2 <= len(words) <= MOST_GROUPS:
        raise Prompt(f"Enter 2 to {MOST_GROUPS} group sizes as whole numbers, such as 7, 8, 7, 9.")
    common = {"nobs": list(map(int, words)), **chosen_alpha(get), "method": get("critical_method")}
    calls = {
        "Chart, exact": ("hanom_critical_value", common),
        "Chart, published rule": ("hanom_critical_value", common | {"critical_rule": "published"}),
        "Control, two-sided": ("mcc_critical_value", common),
        "Control, one-sided": ("mcc_critical_value", common | {"alternative": "greater"}),
    }
    values = [getattr(hs, function)(**options) for function, options in calls.values()]
    table = pd.DataFrame({"procedure": list(calls), "critical_value": values})
    lines = [f"print({call_text(f'hs.{function}', **options)})" for function, options in calls.values()]
    shown = table.assign(critical_value=[f"{value:.7g}" for value in values])
    return View([shown], table, None, "\n".join(["import hanomstats as hs\n", *lines]))


VIEWS = {view.__name__: view for view in (describe, chart, control, tests, pairs, power, stages, critical)}
