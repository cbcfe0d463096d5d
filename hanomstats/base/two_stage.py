"""Two-stage sampling: the plan after the first stage, and the weighting after the second."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

import numpy as np
import pandas as pd

from .._options import Array, check_integer
from ..exceptions import GroupSizeError, OptionError
from ..report import numbers
from ..samples.row_order import sorted_note
from ..samples.sample import Moments, Sample, Split
from ..samples.weighting import Weighted, two_stage_sizes, weigh
from .display import Summarised
from .estimator import Estimator

if TYPE_CHECKING:
    from statsmodels.iolib.summary import Summary

R = TypeVar("R")


@dataclass(frozen=True)
class Target:
    """The standard error that every weighted mean is to have, in the data's units, and its reasons."""

    se: float
    critical_value: float
    facts: Mapping[str, str]
    w: float | None = None


@dataclass(frozen=True, eq=False, repr=False)
class TwoStagePlan(Summarised):
    """What ``plan`` returns. Printed, it says how many more observations each group needs.

    Attributes
    ----------
    nobs, additional : Series
        The total size that each group needs, and how many of those are still to be collected.
    n0, critical_value, w
        The first stage's size, the critical value, and (for HANOM) the design constant.

    Examples
    --------
    >>> import hanomstats as hs
    >>> first = hs.datasets.load("fungicide_stage1")
    >>> plan = hs.TwoStageHANOM(alpha=0.1, delta=2**0.5, w=5).plan(first.destroyed, first.solvent)
    >>> plan.additional.tolist()
    [12, 25, 59, 1]
    """

    method: str
    n0: int
    _target: Target
    _table: pd.DataFrame
    _notes: tuple[str, ...]

    @property
    def nobs(self) -> pd.Series:
        return self._table["required"].copy()

    @property
    def additional(self) -> pd.Series:
        return self._table["additional"].copy()

    @property
    def critical_value(self) -> float:
        return self._target.critical_value

    @property
    def w(self) -> float | None:
        return self._target.w

    def summary_frame(self) -> pd.DataFrame:
        """By group: ``n`` so far, ``initial_mean``, ``initial_sd``, ``required`` and ``additional``."""
        return self._table.copy()

    def summary(self) -> Summary:
        from ..report.summary import Report, table

        frame = self._table
        text = numbers.to_scale(float(frame["initial_sd"].median()), frame["initial_mean"])
        columns = {
            " ": [numbers.label_text(label) for label in frame.index],
            "initial mean": list(map(text, frame["initial_mean"])),
            "initial S": list(map(numbers.own_scale(frame["initial_sd"]), frame["initial_sd"])),
            "n so far": list(map(str, frame["n"])),
            "n required": list(map(str, frame["required"])),
            "more needed": list(map(str, frame["additional"])),
        }
        facts = {"First stage": f"{self.n0} in each group", **self._target.facts}
        facts["Critical value"] = numbers.fixed(4)(self.critical_value)
        conclusion = (
            f"Collect {frame['additional'].sum():,} more observations, append them to the first stage, "
            f"and fit with n0={self.n0} and the same options."
        )
        return Report(f"{self.method}: plan", facts, [table(columns)], conclusion, self._notes)


class TwoStageEstimator(Estimator[R]):
    """The first ``n0`` rows of each group set how many it needs in all."""

    _name: ClassVar[str]
    _sign: ClassVar[int]
    n0: int | None

    @abstractmethod
    def _target(self, k: int, n0: int) -> Target: ...

    @abstractmethod
    def _decide(self, weighted: Weighted, target: Target) -> Array:
        """A decision for each comparison."""

    def _first_stage(self, sample: Sample, n0: int) -> tuple[Moments, Target, Array]:
        sample.require_size(n0, f"the first stage of {self._name}")
        target = self._target(sample.k, n0)
        initial = sample.initial(np.full(sample.k, n0))
        remedy = "Its variance divides the weights: record more digits, or take a larger n0."
        sample.require_variance(initial.var, "The first stage", remedy)
        return initial, target, two_stage_sizes(initial.var, n0, (target.se / sample.unit) ** 2)

    def _sorted_note(self, sample: Sample, n0: int) -> tuple[str, ...]:
        return sorted_note(sample, "Restore the order of collection, or use a Welch-type method.", n0)

    def plan(self, y: Any = None, groups: Any = None) -> TwoStagePlan:
        """From the first stage, find how many more observations each group needs.

        ``n0`` defaults to the groups' common size. Returns a `TwoStagePlan`, which prints as a table.
        """
        sample = self._sample(y, groups)
        sample.require_size(2, f"the first stage of {self._name}")
        if self.n0 is None and np.ptp(sample.n):
            raise GroupSizeError(
                f"The first stage needs equal groups, but sizes run from {sample.n.min()} to {sample.n.max()}. "
                f"Set n0={sample.n.min()} to count the later rows towards the second stage."
            )
        n0 = int(sample.n[0]) if self.n0 is None else check_integer("n0", self.n0, 2)
        initial, target, required = self._first_stage(sample, n0)
        columns = {
            "n": sample.n,
            "initial_mean": sample.location(initial.mean),
            "initial_sd": sample.unit * np.sqrt(initial.var),
            "required": required,
            "additional": np.maximum(required - sample.n, 0),
        }
        notes: tuple[str, ...] = (f"{sample.n_missing:,} rows were dropped as missing.",) if sample.n_missing else ()
        if sample.n.max() > n0:  # the order within the first stage does not matter
            notes += self._sorted_note(sample, n0)
        return TwoStagePlan(self._name, n0, target, pd.DataFrame(columns, sample.labels.copy()), notes)

    def _prepare(self, sample: Sample) -> dict[str, Any]:
        """The fields that all two-stage results have."""
        if self.n0 is None:
            raise OptionError("Give n0=, the number of each group's first rows that were the first stage.")
        n0 = check_integer("n0", self.n0, 2)
        initial, target, required = self._first_stage(sample, n0)
        if (short := sample.n < required).any():
            details = [f"has {n}, needs {need}: {need - n} more" for n, need in zip(sample.n, required, strict=True)]
            raise GroupSizeError(
                f"Too few observations in {sample.name(short, details)}. Collect the rest, as plan() lists them."
            )
        weighted = weigh(sample.split(initial.n), np.array((target.se / sample.unit) ** 2), self._sign)
        facts = {"Split": f"by design; the first {n0} are the first stage", **target.facts}
        fields = {"method": self._name, "alpha": self.alpha, "_sample": sample, "_weighted": weighted}
        return fields | {"_facts": facts, "_notes": self._sorted_note(sample, n0)}

    def _rejects_with(self, sample: Sample, draw_sums: Callable[[Array], Array]) -> tuple[Any, Array]:
        """Decisions and total sizes of replicates, topped up by ``draw_sums(count by group)``."""
        n0 = int(sample.n.min()) if self.n0 is None else self.n0
        initial, target, required = self._first_stage(sample, check_integer("n0", n0, 2))
        n = np.maximum(required, sample.n)
        rest_sum = sample.moments.mean * sample.n - initial.mean * n0 + draw_sums(n - sample.n)
        weighted = weigh(Split(n, initial, rest_sum / (n - n0)), np.array(target.se**2), self._sign)
        return self._decide(weighted, target).any(axis=-1), n.sum(axis=-1)
