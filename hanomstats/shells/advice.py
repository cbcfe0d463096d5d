"""The method that suits a design. Only sizes and factors decide, so that the data's values do not choose their test."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from .catalogue import Procedure, methods

SMALL_GROUP = 5  # below this size the Behrens–Fisher procedures have little power


@dataclass(frozen=True)
class Design:
    """The size of the smallest group or cell, the number of crossed factors, and what else the columns hold."""

    smallest: int
    factors: int = 1
    adjusted: bool = False
    summaries: bool = False
    counts: Literal["trials", "exposure"] | None = None


@dataclass(frozen=True)
class Advice:
    """A procedure, why it suits, and the settings that it needs for this design."""

    procedure: Procedure
    reason: str
    options: Mapping[str, str] = field(default_factory=dict)


def advise(family: Literal["anom", "control"], design: Design) -> Advice:
    """What to start with, for a chart or for comparisons with a control."""
    offered, is_chart = methods(family), family == "anom"
    if is_chart and design.counts == "trials":
        return Advice(offered["proportions"], "The data are events among trials.")
    if is_chart and design.counts == "exposure":
        return Advice(offered["rates"], "The data are counts in an exposure.")
    if design.smallest == 1 and (is_chart or design.adjusted):  # the Welch-type fit would be refused
        reason = "A group of one has no variance of its own, so the variances must be taken as equal."
        return Advice(offered["classical" if is_chart else "dunnett"], reason)
    if design.adjusted:
        return Advice(offered["welch"], "It adjusts for blocks and covariates, and lets the variances differ.")
    if design.factors > 1:
        use = "tests each factor and their interaction" if is_chart else "can compare the cells of crossed factors"
        return Advice(offered["welch"], f"It {use}, and lets the variances differ.")
    if design.smallest >= SMALL_GROUP:
        benefit = "for normal data it holds its level with little loss of power"
        return Advice(offered["behrens-fisher"], f"Every group has {SMALL_GROUP} or more values, so {benefit}.")
    reason = f"A group has fewer than {SMALL_GROUP} values, where it best balances false alarms and power"
    if design.summaries:
        return Advice(
            offered["bootstrap"], f"{reason}; with only summaries it assumes normal data.", {"errors": "normal"}
        )
    return Advice(offered["bootstrap"], f"{reason}.")
