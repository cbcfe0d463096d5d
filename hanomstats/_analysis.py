"""What the command line and the web app share: choosing columns, and fitting by name.

It uses only the public interface. Column names and labels are passed as data, never as a formula,
and each step also gives the Python that repeats it.
"""

import re
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

import hanomstats as hs

CHARTS = {
    "single-stage": "SingleStageHANOM",
    "modified": "ModifiedSingleStageHANOM",
    "welch": "WelchANOM",
    "classical": "ANOM",
    "variances": "VarianceANOM",
    "two-stage": "TwoStageHANOM",
}
CONTROLS = {
    "single-stage": "SingleStageMCC",
    "modified": "ModifiedSingleStageMCC",
    "welch": "WelchMCC",
    "two-stage": "TwoStageMCC",
}
FILE_OPTIONS = ("labels", "sep", "decimal", "encoding", "header", "sheet")


def call_text(function: str, *arguments: str, **options: Any) -> str:
    """Python for a call. Options are written by ``repr``, so text stays text."""
    return f"{function}({', '.join([*arguments, *(f'{name}={value!r}' for name, value in options.items())])})"


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Gather the library's warnings as plain text, each once."""
    messages: list[str] = []

    def keep(message: Warning | str, category: type[Warning], *_: Any, **__: Any) -> None:
        plain = issubclass(category, UserWarning) and not issubclass(category, DeprecationWarning)
        text = (
            "Some characters in the labels are missing from the chart's font." if "Glyph" in str(message) else message
        )
        if plain and str(text) not in messages:
            messages.append(str(text))

    with warnings.catch_warnings():
        warnings.simplefilter("always")
        warnings.showwarning = keep
        yield messages


def reworded(message: str, names: Mapping[str, str]) -> str:
    """A message with Python's ``option=`` put in a shell's own terms."""
    message = re.sub(r"(Welch-type method), Welch\w+,", r"\1,", message)
    message = message.replace("TwoWayHANOM or TwoStageHANOM", "a single-stage or two-stage chart")
    pattern = rf"\b({'|'.join(names)})=(?=([^\s,.;)])?)"
    return re.sub(pattern, lambda match: names[match[1]] + " " * bool(match[2]), message)


def _quoted(names: Any) -> str:
    return ", ".join(repr(name) for name in list(names)[:40])


def find(name: str, among: Sequence[Any], what: str) -> Any:
    """The item written like this: exactly, or else in another letter case or as the same number."""
    tests: list[Callable[[Any], bool]] = [
        lambda item: str(item) == name,
        lambda item: str(item).casefold() == name.strip().casefold(),
        lambda item: not isinstance(item, str) and item == pd.to_numeric(name, errors="coerce"),
    ]
    for test in tests:
        if len(found := [item for item in among if test(item)]) == 1:
            return found[0]
    raise hs.OptionError(f"There is no single {what} {name!r}; choose from {_quoted(among)}.")


def _is_numeric(column: pd.Series) -> bool:
    """Mostly numbers: a response with a typing slip should be chosen, and then refused for the slip."""
    if column.dtype.kind in "iuf":
        return True
    cells = column.dropna().head(1000).astype(str)
    numbers = cells.str.fullmatch(r"[-+]?[\d.,]+") & ~cells.str.fullmatch(r"0\d+")
    return bool(numbers.mean() > 0.5 and not _is_grouping(column))


def _is_grouping(column: pd.Series) -> bool:
    counts = column.value_counts()
    return 1 <= len(counts) <= (0.5 if column.dtype.kind in "iuf" else 0.6) * counts.sum()


def _is_score(column: pd.Series) -> bool:
    """Small whole numbers, which may as well be one group's scores as a response or codes for groups."""
    return column.dtype.kind in "iuf" and not (column.dropna() % 1).any() and column.max() - column.min() <= 10


def _is_counter(column: pd.Series) -> bool:
    return column.dtype.kind == "i" and len(column) > 4 and bool((np.diff(column) == 1).all())


@dataclass(frozen=True)
class Columns:
    """A response and one or two factors, or else the columns of a wide table."""

    response: str | None = None
    factors: tuple[str, ...] = ()
    wide: tuple[str, ...] = ()

    def fits(self, frame: pd.DataFrame) -> bool:
        return {*self.wide, *self.factors, *filter(None, [self.response])} <= set(frame)


def candidates(frame: pd.DataFrame) -> tuple[list[str], list[str]]:
    """The columns that could be a response, and those that could be groups."""
    numeric = [name for name in frame if _is_numeric(frame[name]) and not _is_counter(frame[name])]
    return numeric, [name for name in frame if _is_grouping(frame[name])]


def guess_columns(frame: pd.DataFrame, response: str | None = None, factors: Sequence[str] = ()) -> Columns | None:
    """Fill in what is not given, where only one choice makes sense."""
    numeric, groupings = candidates(frame)
    unguided = response is None and not factors
    if unguided and len(numeric) == frame.shape[1] >= 2 and not groupings:
        return Columns(wide=tuple(frame))
    if not factors:
        others = [name for name in frame if name != response]
        factors = others if len(others) == 1 else [name for name in groupings if name != response]
        if len(factors) > 1 and response is None and len(numeric) == 1:  # a response with few values
            factors = [name for name in factors if name not in numeric]
        if len(factors) != 1:
            return None
    responses = [name for name in numeric if name not in factors] if response is None else [response]
    if len(responses) != 1 or (unguided and factors[0] in numeric and _is_score(frame[responses[0]])):
        return None
    return Columns(responses[0], tuple(factors))


@dataclass(frozen=True)
class Table:
    """A frame and the Python that loads it. ``reread`` gives it again with some columns as typed."""

    frame: pd.DataFrame
    code: str
    reread: Callable[[list[str]], "Table"] | None = None

    @classmethod
    def example(cls, name: str) -> "Table":
        return cls(hs.datasets.load(name), call_text("hs.datasets.load", repr(name)))

    @classmethod
    def read(cls, path: str, shown: str, options: Mapping[str, Any]) -> "Table":
        frame = hs.read_table(path, **options)
        frame.index += 1  # so that a message's "row 1" is the first under the header

        def reread(labels: list[str]) -> Table:
            return cls.read(path, shown, {**options, "labels": [*options.get("labels", ()), *labels]})

        return cls(frame, call_text("hs.read_table", repr(shown), **options), reread)

    def keeping_labels(self, factors: Sequence[str]) -> "Table":
        """As numbers, 1.1 and 1.10 would be one group and NA none; then the labels stay as typed."""
        numeric = [name for name in factors if self.frame[name].dtype.kind in "iuf"]
        if not numeric or self.reread is None:
            return self
        typed = self.reread(numeric).frame
        changed = [name for name in numeric if typed[name].nunique() != self.frame[name].nunique()]
        return self.reread(changed) if changed else self


class Data:
    """A table with its columns chosen."""

    def __init__(self, table: Table, columns: Columns) -> None:
        if columns.response in columns.factors or len(set(columns.factors)) < len(columns.factors):
            raise hs.OptionError("The response and each factor must be different columns.")
        for name in columns.wide:
            if _is_counter(table.frame[name]):
                warnings.warn(
                    f"The column {name!r} looks like row numbers, but is taken as a group.", hs.DataWarning, 2
                )
        table = table.keeping_labels(columns.factors)
        self.columns, self._frame, self._load = columns, table.frame, table.code
        groups = list(columns.factors) if len(columns.factors) != 1 else columns.factors[0]
        self._keys: list[Any] = [list(columns.wide)] if columns.wide else [columns.response, groups]

    def labels(self) -> list[Any]:
        """The groups of the first factor, in the library's order."""
        if self.columns.wide:
            return list(self.columns.wide)
        column = self._frame[self.columns.factors[0]].dropna()
        return (column.sort_values() if column.dtype.kind in "iuf" else column).unique().tolist()

    def run(self, estimator: str, options: Mapping[str, Any], verb: str = "fit") -> tuple[Any, str]:
        """Fit (or plan with) the named estimator. Returns the results, and Python that defines ``results``."""
        if len(self.columns.factors) == 2 and estimator in ("SingleStageHANOM", "ModifiedSingleStageHANOM"):
            estimator = "TwoWayHANOM"
        model = getattr(hs, estimator)().set_params(**options)
        results = getattr(model, verb)(*(self._frame[key] for key in self._keys))
        call = call_text(f"{call_text(f'hs.{estimator}', **options)}.{verb}", *(f"data[{key!r}]" for key in self._keys))
        return results, f"import hanomstats as hs\n\ndata = {self._load}\nresults = {call}"


POWER = {
    "single-stage": ("HANOMPower", {}),
    "modified": ("HANOMPower", {"method": "modified"}),
    "two-stage": ("TwoStageHANOMPower", {}),
    "control": ("MCCPower", {}),
    "modified-control": ("MCCPower", {"method": "modified"}),
}


def solve_power(method: str, options: Mapping[str, Any], given: Mapping[str, Any]) -> tuple[Any, pd.DataFrame, str]:
    """Solve for what is None in ``given``. Returns the analysis, the whole design as a row, and the Python."""
    name, fixed = POWER[method]
    analysis = getattr(hs, name)(**fixed, **options)
    known = {key: value for key, value in given.items() if value is not None}
    if isinstance(known.get("nobs"), list):
        known.setdefault("k_groups", len(known["nobs"]))
    answer = analysis.solve_power(**known)
    design = {key: known.get(key, answer) for key in given if key != "power"}
    row = design | {"power": analysis.power(**design)}
    code = call_text(f"{call_text(f'hs.{name}', **fixed, **options)}.solve_power", **known)
    return analysis, pd.DataFrame([row]), f"import hanomstats as hs\n\nprint({code})"


def power_curve(analysis: Any, row: pd.DataFrame) -> Any:
    """Power against the effect, through the design that `solve_power` found."""
    design = row.to_dict("records")[0]
    if isinstance(design["nobs"], list):
        raise hs.OptionError("The power chart needs one size for all groups.")
    effects = np.linspace(0.05, 1.8, 24) * design["effect_size"]
    figure = analysis.plot_power("effect_size", design["nobs"], effects, design["alpha"], design["k_groups"])
    figure.axes[0].plot(design["effect_size"], design["power"], "o", color="black")
    return figure
