"""The null law of HANOM: the largest standardised deviation from the mean of t variables."""

import numpy as np
from numpy.typing import ArrayLike

from .._options import Array, check_choice, check_integer
from ..exceptions import OptionError
from ._against_control import outside_probability
from ._centered import Effort, Tolerance, inside_probability, tail_tolerance
from ._components import StudentT, SumOfT
from ._groups import Groups, merge
from ._inversion import invert_tail, many_values
from ._law import MaxLaw, check_design

RULES = ("exact", "published")


class MaxDeviation(MaxLaw):
    """The law of max |Y_i − Ȳ| / a_i, where Y_i = a_i T_i and the T_i are independent t variables.

    It is computed by deterministic quadrature: probabilities are within 1e-8, and critical values
    within 1e-6 relative for tail probabilities from 1e-4 to 0.5.

    Parameters
    ----------
    df : array_like
        Degrees of freedom, one a group, each at least 1. ``numpy.inf`` gives a normal variable.
    scale : array_like, optional
        The a_i. Only their ratios matter. Equal by default.
    shift : array_like, optional
        True means added to the Y_i, in the units of ``scale``. Then ``sf`` is the power.
    rule : {"exact", "published"}
        ``"published"`` is the rule of Wang et al. (2022): ``sf`` is twice the upper tail of
        max (Y_i − Ȳ)/a_i, capped at 1.
    n_averaged : int
        Each T_i is the mean of this many t variables, as in a main-effect chart. Needs equal df.

    Examples
    --------
    >>> import numpy as np
    >>> from hanomstats.distributions import MaxDeviation
    >>> n = np.array([7, 8, 7, 9])
    >>> law = MaxDeviation(n - 2, scale=1 / np.sqrt(n))
    >>> print(f"{law.isf(0.05):.6f} {law.sf(2.5):.6f}")
    2.911526 0.092661
    """

    def __init__(
        self,
        df: ArrayLike,
        scale: ArrayLike | None = None,
        *,
        shift: ArrayLike | None = None,
        rule: str = "exact",
        n_averaged: int = 1,
    ) -> None:
        nu, a, delta = check_design(df, scale, shift)
        self._published = check_choice("rule", rule, RULES) == "published"
        terms = check_integer("n_averaged", n_averaged, 1)
        if self._published and shift is not None:
            raise OptionError('shift needs rule="exact": for power, take its sf at the published critical value.')
        if terms > 1 and nu.min() != nu.max():
            raise OptionError("n_averaged needs the same df in every group.")
        if nu[0] == 1:
            terms = 1  # a mean of Cauchy variables has the law of one
        nu, self._scale, delta, count = merge(nu, a, delta)
        self._shift = delta - delta @ count / count.sum()
        self._t = StudentT(nu)
        self._groups = Groups(
            self._t if terms == 1 or self._t.normal else SumOfT(nu, terms), self._scale / np.sqrt(terms), count
        )
        self._key = (rule, terms, *(part.tobytes() for part in (nu, self._scale, self._shift, count)))

    def _tail(self, h: float, tolerance: Tolerance = tail_tolerance, effort: Effort | None = None) -> float:
        """The survival function; under the published rule, before it is capped at 1."""
        groups, factor = self._groups, 1 + self._published
        upper = h * self._scale - self._shift
        lower = np.full_like(upper, -np.inf) if self._published else -h * self._scale - self._shift
        if groups.k == 2:
            return factor * _two_group_tail(groups, lower, upper)
        # Every |D_i| is below twice the largest |Y_j|: far enough out, that settles the matter.
        room = np.minimum(upper, -lower).min()
        if room > 50 and groups.count @ groups.law.sf(room / 2 / groups.scale) < 1e-12:
            return 0.0
        return factor * (1 - inside_probability(groups, lower, upper, tolerance, effort))

    def _sf(self, x: Array) -> Array:
        out, effort = np.ones(len(x)), Effort()

        def tail(h: float) -> float:
            # The next point starts from a moderate series: a long one may have been needed only here.
            effort.rung, effort.terms = 0, min(effort.terms, 192 if self._groups.k < 5 else 0)
            return self._tail(h, effort=effort)

        out[x > 0] = many_values(tail, x[x > 0])
        return np.minimum(out, 1.0)

    def _isf(self, p: float) -> float:
        effort, factor = Effort(), 1 + self._published
        guess, slope = self._first_guess(p)
        allowed = tail_tolerance(max(p, 1 - p))
        return invert_tail(lambda h: self._tail(h, lambda _: allowed, effort) / factor, p / factor, guess, slope)

    def _first_guess(self, p: float) -> tuple[float, float]:
        """Newton's method on the sum of the groups' own tails: a start, and the tail's log-log slope."""
        groups, law = self._groups, self._t
        spread = np.sqrt(groups.scale**2 * (1 - 2 / groups.k) + groups.center_spread**2) / self._scale
        # With few groups, one far above the centre often puts another below it: twice over for two.
        target = -np.log1p(-p / 2) if self._published else -np.log1p(-p) / 2 * (1 + (groups.k - 1) ** -1.9)
        h = float((spread * law.reach(min(target / groups.k, 0.45))).mean())
        for _ in range(2):
            t = h / spread
            tail = groups.count @ law.sf(t)
            slope = max(groups.count @ (t * law.pdf(t)) / tail, 0.7)
            h *= (tail / target) ** (1 / slope)
        return h + np.abs(self._shift / self._scale).max(), slope


def _two_group_tail(groups: Groups, lower: Array, upper: Array) -> float:
    """With two groups both deviations are multiples of one difference."""
    first, second = np.array([0]), np.array([len(groups.count) - 1])
    return outside_probability(
        groups.law.take(first),
        groups.scale[0],
        groups.law.take(second),
        groups.scale[second],
        np.ones(1),
        *_difference_limits(lower[[0, -1]], upper[[0, -1]]),
    )


def _difference_limits(lower: Array, upper: Array) -> tuple[Array, Array]:
    low, high = max(lower[1], -upper[0]), min(upper[1], -lower[0])
    return np.array([2 * low]), np.array([2 * max(low, high)])
