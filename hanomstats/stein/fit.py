"""One sample after Stein's weighting, with what its results say about that."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from .._options import Array, Seed
from ..comparisons.cautions import Family, stein_weighted
from ..exceptions import OptionError
from ..messages import Message, Method
from ..report import numbers
from ..report.records import Details
from ..samples.sample import Sample
from .sensitivity import SplitSensitivity, split_sensitivity
from .weighting import SingleStage, Weighted

_VERY_WIDE = 1.6  # times the limits of large, equal groups
_MUCH_NOISIER = 3  # times a group's own standard error


@dataclass(frozen=True, eq=False)
class SteinFit:
    """``scheme`` is None for two stages, and ``seed`` unless the split was random."""

    sample: Sample
    weighted: Weighted
    facts: Mapping[str, str]
    notes: tuple[str, ...]
    scheme: SingleStage | None = None
    seed: int | None = None

    @property
    def df(self) -> Array:
        return self.weighted.split.initial.n - 1

    @property
    def details(self) -> Details:
        return "two-stage" if self.scheme is None else "single-stage"

    def columns(self) -> dict[str, Array]:
        return self.weighted.columns(self.sample)

    def sensitivity(
        self, decide: Callable[[Weighted], Array], labels: pd.Index, n_splits: int, rng: Seed
    ) -> SplitSensitivity:
        if self.scheme is None:
            raise OptionError("A two-stage split is fixed by the design, so it has no sensitivity to report.")
        return split_sensitivity(self.sample, self.scheme, decide, labels, n_splits, rng)

    def cautions(self, family: Family) -> tuple[Message, ...]:
        """Summaries of a split show nothing of the data's shape."""
        return () if self.sample.values is None else stein_weighted(self.sample, family)

    def width_notes(self, inflation: float, alternative: Method) -> list[Message]:
        """Say when exactness costs much. ``inflation`` is the critical value over that of large, equal groups."""
        if self.scheme is None:
            return []
        notes, sample, split = [], self.sample, self.weighted.split
        if inflation > _VERY_WIDE:
            notes.append(
                Message(
                    f"The groups are so small or so unequal in size (n from {sample.n.min()} to {sample.n.max()}) that "
                    f"the limits are very wide: about {inflation:.1f} times those of large, equal groups. "
                    "Power is low. Aim for 10 or more in each group, or see ",
                    alternative,
                    ".",
                )
            )
        ratio = self.weighted.se / np.sqrt(split.initial.var / split.n)
        if ratio.max() > _MUCH_NOISIER:
            notes.append(
                Message(
                    "Every group is judged at the noisiest group's variance: "
                    f"{numbers.names(sample.labels[[ratio.argmax()]])} at {ratio.max():.1f} times "
                    "its own standard error. ",
                    alternative,
                    " is approximate, but may have much more power.",
                )
            )
        return notes


def normal_critical(alpha: float, comparisons: int) -> float:
    """Bonferroni's two-sided normal value, as a yardstick for a critical value."""
    return float(-special.ndtri(min(alpha, 0.1) / (2 * comparisons)))
