"""The tabs' views as a worker computes them, and the page's words."""

import ast
import itertools
import re
from html import unescape
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import hanomstats as hs
from hanomstats.app import create_app, jobs
from hanomstats.app.records import Answer, Question, Selection
from hanomstats.app.tabs import BOXES
from hanomstats.app.vocabulary import PAIR_METHODS, TEST_NAMES, Fields
from hanomstats.messages import Method, Option
from hanomstats.shells.columns import Columns
from hanomstats.shells.tables import Source

Y, G, FILE = "y'] + exit() + ['", 'g" ~ \\', "it's.csv"  # names that would run if they were evaluated
ONE_WAY, THREE_WAY = Columns(Y, (G,)), Columns(Y, (G, "B", "C"))
DEFAULTS = {
    box.id: box.choices[0].value if box.choices and box.default is None else box.default for box in BOXES.values()
}
PYTHON = re.compile(r"\w+_\w+|\w+\(\)|\w=\S|[a-z](?:ANOM|MCC)|Python's (?!simulation)|games-howell|dunnett-t3|\bdunn\b")
CASES = {
    "describe": ("describe", ONE_WAY, {"describe_kind": "qq"}),
    "random split": ("chart", ONE_WAY, {"chart_method": "modified", "chart_split": "random"}),
    "three factors": ("chart", THREE_WAY, {"chart_method": "classical", "chart_panel": "B", "chart_compare": "C"}),
    "blocks": ("chart", Columns(Y, (G,), blocks=("B",), covariates=("hours",)), {"chart_method": "welch"}),
    "cells": ("chart", Columns(Y, (G, "B"), as_cells=True), {"chart_method": "levene"}),
    "figure": (
        "chart",
        ONE_WAY,
        {"chart_method": "welch", "chart_title": "$\\x$'", "chart_size": "column", "chart_observations": "box"},
    ),
    "ranks": ("chart", ONE_WAY, {"chart_method": "ranks"}),
    "outcomes": ("chart", Columns("result", (G,)), {"chart_method": "proportions", "chart_event": "bent"}),
    "trials": ("chart", Columns("count", (G, "B"), trials="hours"), {"chart_method": "proportions"}),
    "rates": ("chart", Columns("count", (G,), exposure="hours"), {"chart_method": "rates", "chart_limits": "normal"}),
    "ratios": (
        "control",
        ONE_WAY,
        {"control_method": "welch", "control_label": "b", "control_scale": "ratio", "control_margin": 0.9},
    ),
    "contrasts": ("contrasts", ONE_WAY, {"contrasts_contrasts": "williams", "contrasts_order": "c\na\nb\n"}),
    "tests": ("tests", Columns(Y, (G, "B")), {}),
    "pairs": ("pairs", ONE_WAY, {"pairs_method": "over-mean-rank"}),
    "stages": ("stages", ONE_WAY, {"stages_delta": 1}),
}


@pytest.fixture
def ask(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rng = np.random.default_rng(3)
    data = pd.DataFrame([*itertools.product("abc", "uv", "xy")] * 4, columns=[G, "B", "C"])
    data[Y], data["result"] = rng.normal(10, 1, 48).round(2), rng.choice(["bent", "straight"], 48)
    data.assign(count=rng.poisson(4, 48), hours=rng.integers(20, 40, 48)).to_csv(FILE, index=False)

    def ask(tab, columns, inputs):
        given = {name: value for name, value in (DEFAULTS | inputs).items() if value not in (None, "")}
        return jobs.answer(Question(tab, given, columns and Selection(Source(FILE, FILE), columns)))

    return ask


def python_words(answer):
    text = unescape(re.sub("<[^>]*>", " ", answer.numbers))
    return PYTHON.findall(" ".join([answer.verdict, text, *answer.warnings]).replace(Y, "y"))


@pytest.mark.filterwarnings("ignore::hanomstats.HanomWarning")
@pytest.mark.parametrize("case", CASES)
def test_the_shown_code_reproduces_the_view_which_speaks_plain_words(case, ask):
    answer, scope = ask(*CASES[case]), {}
    assert isinstance(answer, Answer), answer
    plt.close("all")
    exec(answer.code, scope)
    size = np.round(100 * plt.gcf().get_size_inches()).tolist() if plt.get_fignums() else [0, 0]
    plt.close("all")
    assert size == [answer.width, answer.height]
    results = scope["results"].diagnostics() if case == "describe" else scope["results"]
    table = results.pairwise("over-mean-rank") if case == "pairs" else results.summary_frame()
    assert hs.to_csv(table) == answer.files["table"].decode("utf-8-sig")
    assert answer.verdict and not python_words(answer)


def test_the_papers_power_comes_with_the_real_one(ask):
    boxes = {"power_method": "single-stage", "power_unknown": "nobs", "power_rule": "published"}
    answer = ask("power", None, boxes | {"power_k_groups": 5, "power_power": 0.9})
    assert re.search("With 36 in each of 5 groups.* and real power 0.(79|80)", answer.verdict)
    assert not python_words(answer)


@pytest.mark.parametrize(
    ("tab", "columns", "inputs", "remedy"),
    [
        ("chart", THREE_WAY, {"chart_method": "bootstrap"}, "“Each combination is a group”"),
        ("chart", Columns(Y, (G,), blocks=("B",)), {"chart_method": "modified"}, "“Welch-type”"),
        ("chart", Columns("result", (G,)), {"chart_method": "proportions"}, "“Event: "),
        ("control", Columns("count", (G,), trials="hours"), {"control_method": "welch"}, "“Proportions” (Chart tab)"),
        ("describe", Columns(statistics={"hours": "n", Y: "mean", "count": "sd"}), {}, "The Data tab"),
        ("pairs", Columns(Y, (G,), blocks=("B",)), {}, "Contrasts tabs"),
        ("contrasts", ONE_WAY, {"contrasts_order": "a\nb"}, "“Order of the groups”"),
    ],
)
def test_what_a_method_cannot_take_is_refused_with_a_remedy_on_the_page(tab, columns, inputs, remedy, ask):
    text = ask(tab, columns, inputs).text
    assert remedy in text and not PYTHON.findall(text)


def terms_in_the_library():
    """Every ``Option``, ``Given`` and ``Method`` with a written name, but of calls that the page never makes."""
    package = Path(hs.__file__).parent
    beyond_the_page = {"cli", "simulation.py", "from_model.py", "specification.py", "annotations.py", "figures.py"}
    for path in package.rglob("*.py"):
        if beyond_the_page.isdisjoint(path.relative_to(package).parts):
            for node in ast.walk(ast.parse(path.read_text("utf-8"))):
                kind = getattr(getattr(node, "func", None), "id", None)
                if kind in ("Option", "Given", "Method") and isinstance(node.args[0], ast.Constant):
                    written = [argument.value for argument in node.args if isinstance(argument, ast.Constant)]
                    yield (Method if kind == "Method" else Option)(*written)


def test_every_option_and_method_that_can_reach_the_page_has_its_words():
    terms = {*terms_in_the_library(), *(Option("tests", key) for key in hs.RobustOnewayTests.available)}
    terms |= {Option("method", key) for key in hs.RobustOnewayTests.pairwise_methods}
    terms |= {Method(name) for name in hs.__all__ if name.endswith(("ANOM", "MCC"))}
    assert len(terms) > 80
    assert not {str(term): words for term in terms if PYTHON.search(words := Fields("chart")(term))}


def test_every_choice_has_plain_words_and_a_line_of_help():
    assert tuple(TEST_NAMES) == hs.RobustOnewayTests.available
    assert {choice.value for choice in PAIR_METHODS} == set(hs.RobustOnewayTests.pairwise_methods)
    for box in BOXES.values():
        lines = [choice.help or box.help for choice in box.choices] or [box.help]
        words = [box.label, *lines, *(choice.label for choice in box.choices)]
        assert all(words) and not PYTHON.findall(" ".join(words)), box.id


@pytest.mark.parametrize("options", [{"workers": 0}, {"time_limit": 0}, {"time_limit": float("inf")}])
def test_an_app_that_could_answer_nothing_is_refused(options):
    with pytest.raises(hs.OptionError, match="at least one worker"):
        create_app(**options)
