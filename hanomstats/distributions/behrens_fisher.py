"""The Behrens–Fisher laws: the largest standardised contrast of independent, scaled t variables."""

import numpy as np
from scipy import optimize

from .._options import Array
from ._against_control import outside_probability
from ._centered import inside_probability
from ._components import StudentT
from ._groups import against_center, against_control
from ._inversion import invert_tail
from ._law import MaxLaw


class BehrensFisherCenter(MaxLaw):
    """The law of max |Y_i − m| / se(Y_i − m), where Y_i = se_i T_i and m is their weighted mean.

    ``df``, ``se`` and ``weight`` have one value a group. A constant group has an ``se`` of 0, and its
    df is ignored; at least one group must vary.
    """

    def __init__(self, df: Array, se: Array, weight: Array) -> None:
        self._groups, self._spread = against_center(*(np.asarray(part, float) for part in (df, se, weight)))
        groups = self._groups
        self._key = tuple(part.tobytes() for part in (groups.law.df, groups.scale, groups.weight, groups.count))
        self._pair = None
        if groups.k == 2:
            df, se = np.repeat(groups.law.df, groups.count), np.repeat(groups.scale, groups.count)
            self._pair = BehrensFisherControl(df, se, two_sided=True)

    def _tail(self, h: float) -> float:
        if h <= 0:
            return 1.0
        return 1 - inside_probability(self._groups, -h * self._spread, h * self._spread, lambda p: 1e-7)

    def _sf(self, x: Array) -> Array:
        if self._pair is not None:
            return self._pair.sf(x)
        return np.array([self._tail(h) for h in x.tolist()])

    def _isf(self, p: float) -> float:
        if self._pair is not None:
            return float(self._pair.isf(p))
        guess = float(self._groups.law.reach(min(p / 4, 0.4)).max())
        return invert_tail(self._tail, p, guess, 3.0)


class BehrensFisherControl(MaxLaw):
    """The law of max (Y_i − Y_0) / se(Y_i − Y_0), or of the largest absolute value, where Y_i = se_i T_i.

    ``df`` and ``se`` have one value a group, the control's first. A constant group has an ``se`` of 0,
    and its df is ignored; the control and a treatment cannot both be constant.
    """

    def __init__(self, df: Array, se: Array, two_sided: bool) -> None:
        df, se = np.asarray(df, float), np.asarray(se, float)
        self._control = StudentT(np.where(se[:1] > 0, df[:1], np.inf))
        df, self._scale, self._count = against_control(df, se)
        self._treatments, self._two_sided = StudentT(df), two_sided
        self._key = (two_sided, *(part.tobytes() for part in (self._control.df, df, self._scale, self._count)))

    def _tail(self, c: float) -> float:
        if self._two_sided and c <= 0:
            return 1.0
        upper = c * np.hypot(1, self._scale)
        lower = -upper if self._two_sided else np.full_like(upper, -np.inf)
        return outside_probability(self._control, 1.0, self._treatments, self._scale, self._count, lower, upper)

    def _sf(self, x: Array) -> Array:
        return np.array([self._tail(c) for c in x.tolist()])

    def _isf(self, p: float) -> float:
        law = StudentT(np.minimum(self._treatments.df, self._control.df))
        guess = float(law.reach(min(p / (1 + self._two_sided) / self._count.sum(), 0.4)).max())
        if self._two_sided or p < 0.25:
            return invert_tail(self._tail, p, guess, 3.0)
        # A one-sided quantile can be zero or negative.
        while not self._tail(guess) < p < self._tail(-guess):
            guess *= 4
        return float(optimize.brentq(lambda c: self._tail(c) - p, -guess, guess, xtol=1e-10))
