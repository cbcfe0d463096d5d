"""What the Stein-type estimators and results share: the split, its notes and its table."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

import numpy as np
from scipy import special

from .._options import Array, Seed
from ..exceptions import OptionError
from ..report import numbers
from ..samples.row_order import arrange, sorted_note
from ..samples.sample import Sample
from ..samples.weighting import SingleStage, Weighted
from .estimator import Estimator

if TYPE_CHECKING:
    from ..report.summary import Table

R = TypeVar("R")


class SingleStageEstimator(Estimator[R]):
    """Splits one sample into an initial part and the rest."""

    _name: ClassVar[str]
    _scheme: ClassVar[SingleStage]
    _welch: ClassVar[str]  # the method to name as the alternative
    split: str
    rng: Seed

    def _weigh(self, sample: Sample) -> tuple[Weighted, int | None]:
        arranged, seed = arrange(sample, self.split, self.rng)
        return self._scheme.weigh(self._scheme.split(arranged, self._name)), seed

    def _prepare(self, sample: Sample) -> dict[str, Any]:
        """The fields that all single-stage results have."""
        weighted, seed = self._weigh(sample)
        n0 = f"first {sample.n.min() - 1}" if self._scheme.common_n0 else "first n - 1"
        order = "row order" if seed is None else f"random order, seed {seed}"
        remedy = f'Use split="random", or the Welch-type method, {self._welch}, which ignores row order.'
        return {
            "method": self._name,
            "alpha": self.alpha,
            "seed": seed,
            "_sample": sample,
            "_weighted": weighted,
            "_scheme": self._scheme,
            "_facts": {"Split": f"{'as summarised' if sample.values is None else order}; the {n0} are initial"},
            "_notes": sorted_note(sample, remedy) if seed is None else (),
        }


def require_single_stage(scheme: SingleStage | None) -> SingleStage:
    if scheme is None:
        raise OptionError("A two-stage split is fixed by the design, so it has no sensitivity to report.")
    return scheme


def weights_table(sample: Sample, weighted: Weighted, two_stage: bool, with_result: bool = False) -> Table:
    """The steps from each group's data to its weights, and optionally to its weighted mean."""
    from ..report.summary import table

    columns = weighted.columns(sample)
    means = [columns[name] for name in ("mean", "initial_mean", "weighted_mean")]
    text, weight = numbers.to_scale(sample.unit * float(weighted.se.min()), means), numbers.fixed(3)
    shown: dict[str, tuple[str, Any]] = {
        "n": ("n", str),
        "mean": ("mean", text),
        "initial_mean": ("initial mean", text),
        "initial_sd": ("initial S", numbers.own_scale(columns["initial_sd"])),
        **({"b": ("b", numbers.fixed(4))} if two_stage else {}),
        "U": ("U", weight),
        "V": ("V", weight),
        **({"weighted_mean": ("weighted", text)} if with_result else {}),
    }
    labels = {" ": [numbers.label_text(label) for label in sample.labels]}
    return table(labels | {head: list(map(show, columns[name])) for name, (head, show) in shown.items()})


def width_notes(sample: Sample, weighted: Weighted, critical: float, normal: float, welch: str) -> list[str]:
    """Say when exactness costs much. ``normal`` is the critical value that large, equal groups would have."""
    notes = []
    inflation = critical / normal
    if inflation > 1.6:
        notes.append(
            f"The groups are so small or so unequal in size (n from {sample.n.min()} to {sample.n.max()}) that the "
            f"limits are very wide: about {inflation:.1f} times those of large, equal groups. Power is low. "
            f"Aim for 10 or more in each group, or see {welch}."
        )
    ratio: Array = weighted.se / np.sqrt(weighted.split.initial.var / weighted.split.n)
    if ratio.max() > 3:
        notes.append(
            f"Every group is judged at the noisiest group's variance: {numbers.names(sample.labels[[ratio.argmax()]])} "
            f"at {ratio.max():.1f} times its own standard error. {welch} is approximate, but may have much more power."
        )
    return notes


def normal_critical(alpha: float, comparisons: int) -> float:
    """Bonferroni's two-sided normal value, as a yardstick for a critical value."""
    return float(-special.ndtri(min(alpha, 0.1) / (2 * comparisons)))
