"""Power and sample size."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

import hanomstats as hs

from .wording import call_text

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
