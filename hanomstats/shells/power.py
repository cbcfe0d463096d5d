"""Planning in the shells: the real power first, and the papers' conditional power never without it."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import hanomstats as hs

from ..messages import Message, Option
from .catalogue import Procedure, methods, settings_of
from .settings import SETTINGS, Setting
from .wording import call_text

KINDS = ("any-pair", "all-pairs", "per-pair")
_PLANNED: dict[str, Any] = {"marker": "*", "color": "C1", "markersize": 11}
_EFFECTS = np.linspace(0.05, 1.8, 24)  # on the chart, as multiples of the design's own

_CONDITIONAL_NOTE = Message(
    "The column power treats the largest sample standard deviation S as known, as the papers do, and is often far too "
    "high. The column real_power is simulated, with every group's true standard deviation equal to S. For a size that "
    "really reaches a power, plan from ",
    Option("difference"),
    " and ",
    Option("sd"),
    ".",
)


def plan_key(procedure: Procedure) -> str:
    """A key that tells a chart from a comparison with a control."""
    if procedure.family == "anom":
        return procedure.key
    return "control" if procedure.key == "single-stage" else f"{procedure.key}-control"


def plan_methods() -> dict[str, Procedure]:
    """The procedures to plan for, by `plan_key`."""
    rows = [*methods("anom").values(), *(row for row in methods("control").values() if not row.is_two_stage)]
    return {plan_key(row): row for row in rows if row.compares_means}


def simulated_methods() -> dict[str, Procedure]:
    """Those whose size is fixed in advance, and whose settings therefore bear on it."""
    return {key: row for key, row in plan_methods().items() if not row.is_two_stage}


def plan_settings() -> list[Setting]:
    return [setting for setting in settings_of(simulated_methods().values()) if setting.in_plans]


@dataclass(frozen=True)
class Plan:
    """Summaries, frames and sentences to show; the design as one row; its chart; and the Python for it."""

    parts: list[Any]
    row: pd.DataFrame
    draw: Callable[[], Any]
    code: str


def _one_or_each(values: Any) -> Any:
    return values[0] if len(set(values)) == 1 else list(values)


def _title(procedure: Procedure, options: Mapping[str, Any]) -> str:
    """The procedure and its changed settings in words, where the library would give Python's names."""
    words = [f"{'Chart' if procedure.family == 'anom' else 'Control'}: {procedure.title}"]
    for name, value in options.items():
        if value != procedure.defaults[name]:
            words.append(f"{SETTINGS[name].label or name}: {SETTINGS[name].choices.get(value, value)}".lower())
    return "; ".join(words)


def real_plan(procedure: Procedure | str, options: Mapping[str, Any], design: Mapping[str, Any]) -> Plan:
    """For a procedure with its options, or a test's key: the size, or the power if ``design`` has ``nobs``."""
    function: Callable[..., Any] = hs.simulated_power if "nobs" in design else hs.sample_size
    if isinstance(procedure, str):
        results, name = function(procedure, **design), repr(procedure)
    else:
        results = replace(function(procedure.estimator(**options), **design), procedure=_title(procedure, options))
        name = call_text(f"hs.{procedure.estimator.__name__}", **options)
    row = {
        "k_groups": len(results.sizes),
        "alpha": results.alpha,
        "difference": np.ptp(results.means),
        "sd": _one_or_each(results.sd),
        "nobs": _one_or_each(results.sizes),
        "power": results.power,
        "se": results.se,
        "level": results.level,
    }
    call = call_text(f"hs.{function.__name__}", name, **design)
    code = f"import hanomstats as hs\n\nresults = {call}\nprint(results.summary())\nresults.plot()"
    return Plan([results.summary()], pd.DataFrame([row]), results.plot, code)


@dataclass(frozen=True)
class Solver:
    """A class that solves the papers' power function, with the options that pick the procedure."""

    analysis: type
    fixed: Mapping[str, str] = field(default_factory=dict)

    @property
    def options(self) -> list[str]:
        return list(inspect.signature(self.analysis).parameters)


SOLVERS = {
    "single-stage": Solver(hs.HANOMPower),
    "modified": Solver(hs.HANOMPower, {"method": "modified"}),
    "two-stage": Solver(hs.TwoStageHANOMPower),
    "control": Solver(hs.MCCPower),
    "modified-control": Solver(hs.MCCPower, {"method": "modified"}),
}


def papers_plan(solver: Solver, options: Mapping[str, Any], given: Mapping[str, Any]) -> Plan:
    """Solve for what is None in ``given``."""
    analysis = solver.analysis(**solver.fixed, **options)
    known = {key: value for key, value in given.items() if value is not None}
    if isinstance(known.get("nobs"), list):
        known.setdefault("k_groups", len(known["nobs"]))
    answer = analysis.solve_power(**known)
    design = {key: known.get(key, answer) for key in given if key != "power"}
    row, notes = design | {"power": analysis.power(**design)}, []
    lines = [
        "import hanomstats as hs\n",
        f"analysis = {call_text(f'hs.{solver.analysis.__name__}', **solver.fixed, **options)}",
        f"print({call_text('analysis.solve_power', **known)})",
    ]
    if hasattr(analysis, "real_power"):  # two-stage power is real as it stands
        row["real_power"] = round(analysis.real_power(**design), 3)  # further digits are simulation error
        notes.append(_CONDITIONAL_NOTE)
        lines.append(f"print({call_text('analysis.real_power', **design)})")
    frame = pd.DataFrame([row])
    return Plan([frame, *notes], frame, partial(_papers_chart, analysis, row), "\n".join(lines))


def _papers_chart(analysis: Any, row: Mapping[str, Any]) -> Any:
    """Power against the effect, through the design that was found."""
    if isinstance(row["nobs"], list):
        raise hs.OptionError("The power chart needs one size for all groups.")
    effects, design = _EFFECTS * row["effect_size"], {name: row[name] for name in ("nobs", "alpha", "k_groups")}
    figure = analysis.plot_power("effect_size", effect_size=effects, **design)
    ax = figure.axes[0]
    ax.plot(row["effect_size"], row["power"], **_PLANNED)
    if "real_power" in row:
        (real,) = ax.plot(effects, [analysis.real_power(effect, **design) for effect in effects], "--")
        ax.plot(row["effect_size"], row["real_power"], **_PLANNED)
        labels = [f"Conditional: {row['power']:.3f}", f"Real: {row['real_power']:.3f}"]
        place = {"loc": "center left", "bbox_to_anchor": (1, 0.5)}
        ax.legend([ax.lines[0], real], labels, title=f"n = {row['nobs']:,}", frameon=False, fontsize="small", **place)
    return figure
