"""The plain records from which results are worded and drawn. Values are in the data's units."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from .._options import Array

Details = Literal["plain", "single-stage", "two-stage", "adjusted", "counts", "medians", "none"]
"""Which table describes the groups: means and sds, Stein's weights for one stage or two, or as it is named."""


@dataclass(frozen=True, kw_only=True)
class Heading:
    """What was analysed, and how. ``response`` is None for summaries; ``at_levels`` marks a panel of one factor."""

    method: str
    alpha: float
    response: str | None
    factors: tuple[str, ...]
    nobs: int
    groups: int
    n_missing: int
    facts: Mapping[str, str]
    notes: tuple[str, ...]
    at_levels: bool = False


@dataclass(frozen=True, kw_only=True)
class OverallTest:
    """A family's overall test. ``critical`` is None where each comparison has its own.

    ``error`` bounds that of the p-values, where they are not exact to their ``resolution``.
    """

    statistic: float
    pvalue: float
    resolution: float
    error: float
    critical: float | None
    alternative: str
    smallest_se: float


@dataclass(frozen=True)
class Quantity:
    """What a chart's points are. ``column`` holds them; those on their ``own_scale`` take digits from their size.

    Those that are shares are shown as ``percent``. ``axis`` replaces the usual label of the chart's axis.
    """

    column: str
    plural: str = "means"
    title: str = "Analysis of means"
    symbol: str = "t"
    own_scale: bool = False
    percent: bool = False
    axis: str = ""

    @property
    def name(self) -> str:
        return self.column.replace("_", " ")


MEAN = Quantity("mean")
WEIGHTED_MEAN = Quantity("weighted_mean")
ADJUSTED_MEAN = Quantity("adjusted_mean", "adjusted means")
INTERACTION_EFFECT = Quantity("interaction_effect", "interaction effects")
VARIANCE = Quantity("variance", "variances", "Analysis of means for variances", "z", own_scale=True)
PROPORTION = Quantity("proportion", "proportions", "Analysis of means for proportions", "z", True, percent=True)
RATE = Quantity("rate", "rates", "Analysis of means for rates", "z", own_scale=True)
RELATIVE_EFFECT = Quantity("relative_effect", "relative effects", "Analysis of means for ranks")
ABSOLUTE_DEVIATION = Quantity("mean_deviation", "spreads", "Analysis of means for spread")


@dataclass(frozen=True, eq=False, kw_only=True)
class ChartRecord:
    """A chart to draw. ``frame`` has a row a group, with the points, ``lower``, ``upper`` and ``reject``."""

    heading: Heading
    frame: pd.DataFrame
    center: float
    quantity: Quantity
    details: Details


@dataclass(frozen=True, eq=False)
class ChartDrawing:
    """A chart with its test, whose p-value may be NaN, and how to show the ``parts``, each point's observations."""

    chart: ChartRecord
    test: OverallTest
    observations: str | None = None
    parts: list[Array] | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class TwoWayRecord:
    """A two-way analysis of weighted means. ``simulated`` has the runs and seed of the interaction's p-value."""

    heading: Heading
    critical_rule: str
    statistic: float
    pvalue: float
    pvalue_se: float
    simulated: tuple[int, int] | None
    main_effects: list[tuple[ChartRecord, OverallTest]]
    cells: tuple[ChartRecord, OverallTest]
