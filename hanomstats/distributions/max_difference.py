"""The null law of the Stein-type comparisons with a control."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from .._options import Array, check_alternative
from ._against_control import outside_probability
from ._components import StudentT
from ._groups import merge
from ._inversion import NEAR_MEDIAN, Guess, invert_tail, many_values
from ._law import MaxLaw, check_design

_POSITIVE_BELOW = 0.25  # a one-sided quantile is surely positive at levels below this
_ERROR = 1e-8  # of a critical value


class ControlLaw(MaxLaw):
    """The law of max (Y_i − Y_0 + shift_i) / divisor_i, or of the largest absolute value.

    The control's scale is the unit. The arrays have one value for each distinct treatment.
    """

    def __init__(
        self, control_df: float, df: Array, scale: Array, count: Array, divisor: Array, shift: Array, two_sided: bool
    ) -> None:
        self._control, self._treatments = StudentT(np.array([control_df])), StudentT(df)
        self._scale, self._count, self._divisor, self._shift = scale, count, divisor, shift
        self._two_sided = two_sided
        self._key = (two_sided, control_df, *(part.tobytes() for part in (df, scale, count, divisor, shift)))

    def _tail(self, c: float, every: bool = False) -> float:
        if self._two_sided and c <= 0:
            return 1.0
        upper = c * self._divisor - self._shift
        lower = -c * self._divisor - self._shift if self._two_sided else np.full_like(upper, -np.inf)
        return outside_probability(self._control, 1.0, self._treatments, self._scale, self._count, lower, upper, every)

    def _sf(self, x: Array) -> Array:
        tail, out = np.vectorize(self._tail, otypes=[float]), np.empty(len(x))
        out[x > 0], out[x == 0] = many_values(tail, x[x > 0]), tail(x[x == 0])
        out[x < 0] = -many_values(lambda size: -tail(-size), -x[x < 0])
        return out

    def _isf(self, p: float) -> float:
        law = StudentT(np.minimum(self._treatments.df, self._control.df))
        t = law.reach(min(p / (1 + self._two_sided) / self._count.sum(), NEAR_MEDIAN))
        guess = float((t * np.hypot(1, self._scale) / self._divisor).max())
        if self._two_sided or (p < _POSITIVE_BELOW and not self._shift.any()):
            slope = max(float((t * law.pdf(t) / law.sf(t)).min()), 1.0)
            return invert_tail(self._tail, p, Guess(guess, slope), rtol=_ERROR / guess)
        # A one-sided quantile can be zero or negative.
        while not self._tail(guess) < p < self._tail(-guess):
            guess *= 4
        return float(optimize.brentq(lambda c: self._tail(c) - p, -guess, guess, xtol=_ERROR / 100))


class MaxDifference(ControlLaw):
    """The law of max (Y_i − Y_0) / a_i, where Y_i = a_i T_i and group 0 is the control.

    The T_i are independent t variables. Probabilities are within 1e-8 and critical values within 1e-6.

    Parameters
    ----------
    df : array_like
        Degrees of freedom, one a group, the control's first.
    scale : array_like, optional
        The a_i. Only their ratios matter. Equal by default.
    shift : array_like, optional
        True means added to the Y_i, in the units of ``scale``. Then ``sf`` is the any-pair power.
    alternative : {"two-sided", "greater", "less"}
        Take the largest absolute difference, the largest, or the largest negated one.

    Examples
    --------
    >>> from hanomstats.distributions import MaxDifference
    >>> print(f"{MaxDifference([5, 3, 3, 3, 3], alternative='greater').isf(0.05):.6f}")
    4.866465
    """

    def __init__(
        self,
        df: ArrayLike,
        scale: ArrayLike | None = None,
        *,
        shift: ArrayLike | None = None,
        alternative: str = "two-sided",
    ) -> None:
        nu, a, delta = check_design(df, scale, shift)
        alternative = check_alternative(alternative)
        delta = (delta - delta[0]) * (-1 if alternative == "less" else 1)
        df, scale, shift, count = merge(nu[1:], a[1:] / a[0], delta[1:] / a[0])
        super().__init__(float(nu[0]), df, scale, count, scale, shift, alternative == "two-sided")

    def all_exceed(self, c: float) -> float:
        """The chance that every comparison exceeds ``c``: with ``shift``, the all-pairs power."""
        return self._tail(c, every=True)
