"""The numbers of crossed factors that the table of cells leaves out: the ANOVA, each effect and each panel."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

import hanomstats as hs

from ..exceptions import warn
from ..messages import Option
from ..report import numbers
from ..report.tables import table
from .settings import ANOVA_TEST
from .wording import call_text

_LEADING = ["part", "effect", "within", "level", "n", "estimate", "center", "lower", "upper"]
_TRAILING = ["statistic", "df", "df_num", "df_denom", "critical_value", "pvalue", "pvalue_se", "reject"]
_ANOVA_COLUMNS = {
    "statistic": ("statistic", numbers.fixed(3)),
    "df_num": ("df", "{:.4g}".format),
    "df_denom": ("error df", numbers.fixed(2)),
    "pvalue": ("p", numbers.pvalue),
    "pvalue_se": ("simulation error of p", "{:.1g}".format),
}


@dataclass(frozen=True, eq=False)
class Effects:
    """What to show after the summary, all the numbers as one long table, and the Python that prints them."""

    parts: list[Any]
    table: pd.DataFrame
    code: list[str]


def _rows(chart: Any, part: str, effect: str, within: str = "") -> pd.DataFrame:
    frame = chart.summary_frame()
    labels = [numbers.label_text(label) for label in frame.index]
    named = frame.assign(part=part, effect=effect, within=within, level=labels)
    return named.assign(estimate=chart.params.to_numpy(), center=chart.center)


def _anova_table(anova: pd.DataFrame, title: str) -> Any:
    columns = {head: list(map(show, anova[name])) for name, (head, show) in _ANOVA_COLUMNS.items() if name in anova}
    return table({" ": list(anova.index), **columns}, f"Analysis of variance: {title}")


def effects_of(
    results: Any, test: str | None = None, within: str | None = None, compare: str | None = None
) -> Effects | None:
    """None unless the factors were crossed. ``parts`` hold only what the summary lacks."""
    if not hasattr(results, "main_effects"):
        if asked := [name for name, value in {"test": test, "within": within, "compare": compare}.items() if value]:
            raise hs.OptionError(Option(asked[0]), " needs a chart of means with two or three crossed factors.")
        return None
    chosen = {"test": test} if test else {}
    anova, is_factorial = results.anova(**chosen), hasattr(results, "interactions")
    parts, code = [], [f"print({call_text('results.anova', **chosen)})"]
    if not is_factorial:
        parts.append(_anova_table(anova, "Bishop and Dudewicz (1978)"))
    elif test:
        parts.append(_anova_table(anova, f"{ANOVA_TEST.choices[test]} tests, as asked for".replace("–", "-")))
    if test == "ats":
        parts.append("Where the summary's own table has the Welch-James tests, its verdict goes by those.")
    rows = [anova.reset_index().assign(part="anova")]
    rows += [_rows(chart, "main effect", name) for name, chart in results.main_effects.items()]
    rows += [_rows(chart, "interaction", name) for name, chart in _interactions(results).items()]
    if within is not None:
        for level, chart in results.within(within, compare).items():
            summary = chart.summary()
            parts += [f"{chart.method}. {summary.verdict}", summary.tables[-1]]
            effect = ":".join(map(str, chart.params.index.names))
            rows.append(_rows(chart, "within", effect, f"{within} = {numbers.label_text(level)}"))
        panels = call_text("results.within", *map(repr, filter(None, [within, compare])))
        code.append(f"for panel in {panels}.values():\n    print(panel.summary())")
    long = pd.concat(rows, ignore_index=True)
    return Effects(parts, long[[name for name in (*_LEADING, *_TRAILING) if name in long]].astype({"n": "Int64"}), code)


def _interactions(results: Any) -> dict[str, Any]:
    """The Stein-type methods have none."""
    try:
        return getattr(results, "interactions", {})
    except hs.OptionError:
        warn("There are too many cells to list the interactions' points in the table of effects.", hs.DataWarning)
        return {}
