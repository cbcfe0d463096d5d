"""The symmetric laws of which the null distributions are built.

Arguments have one row a group. Densities also take complex arguments, which scipy.stats does not.
"""

from functools import lru_cache
from typing import Protocol

import numpy as np
from scipy import special

from .._options import Array

HIGHEST_DENSITY = 0.4  # no component's density passes the normal's peak
SERIES_FROM = 50.0  # from this df or shape on, Stirling's series is exact to rounding error

_QUANTILE_DF, _QUANTILE_MARGIN = 1e6, 1e-3  # SciPy's t quantile is not trusted beyond this df, or to more digits
_NORMAL_DF = 1e18  # t and normal agree to rounding error from here on


class Component(Protocol):
    df: Array
    normal: bool
    most_panels: int  # beyond this many Gauss panels, complex arguments are the cheaper route

    def take(self, index: Array) -> "Component":
        """The laws of some groups, which may repeat."""

    def pdf(self, y: Array) -> Array: ...
    def sf(self, y: Array) -> Array: ...
    def log_sf_bound(self, y: Array) -> Array:
        """An upper bound on log sf that costs far less than sf."""

    def reach(self, p: float | Array) -> Array:
        """For each group, a value exceeded with probability at most ``p``."""


def _by_row(values: Array, like: Array) -> Array:
    return values.reshape(-1, *[1] * (like.ndim - 1))


class StudentT:
    """Student's t with one df a group; infinite df is the normal law."""

    most_panels = 12

    def __init__(self, df: Array, height: Array | None = None) -> None:
        self.df = np.minimum(df, _NORMAL_DF)
        self.normal = bool(self.df.min() == _NORMAL_DF)
        self._height = _t_height(self.df) if height is None else height

    def take(self, index: Array) -> "StudentT":
        return StudentT(self.df[index], self._height[index])

    def pdf(self, y: Array) -> Array:
        z = y * y
        if self.normal:
            z *= -0.5
        else:
            df = _by_row(self.df, y)
            z /= df
            z = _complex_log1p(z) if np.iscomplexobj(z) else np.log1p(z, out=z)
            z *= -0.5 * (df + 1)
        np.exp(z, out=z)
        z *= _by_row(self._height, y)
        return z

    def sf(self, y: Array) -> Array:
        if self.normal:
            return special.ndtr(-y)
        return special.stdtr(_by_row(np.where(self.df < _NORMAL_DF, self.df, np.inf), y), -y)

    def log_sf_bound(self, y: Array) -> Array:
        """Half the chance that a bivariate t lies outside the circle of radius y."""
        df = _by_row(self.df, y)
        return (y > 0) * (np.log(0.5) - df / 2 * np.log1p(y * y / df))

    def reach(self, p: float | Array) -> Array:
        return -special.stdtrit(np.minimum(self.df, _QUANTILE_DF), p) + _QUANTILE_MARGIN


def _t_height(df: Array) -> Array:
    """The density at 0. Differences of log-gammas lose digits at large df, so a series takes over."""
    small = np.minimum(df, SERIES_FROM)
    direct = special.gamma((small + 1) / 2) / special.gamma(small / 2) / np.sqrt(np.pi * small)
    if df.max() <= SERIES_FROM:
        return direct
    x = 1 / np.maximum(df, SERIES_FROM)
    series = np.exp(x * (-1 / 4 + x * x * (1 / 24 + x * x * (-1 / 20 + x * x * 17 / 112))))
    return np.where(df <= SERIES_FROM, direct, series / np.sqrt(2 * np.pi))


def _complex_log1p(z: Array) -> Array:
    """NumPy's complex log1p forms 1 + z first, which loses a small z."""
    x, y = z.real, z.imag
    out = np.empty_like(z)
    out.real = 0.5 * np.log1p(x * (2 + x) + y * y)
    out.imag = np.arctan2(y, 1 + x)
    return out


class SumOfT:
    """The sum of ``terms`` independent t variables over √terms, the same in every group.

    A t variable is normal with an inverse-gamma variance, so the sum is a mixture of normals.
    """

    normal = False
    most_panels = 300

    def __init__(self, df: Array, terms: int) -> None:
        self.df, self._terms = df, terms
        self._variance, self._weight = _variance_mixture(float(df[0]), terms)

    def take(self, index: Array) -> "SumOfT":
        return SumOfT(self.df[index], self._terms)

    def pdf(self, y: Array) -> Array:
        heights = self._weight / np.sqrt(2 * np.pi * self._variance)
        square = (y * y).ravel()
        out = np.zeros_like(square)
        # In blocks of like size, each with only the variances that reach it.
        for block in np.array_split(np.argsort(np.abs(square)), 1 + y.size // _POINTS_AT_ONCE):
            used = self._variance > square[block].real.min() / _FARTHEST_SQUARE
            out[block] = np.exp(np.outer(square[block], -0.5 / self._variance[used])) @ heights[used]
        return out.reshape(y.shape)

    def sf(self, y: Array) -> Array:
        return special.ndtr(-y[..., None] / np.sqrt(self._variance)) @ self._weight

    def log_sf_bound(self, y: Array) -> Array:
        return np.minimum(np.log(self._terms) + StudentT(self.df).log_sf_bound(y / np.sqrt(self._terms)), 0)

    def reach(self, p: float | Array) -> Array:
        return np.sqrt(self._terms) * StudentT(self.df).reach(p / self._terms)


_POINTS_AT_ONCE = 128
_FARTHEST_SQUARE = 80  # variances: farther out, a normal density is below 1e-17
_LOG_STEP, _STENCIL = 0.08, np.arange(-5, 7)  # interpolation in log v on twelve such nodes errs by under 1e-10
_LEFT_OUT, _NO_MASS = 1e-15, 1e-22  # each tail of a variance, and a node that is dropped
_BULK_NODES, _NODES_PER_E_FOLD = 40, 5  # of the trapezoid rule in log v: for a narrow peak, and for a long tail


@lru_cache(maxsize=64)
def _variance_mixture(df: float, terms: int) -> tuple[Array, Array]:
    """A quadrature rule for the mean of ``terms`` variables df/χ²(df)."""
    shape = df / 2
    low, high = (np.log(shape / q(shape, _LEFT_OUT)) for q in (special.gammainccinv, special.gammaincinv))
    u = np.linspace(low, high, _BULK_NODES + int(_NODES_PER_E_FOLD * (high - low)))
    weight = np.exp(-shape * (u + np.expm1(-u)))
    one = total = np.exp(u), weight / weight.sum()
    for bit in f"{terms:b}"[1:]:
        total = _add(total, total)
        if bit == "1":
            total = _add(total, one)
    return total[0] / terms, total[1]


def _add(a: tuple[Array, Array], b: tuple[Array, Array]) -> tuple[Array, Array]:
    """Add two discrete variables, and move the mass to a grid in log v by Lagrange interpolation."""
    position = np.log(np.add.outer(a[0], b[0])).ravel() / _LOG_STEP
    mass = np.outer(a[1], b[1]).ravel()
    keep = np.abs(mass) > _NO_MASS
    cell, mass = np.floor(position[keep]).astype(int), mass[keep]
    offset = position[keep] - cell
    first = cell.min() + _STENCIL[0]
    weight = np.zeros(cell.max() + _STENCIL[-1] - first + 1)
    for node in _STENCIL:
        share = mass.copy()
        for other in _STENCIL[node != _STENCIL]:
            share *= (offset - other) / (node - other)
        weight += np.bincount(cell + node - first, share, len(weight))
    return np.exp(_LOG_STEP * (first + np.arange(len(weight)))), weight
