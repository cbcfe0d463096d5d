"""The estimators' options as the shells offer them. A procedure gets those that its estimator takes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Setting:
    """One option.

    Attributes
    ----------
    name, flag, label
        What Python, the command and the app call it. Without a label the app has no box for it.
    help
        The command's help. The methods that take the option are named before it.
    choices
        Each value, with the app's words for it. ``synonyms`` are further values that the command takes.
    parse, metavar
        For an option without choices: the type of its value, and the name for that in the help.
    in_plans
        Whether planning a sample size offers it too.
    """

    name: str
    flag: str
    label: str | None
    help: str
    choices: Mapping[str, str] = field(default_factory=dict)
    synonyms: tuple[str, ...] = ()
    parse: Callable[[str], object] = str
    metavar: str | None = None
    in_plans: bool = False


_ROWS = (
    Setting("control", "--control", "Control", "the control group (default the first)", metavar="LABEL"),
    Setting(
        "alternative",
        "--alternative",
        "Look for means that",
        "the direction to look in (default two-sided)",
        {"two-sided": "Differ from the control", "greater": "Are greater", "less": "Are less"},
        synonyms=("larger", "smaller"),
        in_plans=True,
    ),
    Setting(
        "critical_rule",
        "--critical-rule",
        "Critical value",
        "exact (default), or as in the papers",
        {"exact": "Exact", "published": "As published"},
        in_plans=True,
    ),
    Setting("split", "--split", "Split", "how to split each group", {"order": "In row order", "random": "At random"}),
    Setting(
        "center",
        "--center",
        "Centre",
        "weight the centre by size or not",
        {"unweighted": "Mean of the means", "weighted": "Weighted by size"},
        in_plans=True,
    ),
    Setting(
        "df_rule",
        "--df-rule",
        "Degrees of freedom",
        "floor matches R's SimComp",
        {"fractional": "Fractional", "floor": "Rounded down"},
        in_plans=True,
    ),
    Setting(
        "errors",
        "--errors",
        "Resample",
        "residuals (default) for skewed data, or normal for groups of 3 or 4",
        {"residuals": "The residuals (skewed data)", "normal": "Normal errors (tiny groups)"},
        in_plans=True,
    ),
    Setting(
        "scale",
        "--scale",
        "Compare as",
        "differences from the control (default), or ratios to it",
        {"difference": "Differences", "ratio": "Ratios"},
    ),
    Setting("margin", "--margin", "Margin", "the difference or ratio to test against (default 0 or 1)", parse=float),
    Setting("n_sim", "--n-sim", "Simulated runs", "runs for each simulated p-value", parse=int, metavar="N"),
    Setting("rng", "--seed", None, "seed of a random split or simulation", parse=int, metavar="N"),
    Setting("n0", "--n0", "First-stage size n0", "the first stage's size", parse=int),
    Setting("delta", "--delta", "Difference to detect δ", "the difference between two means to detect", parse=float),
    Setting("power", "--power", "Power", "the chance of detecting it (default 0.8)", parse=float),
    Setting("w", "--w", None, "the design constant, in place of --power", parse=float),
    Setting(
        "half_width",
        "--half-width",
        "Half-width of the intervals",
        "the wanted distance from estimate to limit",
        parse=float,
    ),
)
SETTINGS = {setting.name: setting for setting in _ROWS}
