"""The Behrens–Fisher laws: the largest standardised contrast of independent, scaled t variables."""

import numpy as np

from .._options import Array
from ._box import EXACT, ROUGH, Grade
from ._box_series import ScaledLimits
from ._groups import against_center, against_control
from ._inversion import QUANTILE_RTOL, Guess, guess_quantile, invert_tail, many_values
from ._law import MaxLaw
from .max_difference import ControlLaw

_MILD = 5.0  # a ratio of standard errors below which the fine series costs little
_ROUGH_ERROR = 1e-6  # allowed in other designs
_SMALL_LEVEL = 1e-2  # below it a critical value needs the fine series too
_SMALL = 1e-4  # a tail that needs the fine series in every design, to keep three digits


def _fine_tolerance(inside: float) -> float:
    """Six digits of a critical value, and in the far tail a fraction of the resolution."""
    return min(max(1e-6 * (1 - inside), 2e-9), 1e-7)


def _small_tolerance(inside: float) -> float:
    """Three digits of a small p-value."""
    return max(1e-3 * (1 - inside), _fine_tolerance(1.0))


class BehrensFisherCenter(MaxLaw):
    """The law of max |Y_i − m| / se(Y_i − m), where Y_i = se_i T_i and m is their weighted mean.

    ``df``, ``se`` and ``weight`` have one value a group. A constant group has an ``se`` of 0, and its
    df is ignored; at least one group must vary. Probabilities are within 1e-5, and small ones have
    two digits or are within the resolution.
    """

    def __init__(self, df: Array, se: Array, weight: Array) -> None:
        self._groups, self._spread = against_center(*(np.asarray(part, float) for part in (df, se, weight)))
        groups = self._groups
        self._key = tuple(part.tobytes() for part in (groups.law.df, groups.scale, groups.weight, groups.count))
        self._mild = groups.scale.max() < _MILD * groups.scale.min()
        self._pair = None
        if groups.k == 2:
            df, se = np.repeat(groups.law.df, groups.count), np.repeat(groups.scale, groups.count)
            self._pair = BehrensFisherControl(df, se, two_sided=True)

    def _limits(self, grade: Grade) -> ScaledLimits:
        return ScaledLimits(self._groups, self._spread, grade)

    def _tail(self, h: Array) -> Array:
        out = np.zeros(len(h)) if self._mild else self._limits(ROUGH).tail(h, lambda _: _ROUGH_ERROR)
        if (small := out < _SMALL).any():
            out[small] = self._limits(EXACT).tail(h[small], _fine_tolerance if self._mild else _small_tolerance)
        return out

    def _sf(self, x: Array) -> Array:
        if self._pair is not None:
            return self._pair.sf(x)
        out = np.ones(len(x))
        out[x > 0] = many_values(self._tail, x[x > 0])
        return out

    def _isf(self, p: float) -> float:
        if self._pair is not None:
            return float(self._pair.isf(p))
        fine = self._mild or min(p, 1 - p) < _SMALL_LEVEL
        limits, allowed = self._limits(EXACT if fine else ROUGH), _fine_tolerance(1 - p) if fine else _ROUGH_ERROR

        def tail(h: float) -> float:
            return float(limits.tail(np.array([h]), lambda _: allowed, resume=True)[0])

        return invert_tail(tail, p, self._first_guess(p), max(allowed, QUANTILE_RTOL))

    def _first_guess(self, p: float) -> Guess:
        """Each variable counts as a test of its own, scaled by its largest part in any deviation."""
        groups = self._groups
        own = (1 - groups.weight / groups.k) * groups.scale / self._spread
        spread = np.maximum(own, groups.drag(self._spread))[:, None]
        return guess_quantile(groups.law, groups.count, spread, -np.log1p(-p) / 2)


class BehrensFisherControl(ControlLaw):
    """The law of max (Y_i − Y_0) / se(Y_i − Y_0), or of the largest absolute value, where Y_i = se_i T_i.

    ``df`` and ``se`` have one value a group, the control's first. A constant group has an ``se`` of 0,
    and its df is ignored; the control and a treatment cannot both be constant.
    """

    def __init__(self, df: Array, se: Array, two_sided: bool) -> None:
        df, se = np.asarray(df, float), np.asarray(se, float)
        control_df = float(df[0]) if se[0] > 0 else np.inf
        df, scale, count = against_control(df, se)
        super().__init__(control_df, df, scale, count, np.hypot(1, scale), np.zeros(len(df)), two_sided)
