"""The null law of HANOM: the largest standardised deviation from the mean of t variables."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .._options import Array, check_choice, check_integer
from ..exceptions import OptionError
from ._against_control import outside_probability
from ._box import EXACT, ROUGH
from ._box_series import ScaledLimits
from ._centered import Effort, Tolerance, inside_probability, pvalue_tolerance, tail_tolerance
from ._components import StudentT, SumOfT
from ._groups import Groups, merge
from ._inversion import Guess, guess_quantile, invert_tail, many_values, survey
from ._law import MaxLaw, check_design
from ._mild import mild_tail

RULES = ("exact", "published")

_SURVEYED, _SURVEY_ERROR = 5, 1e-7  # so many points around a mild design's guess leave at most this relative error
_ROUGH_SHARE = 3e-3  # of the level: the error allowed while a footnote's value is first located
_FAR = 50.0  # largest scales; with nearer limits the bound on a shifted tail is seldom worth computing
_SETTLED = 1e-12
_OVERLAP = 1.9  # fitted to the critical values of equal groups; it only shortens the search


class _TooSlowError(Exception):
    """Ends a search that needs the general routine."""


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
        self._proportional = self._groups.k > 2 and not self._shift.any()
        self._key = (rule, terms, *(part.tobytes() for part in (nu, self._scale, self._shift, count)))

    def _tail_function(self, tolerance: Tolerance, search: bool) -> Callable[[Array], Array]:
        """The chance of leaving the limits at each h. In a ``search``, each value starts from the last one's effort."""
        if self._proportional:
            limits = ScaledLimits(self._groups, self._scale, EXACT, self._published)
            return lambda h: limits.tail(h, tolerance, search)
        effort = Effort()

        def tail(h: float) -> float:
            if not search:
                effort.relax()
            return self._general_tail(h, tolerance, effort)

        return np.vectorize(tail, otypes=[float])

    def _general_tail(self, h: float, tolerance: Tolerance, effort: Effort) -> float:
        groups, upper = self._groups, h * self._scale - self._shift
        lower = np.full_like(upper, -np.inf) if self._published else -h * self._scale - self._shift
        if groups.k == 2:
            return _two_group_tail(groups, lower, upper)
        # Every |D_i| is below twice the largest |Y_j|: far enough out, that settles the matter.
        room = np.minimum(upper, -lower).min()
        if room > _FAR and groups.count @ groups.law.sf(room / 2 / groups.scale) < _SETTLED:
            return 0.0
        return 1 - inside_probability(groups, lower, upper, tolerance, effort)

    def _sf(self, x: Array) -> Array:
        out = np.ones(len(x))
        out[x > 0] = (1 + self._published) * many_values(self._tail_function(pvalue_tolerance, False), x[x > 0])
        return np.minimum(out, 1.0)

    def _isf(self, p: float) -> float:
        allowed = tail_tolerance(max(p, 1 - p))
        guess, target = self._first_guess(p), p / (1 + self._published)
        if self._proportional and not self._published:
            guess = survey(lambda h: mild_tail(self._groups, self._scale, h, allowed), p, guess, _SURVEYED, allowed)
            if guess.error < _SURVEY_ERROR:
                return guess.x
        tail = self._tail_function(lambda _: allowed, True)
        return invert_tail(lambda h: tail(np.array([h]))[0], target, guess)

    def quick_isf(self, p: float, error: float) -> float | None:
        """The critical value to about ``error``, as a footnote needs it; None if even that would be slow."""
        if not self._proportional:
            return float(self.isf(p))
        rough, exact = (ScaledLimits(self._groups, self._scale, grade, self._published) for grade in (ROUGH, EXACT))
        target = p / (1 + self._published)
        noise = max(_ROUGH_SHARE * target, ROUGH.noise)
        guess = survey(lambda h: rough.quick_tail(h, lambda _: noise), target, self._first_guess(p), 3, noise)
        allowed = max(target * guess.slope * error / guess.x, tail_tolerance(1.0))

        def tail(h: float) -> float:
            value = float(exact.quick_tail(np.array([h]), lambda _: allowed, resume=True)[0])
            if np.isnan(value):
                raise _TooSlowError
            return value

        try:
            return invert_tail(tail, target, guess, error / guess.x)
        except _TooSlowError:
            return None

    def _first_guess(self, p: float) -> Guess:
        """A start for the search, from the sum of the groups' own tails."""
        groups = self._groups
        own = np.sqrt(groups.scale**2 * (1 - 2 / groups.k) + groups.center_spread**2) / self._scale
        drag = groups.drag(self._scale)
        if self._published:  # a group far above the centre exceeds, and one far below makes another do so
            spread, target = np.stack([own, drag][: 1 + (groups.k > 2)], axis=1), -np.log1p(-p / 2)
        else:  # with few groups, one far above the centre often puts another below it: twice over for two
            spread, target = np.maximum(own, drag)[:, None], -np.log1p(-p) / 2 * (1 + (groups.k - 1) ** -_OVERLAP)
        guess = guess_quantile(self._t, groups.count, spread, target)
        return guess._replace(x=guess.x + np.abs(self._shift / self._scale).max())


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
