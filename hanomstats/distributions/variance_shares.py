"""The null law of ANOM for variances (Wludyka and Nelson 1997).

Under equal variances the groups' shares of the sum of squares are Dirichlet. Each share is put on
the normal scale through its Beta law, so that equal-tailed limits at one level are ±z for all.
"""

import numpy as np
from scipy import special

from .._options import Array
from ._box import PADDING
from ._centered import tail_tolerance, tapers
from ._groups import merge
from ._inversion import Guess, invert_tail, many_values
from ._law import MaxLaw
from ._products import matmul
from ._quadrature import GAUSS_PHASE, check_accuracy, gauss_panels, graded_mesh, integrate
from ._transforms import waves
from .studentized import log_gamma_density
from .sums import sum_of_others

_MOST_TERMS = 2**14
_LEAST_TERMS, _TERMS_PER_SD = 64, 3  # a first length: for the corners, and for each sd of the sum in a period
_SHORT = 64  # the length of the inner table of waves
_SMOOTH_WIDTH, _E_FOLDS = 8, 2  # of a Gauss panel: in a gamma's sd, and towards its singularity at 0
_FINEST = 1e-9  # share to which the mesh is graded at a kink
# Below these tails, for up to four groups and for more, two shares are outside at once with chance under 1e-9.
_APART_FEW, _APART_MANY = 1e-6, 1e-5


def share_scores(sum_of_squares: Array, df: Array) -> Array:
    """The normal score of each group's share; the group is the last axis."""
    total, own = sum_of_squares.sum(axis=-1, keepdims=True), df / 2
    below = special.betainc(own, own.sum() - own, sum_of_squares / total)
    above = special.betainc(own.sum() - own, own, sum_of_others(sum_of_squares) / total)
    return np.sign(below - above) * -special.ndtri(np.maximum(np.minimum(below, above), 1e-300))


def share_limits(shape: Array, total: float, z: float) -> tuple[Array, Array]:
    """The shares whose normal scores are −z and z."""
    tail = special.ndtr(-z)
    return special.betaincinv(shape, total - shape, tail), 1 - special.betaincinv(total - shape, shape, tail)


class MaxShareScore(MaxLaw):
    """The law of the largest absolute normal score among the shares of groups with these df."""

    def __init__(self, df: Array) -> None:
        self._shape, self._count = merge(df / 2)
        self._k, self._total = len(df), float(df.sum() / 2)
        self._key = (self._shape.tobytes(), self._count.tobytes())

    def _tail(self, z: float) -> float:
        level = 2 * float(special.ndtr(-z))
        if self._k == 2:
            return level
        if self._k * level < (_APART_FEW if self._k <= 4 else _APART_MANY):
            return self._k * level
        lower, upper = share_limits(self._shape, self._total, z)
        if not self._count @ lower < 1 < self._count @ upper:
            return 1.0
        inside = self._by_pairs(lower, upper) if self._k <= 4 else self._by_series(lower, upper)
        return float(np.clip(1 - inside, level, min(self._k * level, 1.0)))

    def _by_pairs(self, lower: Array, upper: Array) -> float:
        """Three or four groups: given the first two's joint share s, each pair is one Beta variable."""
        from scipy.stats import beta

        shape, lower, upper = (np.repeat(part, self._count) for part in (self._shape, lower, upper))

        def pair(i: int, s: Array) -> Array:
            low = np.clip(np.maximum(lower[i] / s, 1 - upper[i + 1] / s), 0, 1)
            high = np.clip(np.minimum(upper[i] / s, 1 - lower[i + 1] / s), low, 1)
            return special.betainc(*shape[i : i + 2], high) - special.betainc(*shape[i : i + 2], low)

        def integrand(s: Array) -> Array:
            density = beta.pdf(s, shape[:2].sum(), shape[2:].sum()) * pair(0, s)
            return density * pair(2, 1 - s) if self._k == 4 else density

        start = max(lower[:2].sum(), 1 - upper[2:].sum())
        stop = min(upper[:2].sum(), 1 - lower[2:].sum())
        kinks = [lower[0] + upper[1], upper[0] + lower[1], start, stop]
        if self._k == 4:
            kinks += [1 - lower[2] - upper[3], 1 - upper[2] - lower[3]]
        mesh = graded_mesh(start, stop, np.array(kinks), np.full(len(kinks), max(lower.min(), _FINEST)))
        value, error = integrate(integrand, np.union1d(mesh, np.clip(kinks, start, stop)), tail_tolerance)
        check_accuracy(error)
        return float(value[0])

    def _by_series(self, lower: Array, upper: Array) -> float:
        """Independent gammas given their sum: a convolution of truncated densities over the whole one."""
        shape, total = self._shape, self._total
        lower, upper = lower * total, upper * total
        period = PADDING * max(self._count @ upper - total, total - self._count @ lower)
        whole = np.exp(log_gamma_density(np.array(total), np.array(1.0))) / total
        terms = int(_LEAST_TERMS + _TERMS_PER_SD * period / np.sqrt(total))
        while True:
            product = np.ones(terms, complex)
            widest = 2 * GAUSS_PHASE * period / (2 * np.pi * terms)
            for a, low, high, times in zip(shape, lower, upper, self._count, strict=True):
                even = np.linspace(low, high, 2 + int((high - low) / min(widest, _SMOOTH_WIDTH * np.sqrt(a))))
                x, weight = gauss_panels(
                    np.union1d(even, np.geomspace(low, even[1], 2 + int(np.log(even[1] / low) / _E_FOLDS)))
                )
                mass, phase = weight * np.exp(log_gamma_density(a, x / a)) / a, 2 * np.pi / period * (x - a)
                # exp(iφ(64p + q)) splits into two short tables, so the sum over nodes is a matrix product.
                transform = matmul(waves(_SHORT * phase, terms // _SHORT + 2).T * mass, waves(phase, _SHORT))
                product *= transform.ravel()[:terms] ** times
            values = product.real @ tapers(terms) / (period * whole)
            gap = float(np.abs(values - values[0]).max())
            if gap <= 2 * tail_tolerance(values[0]) or terms >= _MOST_TERMS:
                check_accuracy(gap)
                return float(values[0])
            terms *= 2

    def _sf(self, x: Array) -> Array:
        out = np.ones(len(x))
        out[x > 0] = many_values(np.vectorize(self._tail, otypes=[float]), x[x > 0])
        return out

    def _isf(self, p: float) -> float:
        z = float(-special.ndtri(-np.expm1(np.log1p(-p) / self._k) / 2))
        return invert_tail(self._tail, p, Guess(z, z * z + 1))
