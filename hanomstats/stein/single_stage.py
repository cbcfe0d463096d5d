"""What the single-stage estimators share: one sample, split into an initial part and the rest."""

from typing import ClassVar, TypeVar

from .._options import Seed
from ..base.estimator import Estimator
from ..messages import Message, Method, Option
from ..samples.row_order import arrange, sorted_note
from ..samples.sample import Sample
from .fit import SteinFit
from .weighting import SingleStage, Weighted

R = TypeVar("R")


class SingleStageEstimator(Estimator[R]):
    """Splits one sample into an initial part and the rest."""

    _scheme: ClassVar[SingleStage]
    _welch: ClassVar[Method]  # the method to name as the alternative
    split: str
    rng: Seed

    def _weigh(self, sample: Sample) -> tuple[Weighted, int | None]:
        arranged, seed = arrange(sample, self.split, self.rng)
        return self._scheme.weigh(self._scheme.split(arranged, self._name)), seed

    def _stein(self, sample: Sample) -> SteinFit:
        weighted, seed = self._weigh(sample)
        n0 = f"first {sample.n.min() - 1}" if self._scheme.common_n0 else "first n - 1"
        order = "row order" if seed is None else f"random order, seed {seed}"
        facts = {"Split": f"{'as summarised' if sample.values is None else order}; the {n0} are initial"}
        remedy = Message("Use ", Option("split", "random"), ", or ", self._welch, ", which ignores row order.")
        notes = sorted_note(sample, remedy) if seed is None else ()
        return SteinFit(sample, weighted, facts, notes, self._scheme, seed)
