"""The three jobs of a worker: read a table, survey the chosen columns, and answer a tab's question."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

import pandas as pd

import hanomstats as hs

from ..messages import Option
from ..samples.shape import shape_of
from ..shells.advice import advise
from ..shells.analysis import Data
from ..shells.columns import Columns, guess_columns
from ..shells.outcome import Outcome
from ..shells.tables import Source
from ..shells.wording import collected_warnings
from .boxes import Prompt
from .figure_boxes import with_figure_options
from .presentation import present, preview
from .records import PASTED, Answer, Overview, Problem, Question, Reading, Selection, Survey
from .tabs import BOXES
from .views import OF_BOXES, OF_DATA, as_one_factor
from .vocabulary import LABELS, Fields, setting_words

T = TypeVar("T")

_MOST_LABELS = 1000  # no procedure takes more groups


def _attempt(tab: str, work: Callable[[list[str]], T]) -> T | Problem:
    """``work`` gets the list in which its warnings gather."""
    words = Fields(tab)
    with collected_warnings() as warnings:
        try:
            return work(warnings)
        except (hs.HanomError, Prompt) as problem:
            text = re.sub("^the ", "The ", words.text(problem))  # a tab's name may begin the sentence
            return Problem(text, isinstance(problem, Prompt), list(map(words.text, warnings)))


def read(source: Source) -> Reading:
    def overview(warnings: list[str]) -> Overview:
        table = source.load()
        frame, names = table.frame, list(table.frame)
        guess = guess_columns(frame) if source.path else Columns(names[0], tuple(names[1:]))  # as each example is
        size = f"{len(frame):,} rows, {len(names):,} column{'s' * (len(names) > 1)}"
        worded = list(map(Fields("data").text, warnings))
        return Overview(names, shape_of(frame), guess, size, table.describe(names), worded, preview(frame))

    sheets = _attempt("data", lambda _: hs.list_sheets(source.path) if source.path else [])
    return Reading(_attempt("data", overview), () if isinstance(sheets, Problem) else sheets)


def survey(selection: Selection) -> Survey | Problem:
    def look(_: list[str]) -> Survey:
        table, columns = selection.source.load(), selection.columns
        data = Data(table, columns)
        groups = data if as_one_factor(columns) == columns else Data(table, as_one_factor(columns))
        design, outcomes = data.design(), []
        if columns.response and not columns.trials and table.frame[columns.response].nunique() == 2:
            outcomes = table.frame[columns.response].dropna().unique().tolist()
            if pd.to_numeric(pd.Series(outcomes), errors="coerce").isna().all():  # two words have no mean
                design = replace(design, counts="trials")
        advice = {"anom": advise("anom", design), "control": advise("control", groups.design())}
        papers_apply = design.factors <= 2 and not (design.counts or design.adjusted or design.summaries)
        labels = list(map(str, groups.labels()[:_MOST_LABELS]))
        return Survey(labels, list(map(str, outcomes)), advice, papers_apply, has_counts=bool(design.counts))

    return _attempt("data", look)


def _selection_words(selection: Selection) -> list[str]:
    columns = selection.columns
    roles: dict[str, list[Any]] = {"Response": [columns.response], "Groups": [*columns.factors, *columns.wide]}
    roles |= {LABELS["blocks"]: [*columns.blocks], LABELS["covariates"]: [*columns.covariates]}
    roles |= {LABELS["trials"]: [columns.trials], LABELS["exposure"]: [columns.exposure]}
    words = [f"{role}: {', '.join(map(str, names))}" for role, names in roles.items() if any(names)]
    options = {"as_cells": True} if columns.as_cells else {}
    return words + [str(setting_words(Option(*item))) for item in (options | dict(selection.source.options)).items()]


def outcome_of(question: Question, used: dict[str, Any]) -> Outcome:
    """``used`` receives the boxes that bore on the outcome, which are the options that a report states."""

    def get(name: str) -> Any:
        if name in question.inputs:
            used[name] = question.inputs[name]
        return question.inputs.get(name)

    if (selection := question.selection) is None:
        return OF_BOXES[question.tab](get)
    outcome = OF_DATA[question.tab](selection.source.load(), selection.columns, get)
    return with_figure_options(outcome, question.tab, get)


def answer(question: Question) -> Answer | Problem:
    def work(warnings: list[str]) -> Answer:
        used: dict[str, Any] = {}
        outcome, selection = outcome_of(question, used), question.selection
        options = [BOXES[name].words(value) for name, value in used.items()]
        if selection is None:
            return present(outcome, question.tab, None, options, warnings)
        if selection.source.name == PASTED:
            outcome = replace(outcome, code=f"# First save the pasted text as {PASTED}.\n{outcome.code}")
        name = selection.source.name if selection.source.path else f"the example “{selection.source.name}”"
        return present(outcome, question.tab, name, _selection_words(selection) + options, warnings)

    return _attempt(question.tab, work)


def warm_up() -> None:
    """Load what the library loads only on first use: statsmodels, the fonts, and the three kinds of picture."""
    selection = Selection(Source("rebar"), Columns("strength", ("brand",)))
    answer(Question("chart", {"alpha": 0.05, "chart_method": "behrens-fisher"}, selection))
