"""The type of results from an estimator whose options or data decide which kind it returns."""

from typing import TYPE_CHECKING, Any, overload

import pandas as pd

from .._options import Seed
from ..report.annotations import Size
from ..stein.sensitivity import SplitSensitivity
from .crossed import InteractionTest
from .results import ChartResults

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    # A union would make a type checker refuse whatever only some of its members have.
    class AnyChartResults(ChartResults):
        """`ChartResults`, with what weighted means add and what crossed factors add."""

        seed: int | None
        critical_rule: str
        interaction: InteractionTest
        main_effects: dict[str, ChartResults]
        interactions: dict[str, ChartResults]
        cells: "AnyChartResults"

        @overload
        def anova(self, n_sim: int = ..., rng: Seed = ...) -> pd.DataFrame: ...
        @overload
        def anova(self, test: str | None) -> pd.DataFrame: ...
        def anova(self, *args: Any, **options: Any) -> pd.DataFrame: ...
        def split_sensitivity(self, n_splits: int = ..., rng: Seed = ...) -> SplitSensitivity: ...
        def within(self, factor: str, compare: str | None = ...) -> dict[Any, ChartResults]: ...
        def plot(
            self,
            ax: Axes | None = ...,
            *,
            which: str | None = ...,
            within: str | None = ...,
            compare: str | None = ...,
            observations: str | None = ...,
            title: str | None = ...,
            xlabel: str | None = ...,
            ylabel: str | None = ...,
            figsize: Size | None = ...,
        ) -> Figure: ...

else:
    AnyChartResults = ChartResults
