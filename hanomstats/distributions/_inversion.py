"""Quantiles and bulk values of a survival function that is costly to evaluate."""

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial import Chebyshev
from scipy import fft

from .._options import Array
from ..exceptions import HanomError


def _gumbel(p: float) -> float:
    """A scale on which the tail of a maximum is nearly linear in log x."""
    return math.log(-math.log1p(-min(max(p, 1e-300), 1 - 1e-16)))


def invert_tail(sf: Callable[[float], float], p: float, guess: float, slope: float, rtol: float = 2e-8) -> float:
    """Solve sf(x) = p for x > 0, given a guess and the size of d log sf / d log x near it.

    A guarded secant search on log scales. It needs three or four values of ``sf`` where SciPy's
    bracketing solvers need ten.
    """
    target, x = _gumbel(p), math.log(guess)
    low, high = -math.inf, math.inf
    points: list[tuple[float, float]] = []
    for _ in range(200):
        value = sf(math.exp(x))
        y = _gumbel(value) - target
        if y == 0:
            return math.exp(x)
        low, high = (x, high) if y > 0 else (low, x)
        usable = 1e-11 < value < 1 - 1e-11
        if usable:
            points = [*[point for point in points[-2:] if point[1] != y], (x, y)]
        step = _inverse_interpolation(points) - x if usable and len(points) > 1 else y / slope
        if not step * y > 0:
            step = y / slope
        # The error left after a step is about the product of the distances to the points used.
        left = math.prod(min(abs(x + step - known), 1.0) for known, _ in points)
        if (usable and abs(step) < 2e-4 and left < rtol) or high - low < 1e-11:
            return math.exp(min(max(x + step, low), high))
        x += min(max(step, -2.0), 2.0)
        if not low < x < high:
            x = (low + high) / 2
    raise HanomError(f"No quantile was found for a tail probability of {p:g}; try a less extreme one.")


def _inverse_interpolation(points: list[tuple[float, float]]) -> float:
    return sum(x * math.prod(v / (v - y) for _, v in points if v != y) for x, y in points)


def chebyshev_fit(
    f: Callable[[Array], Array], start: float, stop: float, tolerance: float, most: int, least: int = 16
) -> tuple[Chebyshev, float]:
    """Interpolate ``f`` on nested Chebyshev points; return the series and its last coefficients' size."""

    def at(j: Array, degree: int) -> Array:
        return f(start + (stop - start) * (1 + np.cos(np.pi * j / degree)) / 2)

    degree = least
    values = at(np.arange(degree + 1), degree)
    while True:
        coefficients = fft.dct(values, 1) / degree
        coefficients[[0, -1]] /= 2
        error = float(np.abs(coefficients[-3:]).max())
        if error <= tolerance or degree >= most:
            return Chebyshev(coefficients, domain=[start, stop]), error
        degree *= 2
        values = np.insert(values, np.arange(1, len(values)), at(np.arange(1, degree, 2), degree))


def many_values(sf: Callable[[float], float], x: Array) -> Array:
    """A smooth, falling ``sf`` at many positive points, interpolated where that saves work."""
    points, back = np.unique(x, return_inverse=True)
    out = np.empty(len(points))

    def fill(i: int, j: int) -> None:
        """Fill the values strictly between two known ones."""
        if j - i < 2:
            return
        if out[i] - out[j] < 1e-10:
            out[i + 1 : j] = (out[i] + out[j]) / 2
            return
        logs = np.log(points[i : j + 1])
        if j - i > 40 and logs[-1] - logs[0] < 0.7:
            series, error = chebyshev_fit(lambda u: np.array([sf(v) for v in np.exp(u)]), logs[0], logs[-1], 2e-9, 32)
            if error <= 2e-9:
                out[i + 1 : j] = np.clip(series(logs[1:-1]), out[j], out[i])
                return
        middle = i + int(np.clip(np.searchsorted(logs, (logs[0] + logs[-1]) / 2), 1, j - i - 1))
        out[middle] = sf(points[middle])
        fill(i, middle)
        fill(middle, j)

    for end in sorted({0, len(points) - 1}, reverse=True) if len(points) else ():
        out[end] = sf(points[end])
    fill(0, len(points) - 1)
    return out[back.ravel()].reshape(x.shape)
