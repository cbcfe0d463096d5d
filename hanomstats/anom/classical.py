"""The classical chart, on one pooled variance (Ott 1967; Nelson 1991)."""

from functools import partial

from ..base.analysis import Analysis
from ..comparisons import notes
from ..comparisons.engine import Comparison
from ..comparisons.estimates import Independent
from ..comparisons.families import AgainstCenter
from ..comparisons.laws import PooledT
from ..samples.sample import Sample
from .estimator import ChartEstimator


class ANOM(ChartEstimator):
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

    def _comparison(self, sample: Sample) -> Comparison[Independent, AgainstCenter]:
        law = PooledT(tuple(sample.n.tolist()))
        return Comparison(law.means(sample.require_pooled_variance(self._name)), AgainstCenter(sample.n * 1.0), law)

    def _analysis(self, sample: Sample) -> Analysis:
        advice = partial(notes.pooled_t, sample, "center")
        return Analysis(self._name, self.alpha, sample, notes.pooled_facts(sample), advice=advice)
