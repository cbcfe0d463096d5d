"""The null law of the Stein-type comparisons with a control."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from .._options import Array, check_alternative
from ._against_control import outside_probability
from ._components import StudentT
from ._groups import merge
from ._inversion import Guess, invert_tail
from ._law import MaxLaw, check_design


class MaxDifference(MaxLaw):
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
        self._two_sided = alternative == "two-sided"
        delta = (delta - delta[0]) * (-1 if alternative == "less" else 1)
        self._control, self._control_scale = StudentT(nu[:1]), float(a[0])
        parts = merge(nu[1:], a[1:], delta[1:])
        self._treatments = StudentT(parts[0])
        self._scale, self._shift, self._count = parts[1:]
        self._key = (self._two_sided, nu[0], a[0], *(part.tobytes() for part in parts))

    def _tail(self, c: float, every: bool = False) -> float:
        if self._two_sided and c <= 0:
            return 1.0
        upper = c * self._scale - self._shift
        lower = -c * self._scale - self._shift if self._two_sided else np.full_like(upper, -np.inf)
        return outside_probability(
            self._control,
            self._control_scale,
            self._treatments,
            self._scale,
            self._count,
            lower,
            upper,
            every,
        )

    def all_exceed(self, c: float) -> float:
        """The chance that every comparison exceeds ``c``: with ``shift``, the all-pairs power."""
        return self._tail(c, every=True)

    def _sf(self, x: Array) -> Array:
        return np.array([self._tail(c) for c in x.tolist()])

    def _isf(self, p: float) -> float:
        law = StudentT(np.minimum(self._treatments.df, self._control.df))
        t = law.reach(min(p / (1 + self._two_sided) / self._count.sum(), 0.4))
        guess = float((t * np.hypot(1, self._control_scale / self._scale)).max())
        if self._two_sided or (p < 0.25 and not self._shift.any()):
            slope = max(float((t * law.pdf(t) / law.sf(t)).min()), 1.0)
            return invert_tail(self._tail, p, Guess(guess, slope), rtol=1e-8 / guess)
        # A one-sided quantile can be zero or negative.
        while not self._tail(guess) < p < self._tail(-guess):
            guess *= 4
        return float(optimize.brentq(lambda c: self._tail(c) - p, -guess, guess, xtol=1e-10))
