"""The front door: one estimator that picks the procedure."""

from typing import Any

import pandas as pd

from .._options import Array, Seed, check_choice
from ..base.estimator import Estimator, changed_options
from ..exceptions import OptionError
from ..messages import Option
from ..samples.sample import Sample
from .behrens_fisher import BehrensFisherANOM
from .interface import AnyChartResults
from .single_stage import ModifiedSingleStageHANOM, SingleStageHANOM, TwoWayHANOM
from .welch import WelchANOM

_METHODS: dict[str, type[Estimator[Any]]] = {
    "single-stage": SingleStageHANOM,
    "modified": ModifiedSingleStageHANOM,
    "welch": WelchANOM,
    "behrens-fisher": BehrensFisherANOM,
}


class HANOM(Estimator[AnyChartResults]):
    """Heteroscedastic analysis of means: which groups differ from the centre, when variances differ.

    Parameters
    ----------
    y, groups, alpha, missing
        As in `SingleStageHANOM`. Two factors give `TwoWayHANOM`.
    method : {"single-stage", "modified", "welch", "behrens-fisher"}
        `SingleStageHANOM`, `ModifiedSingleStageHANOM`, `WelchANOM` or `BehrensFisherANOM`. The default is the
        papers' procedure; ``"behrens-fisher"`` usually has far more power.
    critical_rule, split, rng
        Options of the single-stage methods.
    center, df_rule
        Options of the Welch-type method; ``center`` also of the Behrens–Fisher one.

    Examples
    --------
    >>> import hanomstats as hs
    >>> results = hs.HANOM.from_formula("destroyed ~ solvent", hs.datasets.load("solvents")).fit()
    >>> print(f"{results.pvalue:.6f}")
    0.013548
    """

    _factor_counts = (1, 2)

    def __init__(
        self,
        y: Any = None,
        groups: Any = None,
        *,
        alpha: float = 0.05,
        missing: str = "drop",
        method: str = "single-stage",
        critical_rule: str = "exact",
        split: str = "order",
        rng: Seed = None,
        center: str = "unweighted",
        df_rule: str = "fractional",
    ) -> None:
        super().__init__(y, groups, alpha=alpha, missing=missing)
        self.method, self.critical_rule, self.split, self.rng = method, critical_rule, split, rng
        self.center, self.df_rule = center, df_rule

    def _chosen(self, two_way: bool) -> Estimator[Any]:
        kind = _METHODS[check_choice("method", self.method, _METHODS)]
        if two_way and self.method not in ("single-stage", "modified"):
            raise OptionError(
                Option("method", self.method), " takes one factor; leave it out, or join the factors into one column."
            )
        options = {name: value for name, value in changed_options(self).items() if name != "method"}
        return (TwoWayHANOM if two_way else kind)().set_params(**options)

    @classmethod
    def _with_data(cls, y: Any, groups: Any, options: dict[str, Any]) -> Any:
        estimator = super()._with_data(y, groups, options)
        return estimator._chosen(True).set_params(y=y, groups=groups) if isinstance(groups, pd.DataFrame) else estimator

    def _fit(self, sample: Sample) -> AnyChartResults:
        return self._chosen(sample.labels.nlevels == 2)._fit(sample)

    def _rejects(self, sample: Sample) -> Array | dict[str, Array]:
        return self._chosen(False)._rejects(sample)
