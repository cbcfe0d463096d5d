"""Welch-type comparisons with a control (Hasler and Hothorn 2008)."""

from functools import partial
from typing import Any

from .._options import check_alternative
from ..base.analysis import Analysis
from ..comparisons import notes
from ..comparisons.engine import Comparison
from ..comparisons.estimates import Independent
from ..comparisons.families import AgainstControl
from ..comparisons.laws import WelchType
from ..samples.sample import Sample
from .estimator import OwnVarianceControl


class WelchMCC(OwnVarianceControl):
    """Dunnett-type comparisons in which each group keeps its own variance.

    The level is approximate, and the result does not depend on row order. With one treatment this is
    Welch's t test.

    Parameters
    ----------
    y, groups, alpha, missing, control, alternative
        As in `SingleStageMCC`.
    df_rule : {"fractional", "floor"}
        ``"floor"`` rounds the df down, to 2 at least, as R's SimComp does.

    Examples
    --------
    >>> import hanomstats as hs
    >>> table = hs.datasets.load("mutagenicity_summary")
    >>> results = hs.WelchMCC.from_stats(table, alternative="greater", df_rule="floor").fit()
    >>> results.conf_int()["lower"].round(2).tolist()
    [-0.56, 1.39, 5.49, 11.31]
    """

    _name = "Welch-type MCC"

    def __init__(
        self,
        y: Any = None,
        groups: Any = None,
        *,
        alpha: float = 0.05,
        missing: str = "drop",
        control: Any = None,
        alternative: str = "two-sided",
        df_rule: str = "fractional",
    ) -> None:
        super().__init__(y, groups, alpha=alpha, missing=missing, control=control, alternative=alternative)
        self.df_rule = df_rule

    def _comparison(self, sample: Sample) -> Comparison[Independent, AgainstControl]:
        alternative, law = check_alternative(self.alternative), WelchType.named(self.df_rule)
        return Comparison(Independent.means(sample.moments), AgainstControl(), law, alternative)

    def _analysis(self, sample: Sample) -> Analysis:
        facts = {"Options": f"{self.df_rule} df"}
        return Analysis(self._name, self.alpha, sample, facts, advice=partial(notes.welch_type, sample, "control"))
