"""Welch-type comparisons with a control (Hasler and Hothorn 2008)."""

from typing import Any

from .._options import Array, check_alternative
from ..base.estimator import Estimator
from ..base.plug_in import floors_df, plain_columns, welch_notes
from ..base.results import AtDf, evidence
from ..distributions.contrasts import AgainstControl
from ..samples.sample import Sample
from .choice import ControlFirst
from .results import ControlResults


class WelchMCC(ControlFirst, Estimator[ControlResults]):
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
        super().__init__(y, groups, alpha=alpha, missing=missing)
        self.control, self.alternative, self.df_rule = control, alternative, df_rule

    def _setup(self, sample: Sample) -> tuple[AgainstControl, Array, Array]:
        contrasts = AgainstControl(check_alternative(self.alternative) == "two-sided")
        v = sample.require_varying_groups(self._name).var_of_mean
        return contrasts, v, contrasts.welch_df(v, sample.n, floors_df(self.df_rule))

    def _fit(self, sample: Sample) -> ControlResults:
        contrasts, v, df = self._setup(sample)
        return ControlResults(
            method=self._name,
            alpha=self.alpha,
            alternative=check_alternative(self.alternative),
            _sample=sample,
            _facts={"Options": f"{self.df_rule} df"},
            _notes=welch_notes(df),
            _labels=sample.labels[1:],
            _columns=plain_columns(sample),
            _deviation=contrasts.estimate(sample.moments.mean),
            _se=contrasts.standard_error(v),
            _law=AtDf(contrasts.law(v), df),
        )

    def _rejects(self, sample: Sample) -> Array:
        contrasts, v, df = self._setup(sample)
        t = contrasts.estimate(sample.moments.mean) / contrasts.standard_error(v)
        return contrasts.any_significant(evidence(t, check_alternative(self.alternative)), df, v, self.alpha)
