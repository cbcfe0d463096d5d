"""The chart of Stein-weighted means, with the heteroscedastic ANOVA that goes with it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import pandas as pd

from .._options import Array, Seed, check_integer, resolve_seed
from ..base import stein
from ..base.sensitivity import SplitSensitivity, split_sensitivity
from ..distributions import MaxDeviation
from ..distributions.simulated import DEFAULT_RUNS, t_form_pvalues
from ..report import numbers
from ..samples.weighting import SingleStage, Weighted
from .results import ChartResults

if TYPE_CHECKING:
    from ..report.summary import Table


def _is_quick(df: Array, scale: Array) -> bool:
    """The one-tail law takes many seconds for many different sizes, or for tiny groups beside far larger ones."""
    return len(df) <= 3 or (len(np.unique(df)) <= 60 and scale.max() < 4 * (df.min() + 1) * scale.min())


def deviations(means: Array) -> Array:
    return means - means.mean(axis=-1, keepdims=True)


def outside(weighted: Weighted, critical: float) -> Array:
    return np.abs(deviations(weighted.mean) / weighted.se) > critical


def chart_fields(means: Array, se: Array) -> dict[str, Any]:
    return {"_center": float(means.mean()), "_deviation": deviations(means), "_se": se}


def simulated_anova(
    forms: Callable[[Array], Array], observed: Array, df: Array, n_sim: int, rng: Seed
) -> dict[str, Array]:
    """The columns of an ANOVA table whose statistics are ``forms`` in independent t variables."""
    p, se = t_form_pvalues(forms, observed, df, check_integer("n_sim", n_sim, 100), resolve_seed(rng))
    return {"statistic": observed, "pvalue": p, "pvalue_se": se}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class HANOMResults(ChartResults):
    """`ChartResults` of a Stein-type HANOM, whose points are weighted means.

    It adds `anova`, `split_sensitivity`, and ``seed``, that of a random split.

    Examples
    --------
    >>> import hanomstats as hs
    >>> results = hs.HANOM.from_formula("strength ~ brand", hs.datasets.load("rebar")).fit()
    >>> results.params.round(3).tolist()
    [17.785, 20.688, 18.511, 20.407]
    """

    seed: int | None = None
    _weighted: Weighted
    _scheme: SingleStage | None = None
    _other_rule: str | None = None  # the rule that was not used, where there are two

    _point: ClassVar[str] = "weighted_mean"

    @classmethod
    def _of(cls, fields: dict[str, Any], law: MaxDeviation, other_rule: str | None = None) -> HANOMResults:
        sample, weighted = fields["_sample"], fields["_weighted"]
        fields = fields | chart_fields(weighted.mean, weighted.se)
        return cls(
            **fields,
            _labels=sample.labels,
            _columns=weighted.columns(sample),
            _law=law,
            _other_rule=other_rule,
        )

    def _group_tables(self) -> list[Table]:
        return [stein.weights_table(self._sample, self._weighted, self._scheme is None)]

    def _all_notes(self) -> list[str]:
        notes, sample = list(self._notes), self._sample
        if self._scheme is None:
            return notes
        normal = stein.normal_critical(self.alpha, sample.k) * np.sqrt(1 - 1 / sample.k)
        notes += stein.width_notes(sample, self._weighted, self._critical, normal, "WelchANOM")
        if self._other_rule is not None:
            df, scale = self._scheme.design(sample.n)
            rule = {
                "published": "The published rule (Wang et al. 2022) puts alpha/2 in each tail and is conservative",
                "exact": "This is the published, conservative rule (Wang et al. 2022). The exact rule is the default",
            }[self._other_rule]
            option = f'critical_rule="{self._other_rule}"'
            if self._other_rule == "published" and not _is_quick(df, scale):
                notes.append(f"{rule}; {option} gives it.")
            else:
                value = MaxDeviation(df, scale, rule=self._other_rule).isf(self.alpha)
                notes.append(f"{rule}; its critical value is {numbers.fixed(4)(value)} ({option}).")
        return notes

    def anova(self, n_sim: int = DEFAULT_RUNS, rng: Seed = None) -> pd.DataFrame:
        """The heteroscedastic ANOVA of Bishop and Dudewicz (1978): the sum of the squared t values.

        Returns one row, with ``statistic``, ``pvalue``, ``pvalue_se`` and ``reject``. The p-value is
        simulated, from a fixed seed unless ``rng`` is given.
        """
        order = np.argsort(self._sample.n, kind="stable")
        se, df = self._se[order], self._weighted.split.initial.n[order] - 1

        def form(t: Array) -> Array:
            return ((deviations(t * se) / se) ** 2).sum(axis=1, keepdims=True)

        columns = simulated_anova(form, np.array([self._t @ self._t]), df, n_sim, rng)
        index = pd.Index([":".join(self._sample.factors)], name="effect")
        return pd.DataFrame(columns | {"reject": columns["pvalue"] < self.alpha}, index)

    def split_sensitivity(self, n_splits: int = 1000, rng: Seed = None) -> SplitSensitivity:
        """Refit over random row orders, and report how often the test and each group reject."""
        scheme = stein.require_single_stage(self._scheme)
        return split_sensitivity(
            self._sample,
            scheme,
            lambda weighted: outside(weighted, self._critical),
            self._labels,
            n_splits,
            rng,
        )
