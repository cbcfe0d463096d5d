"""The procedures that the shells offer. A row here puts one in the command, the app and their planning."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import hanomstats as hs

from .settings import SETTINGS, Setting

Family = Literal["anom", "control"]


@dataclass(frozen=True)
class Procedure:
    """One method.

    Attributes
    ----------
    family, key
        Its subcommand, and its ``--method`` there.
    estimator, title
        Its class, and its name in the app and the help.
    two_way
        The class to use when there are two factors, if it takes two.
    compares_means
        False for a procedure whose sample size does not follow from a difference in means.
    """

    family: Family
    key: str
    estimator: type
    title: str
    two_way: type | None = None
    compares_means: bool = True

    @property
    def defaults(self) -> dict[str, Any]:
        return self.estimator().get_params()

    @property
    def is_two_stage(self) -> bool:
        return hasattr(self.estimator, "plan")


# The first of each family is its default.
PROCEDURES = (
    Procedure("anom", "single-stage", hs.SingleStageHANOM, "Single-stage (exact)", two_way=hs.TwoWayHANOM),
    Procedure("anom", "modified", hs.ModifiedSingleStageHANOM, "Modified single-stage (exact)", two_way=hs.TwoWayHANOM),
    Procedure("anom", "behrens-fisher", hs.BehrensFisherANOM, "Behrens–Fisher"),
    Procedure("anom", "welch", hs.WelchANOM, "Welch-type"),
    Procedure("anom", "bootstrap", hs.BootstrapANOM, "Bootstrap"),
    Procedure("anom", "classical", hs.ANOM, "Classical (equal variances)"),
    Procedure("anom", "variances", hs.VarianceANOM, "Chart of the variances", compares_means=False),
    Procedure("anom", "two-stage", hs.TwoStageHANOM, "Two-stage", two_way=hs.TwoStageHANOM),
    Procedure("control", "single-stage", hs.SingleStageMCC, "Single-stage (exact)"),
    Procedure("control", "modified", hs.ModifiedSingleStageMCC, "Modified single-stage (exact)"),
    Procedure("control", "behrens-fisher", hs.BehrensFisherMCC, "Behrens–Fisher"),
    Procedure("control", "welch", hs.WelchMCC, "Welch-type"),
    Procedure("control", "bootstrap", hs.BootstrapMCC, "Bootstrap"),
    Procedure("control", "dunnett", hs.DunnettMCC, "Dunnett (equal variances)"),
    Procedure("control", "two-stage", hs.TwoStageMCC, "Two-stage"),
)


def methods(family: str) -> dict[str, Procedure]:
    return {row.key: row for row in PROCEDURES if row.family == family}


def by_class_name(name: str) -> Procedure | None:
    """The row for a class that a message names."""
    if name == "HANOM":
        return PROCEDURES[0]
    return next((row for row in PROCEDURES if getattr(hs, name, name) in (row.estimator, row.two_way)), None)


def settings_of(procedures: Iterable[Procedure]) -> list[Setting]:
    """The settings that any of these procedures takes."""
    taken = {name for procedure in procedures for name in procedure.defaults}
    return [setting for setting in SETTINGS.values() if setting.name in taken]


def takers(setting: Setting, offered: Mapping[str, Procedure]) -> list[str]:
    """The keys of the offered procedures that take a setting."""
    return [key for key, procedure in offered.items() if setting.name in procedure.defaults]
