"""An analysis as small records that can be sent to another process, and what running it gives."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import pandas as pd

import hanomstats as hs

from ..messages import Method, Option
from .analysis import Data
from .catalogue import Procedure
from .columns import Columns, find
from .effects import effects_of
from .tables import Source
from .wording import call_text


def _no_chart() -> None:
    return None


@dataclass(frozen=True, eq=False)
class Outcome:
    """What there is to show and to save.

    Attributes
    ----------
    parts
        Summaries, tables and sentences, in order. `Vocabulary.part` words each.
    table, effects
        The table to save; and for crossed factors the ANOVA, the effects and the panels as one more.
    draw
        Makes the chart, or gives None.
    code, reading
        The Python that repeats it, and the lines that say what was read.
    """

    parts: Sequence[Any]
    table: pd.DataFrame | None = None
    draw: Callable[[], Any] = _no_chart
    code: str = ""
    reading: Sequence[str] = ()
    effects: pd.DataFrame | None = None


@dataclass(frozen=True)
class Request:
    """A procedure, and what is asked of it.

    Attributes
    ----------
    options
        ``alpha`` and its settings, by name. The control may be given as typed.
    plan
        For a two-stage procedure: the data are the first stage, and the answer is how many more to collect.
    test, within, compare
        For crossed factors: a choice of `ANOVA_TEST`; the factor whose levels get a panel each; and, of three
        factors, the one to chart there alone.
    """

    procedure: Procedure
    options: Mapping[str, Any] = field(default_factory=dict)
    plan: bool = False
    test: str | None = None
    within: str | None = None
    compare: str | None = None

    def run(self, data: Data) -> Outcome:
        self._check(data.columns)
        options = dict(self.options)
        if isinstance(options.get("control"), str):
            options["control"] = find(options["control"], data.labels(), "group")
        results, code = data.run(data.estimator_for(self.procedure), options, "plan" if self.plan else "fit")
        parts, lines = [results.summary()], [code, "print(results.summary())"]
        named = {"within": self.within, "compare": self.compare}
        panels = {role: find(name, data.columns.factors, "factor") for role, name in named.items() if name}
        if effects := effects_of(results, self.test, **panels):
            parts, lines = parts + effects.parts, lines + effects.code
        draw: Callable[[], Any] = _no_chart
        if hasattr(results, "plot"):
            draw = partial(results.plot, **panels)
            lines.append(call_text("results.plot", **panels))
        numbers = effects.table if effects else None
        return Outcome(parts, results.summary_frame(), draw, "\n".join(lines), data.lines, numbers)

    def _check(self, columns: Columns) -> None:
        """What the library would not be asked, and so could not refuse."""
        for role, taker in (("trials", "ProportionANOM"), ("exposure", "RateANOM")):
            if getattr(columns, role) and self.procedure.takes.counts != role:
                raise hs.OptionError(Option(role), " goes only with ", Method(taker), ".")
        if self.test and self.procedure.estimator is not hs.WelchANOM:
            raise hs.OptionError(Option("test"), " goes only with ", Method("WelchANOM"), ".")
        if self.compare and not self.within:
            raise hs.OptionError(
                Option("compare"), " needs ", Option("within"), ", the factor whose levels get a panel each."
            )
        if self.within and (len(columns.factors) < 2 or columns.as_cells):
            raise hs.OptionError(Option("within"), " needs two or three crossed factors.")


@dataclass(frozen=True)
class Job:
    """All that one analysis needs."""

    source: Source
    columns: Columns
    request: Request

    def run(self) -> Outcome:
        return self.request.run(Data(self.source.load(), self.columns))
