"""The SciPy-like face that the laws of a maximum share."""

from abc import ABC, abstractmethod
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._options import MAX_GROUPS, Array
from ..exceptions import OptionError
from ._quadrature import RESOLUTION


class MaxLaw(ABC):
    """A law known through its survival function. Equal laws share cached quantiles."""

    _key: tuple[Any, ...]
    resolution = RESOLUTION

    @abstractmethod
    def _sf(self, x: Array) -> Array:
        """The survival function at finite points."""

    @abstractmethod
    def _isf(self, p: float) -> float: ...

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._key == getattr(other, "_key", None)

    def sf(self, x: ArrayLike) -> Any:
        """P(statistic > x), within 1e-8."""
        points = np.asarray(x, dtype=float)
        if np.isnan(points).any():
            raise OptionError("x holds NaN; give numbers.")
        out = np.array(points < 0, dtype=float)
        finite = np.abs(points) < 1e100
        out[finite] = self._sf(points[finite])
        return out[()]

    def cdf(self, x: ArrayLike) -> Any:
        """P(statistic ≤ x), within 1e-8."""
        return 1 - self.sf(x)

    def isf(self, p: ArrayLike) -> Any:
        """The critical value that the statistic exceeds with probability ``p``."""
        chances = np.asarray(p, dtype=float)
        if not ((chances >= RESOLUTION) & (chances <= 1 - RESOLUTION)).all():
            raise OptionError(f"Quantiles need a probability between {RESOLUTION:g} and 1 - {RESOLUTION:g}; got {p!r}.")
        return np.reshape([cached_quantile(self, q) for q in chances.ravel().tolist()], chances.shape)[()]

    def ppf(self, p: ArrayLike) -> Any:
        """The quantile function."""
        return self.isf(1 - np.asarray(p, dtype=float))


@lru_cache(maxsize=512)
def cached_quantile(law: MaxLaw, p: float) -> float:
    return law._isf(p)


def check_design(df: ArrayLike, scale: ArrayLike | None, shift: ArrayLike | None) -> tuple[Array, Array, Array]:
    """Broadcast df, scale and shift to one value a group, in units of the largest scale."""
    try:
        parts = df, 1.0 if scale is None else scale, 0.0 if shift is None else shift
        nu, a, delta = np.broadcast_arrays(*(np.asarray(part, dtype=float) for part in parts))
    except (TypeError, ValueError):
        raise OptionError("df, scale and shift must be numbers, one a group, of the same length.") from None
    if nu.ndim != 1 or not 2 <= len(nu) <= MAX_GROUPS:
        raise OptionError(f"Give one df a group, for 2 to {MAX_GROUPS} groups: for example df=[8] * 4.")
    if not nu.min() >= 1:
        raise OptionError("Every df must be at least 1; numpy.inf is allowed.")
    if not (a.min() > 0 and np.isfinite(a).all() and np.isfinite(delta).all()):
        raise OptionError("Every scale must be positive and finite, and every shift finite.")
    return nu, a / a.max(), delta / a.max()
