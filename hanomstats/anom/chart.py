"""The numbers of a chart: points, a centre line and decision limits."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from .._options import Array
from ..base.analysis import Analysis
from ..comparisons.engine import Comparison
from ..comparisons.families import AgainstCenter
from ..comparisons.tested import Tested
from ..report.records import MEAN, WEIGHTED_MEAN, ChartRecord, Details, Heading, OverallTest, Quantity
from .count_notes import binary_response


@dataclass(frozen=True, eq=False, kw_only=True)
class Points:
    """What describes each point, in the data's units. ``columns`` has ``n`` and the quantity's own column."""

    labels: pd.Index
    columns: Mapping[str, Array]
    quantity: Quantity = MEAN
    details: Details = "plain"


@dataclass(frozen=True, eq=False)
class Chart:
    """``center`` is in the data's units. A chart whose limits are not symmetric overrides them and its intervals."""

    analysis: Analysis
    tested: Tested
    points: Points
    center: float

    @classmethod
    def of(
        cls, analysis: Analysis, comparison: Comparison[Any, AgainstCenter], points: Points | None = None
    ) -> "Chart":
        """The chart of a comparison in the sample's working units; by default, of the sample's means."""
        sample = analysis.sample
        center = float(sample.location(comparison.family.center(comparison.estimates.value)))
        points = points or Points(labels=sample.labels, columns=sample.columns())
        return cls(analysis, comparison.tested(analysis.alpha, sample.unit), points, center)

    def limits(self) -> dict[str, Array]:
        half = self.tested.unit * self.tested.critical * self.tested.se
        return {"lower": self.center - half, "upper": self.center + half}

    def intervals(self, alpha: float | None) -> dict[str, Array]:
        return self.tested.intervals(alpha)

    def frame(self, with_pvalues: bool = True) -> pd.DataFrame:
        tests = self.tested.columns() if with_pvalues else {"reject": self.tested.reject}
        return pd.DataFrame({**self.points.columns, **self.limits(), **tests}, self.points.labels.copy(), copy=True)

    def heading(self, with_advice: bool) -> Heading:
        heading, points = self.analysis.heading(with_advice), self.points
        if with_advice and points.quantity in (MEAN, WEIGHTED_MEAN):
            heading = replace(heading, notes=(*binary_response(self.analysis.sample), *heading.notes))
        if points.labels is self.analysis.sample.labels:
            return heading
        return replace(heading, nobs=int(points.columns["n"].sum()), groups=len(points.labels), at_levels=True)

    def to_draw(self) -> ChartRecord:
        return self._record(self.heading(False), self.frame(with_pvalues=False))

    def to_word(self, with_advice: bool = True) -> tuple[ChartRecord, OverallTest]:
        return self._record(self.heading(with_advice), self.frame()), self.tested.overall()

    def _record(self, heading: Heading, frame: pd.DataFrame) -> ChartRecord:
        quantity, details = self.points.quantity, self.points.details
        return ChartRecord(heading=heading, frame=frame, center=self.center, quantity=quantity, details=details)
