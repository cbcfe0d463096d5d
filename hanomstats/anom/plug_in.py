"""Charts of plain means against a multivariate t: Welch-type and classical."""

from functools import lru_cache
from typing import Any

import numpy as np

from .._options import Array, check_choice
from ..base.estimator import Estimator
from ..base.plug_in import floors_df, plain_columns, welch_notes
from ..base.results import AtDf
from ..distributions.contrasts import AgainstCenter
from ..exceptions import ConstantGroupError
from ..samples.sample import Sample
from .results import ChartResults


def _chart(sample: Sample, contrasts: AgainstCenter, v: Array, **fields: Any) -> ChartResults:
    mean = sample.moments.mean
    return ChartResults(
        _sample=sample,
        _labels=sample.labels,
        _columns=plain_columns(sample),
        _center=float(contrasts.center(mean)),
        _deviation=contrasts.estimate(mean),
        _se=contrasts.standard_error(v),
        **fields,
    )


class WelchANOM(Estimator[ChartResults]):
    """Welch-type analysis of means: the plug-in procedure of Hasler and Hothorn (2008).

    Each group has its own variance and Satterthwaite df. The level is approximate, the result does
    not depend on row order, and the power is often far above that of the exact procedures.

    Parameters
    ----------
    y, groups, alpha, missing
        As in `SingleStageHANOM`.
    center : {"unweighted", "weighted"}
        The mean of the group means, or the grand mean, which weights them by size.
    df_rule : {"fractional", "floor"}
        ``"floor"`` rounds the df down, to 2 at least, as R's SimComp does.

    Examples
    --------
    >>> import hanomstats as hs
    >>> results = hs.WelchANOM.from_formula("response ~ treatment", hs.datasets.load("treatments")).fit()
    >>> results.reject.tolist()
    [True, False, False, False]
    """

    _name = "Welch-type ANOM"

    def __init__(
        self,
        y: Any = None,
        groups: Any = None,
        *,
        alpha: float = 0.05,
        missing: str = "drop",
        center: str = "unweighted",
        df_rule: str = "fractional",
    ) -> None:
        super().__init__(y, groups, alpha=alpha, missing=missing)
        self.center, self.df_rule = center, df_rule

    def _setup(self, sample: Sample) -> tuple[AgainstCenter, Array, Array]:
        weighted = check_choice("center", self.center, ("unweighted", "weighted")) == "weighted"
        contrasts = AgainstCenter(sample.n * 1.0 if weighted else np.ones(sample.k))
        v = sample.require_varying_groups(self._name).var_of_mean
        return contrasts, v, contrasts.welch_df(v, sample.n, floors_df(self.df_rule))

    def _fit(self, sample: Sample) -> ChartResults:
        contrasts, v, df = self._setup(sample)
        facts = {"Options": f"{self.center} centre, {self.df_rule} df"}
        fields = {"method": self._name, "alpha": self.alpha, "_facts": facts, "_notes": welch_notes(df)}
        return _chart(sample, contrasts, v, _law=AtDf(contrasts.law(v), df), **fields)

    def _rejects(self, sample: Sample) -> Array:
        contrasts, v, df = self._setup(sample)
        t = np.abs(contrasts.estimate(sample.moments.mean)) / contrasts.standard_error(v)
        return contrasts.any_significant(t, df, v, self.alpha)


@lru_cache(maxsize=64)
def _classical_law(sizes: tuple[int, ...]) -> AtDf:
    n = np.array(sizes, float)
    return AtDf(AgainstCenter(n).law(1 / n), float(n.sum() - len(n)))


class ANOM(Estimator[ChartResults]):
    """Classical analysis of means, which assumes equal variances (Ott 1967; Nelson 1991).

    The centre is the grand mean, and the critical value is exact for unequal sizes too.
    ``y``, ``groups``, ``alpha`` and ``missing`` are as in `SingleStageHANOM`.

    Examples
    --------
    >>> import hanomstats as hs
    >>> results = hs.ANOM.from_formula("strength ~ brand", hs.datasets.load("rebar")).fit()
    >>> print(f"{results.center:.3f}")
    19.529
    """

    _name = "Classical ANOM"

    def _setup(self, sample: Sample) -> tuple[AgainstCenter, Array, AtDf]:
        sample.require_size(2, self._name)
        pooled = sample.moments.pooled_var
        if not pooled.all():
            raise ConstantGroupError(
                f"The response is constant in {sample.name(sample.n > 0)}, so there is no variance to judge the "
                "means by. Record more digits, or check the response column."
            )
        law = _classical_law(tuple(sorted(sample.n.tolist())))
        return AgainstCenter(sample.n * 1.0), np.asarray(pooled)[..., None] / sample.n, law

    def _fit(self, sample: Sample) -> ChartResults:
        contrasts, v, law = self._setup(sample)
        var = sample.moments.var
        note = "This chart assumes equal variances."
        if var.max() > 4 * var.min():
            note += " Here the largest sd is over twice the smallest; consider WelchANOM or HANOM."
        pooled = sample.unit * float(np.sqrt(sample.moments.pooled_var))
        facts = {"Pooled sd": f"{pooled:.5g} on {law.df:,.0f} df"}
        return _chart(sample, contrasts, v, _law=law, method=self._name, alpha=self.alpha, _facts=facts, _notes=(note,))

    def _rejects(self, sample: Sample) -> Array:
        contrasts, v, law = self._setup(sample)
        t = contrasts.estimate(sample.moments.mean) / contrasts.standard_error(v)
        return np.abs(t).max(axis=-1) > law.isf(self.alpha)
