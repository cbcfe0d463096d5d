"""Fourier transforms of truncated densities: ĝ(ω) = ∫ f(m + d) exp(iωwd) dd over lower ≤ d ≤ upper.

Gauss–Legendre panels give ĝ as one real matrix product. Their number grows with the interval and
the frequency, so long intervals (heavy tails, far limits) and long series turn instead to a ray in
the complex plane, along which nothing oscillates and the cost depends on neither.
"""

from functools import cached_property

import numpy as np

from .._options import Array
from ._groups import Groups
from ._quadrature import GAUSS_PHASE, GAUSS_W, GAUSS_X

_MOST_TABLES = 64
_BLOCK = 2**16  # array elements handled at once, to stay in cache
_RAY = np.exp(1j * np.pi / 8)  # halfway to π/4, beyond which the normal density grows
_RAY_STEP = 0.075


def waves(phase: Array, terms: int) -> Array:
    """exp(i·phase·j) for j below ``terms``, on a new last axis, as products of short tables."""
    if phase.size * terms < 256:
        return np.exp(1j * phase[..., None] * np.arange(terms))
    if terms <= 16:
        table = np.empty((terms, *phase.shape), complex)
        table[0], table[1] = 1, np.exp(1j * phase)
        for j in range(2, terms):
            np.multiply(table[j // 2], table[j - j // 2], out=table[j, ...])
        return np.moveaxis(table, 0, -1).copy()
    coarse = waves(16 * phase, max(-(-terms // 16), 2))
    return (coarse[..., None] * waves(phase, 16)[..., None, :]).reshape(*phase.shape, -1)[..., :terms]


class Transforms:
    """The product of all groups' transforms at the frequencies 0, step, 2·step, …

    ``window``, if given, is a group and a half-width. That group's interval is cut to the values
    that balance the others' when they are near zero; see ``_centered._confinement``.
    ``tables`` keeps trigonometric matrices, which stay the same while the limits only scale.
    """

    def __init__(
        self,
        groups: Groups,
        lower: Array,
        upper: Array,
        step: float,
        terms: int,
        window: tuple[int, float] | None,
        tables: dict[tuple[int, int, int], tuple[Array, Array]],
    ) -> None:
        self.groups, self.lower, self.upper = groups, lower, upper
        self.step, self.terms, self.window, self._tables = step, terms, window, tables
        per_length = np.maximum(1 / groups.smooth_width, step * terms * groups.weight / (2 * GAUSS_PHASE))
        panels = np.maximum(np.ceil((upper - lower) * per_length), 1)
        if window is not None:
            panels[window[0]] = np.inf
        most = groups.law.most_panels if terms < 512 else 12
        self._on_ray = np.flatnonzero(panels > most)
        self._batches: list[tuple[Array, int]] = []
        for number in sorted(set(panels[panels <= most].tolist())):
            index = np.flatnonzero(panels == number)
            size = max(1, int(_BLOCK // (32 * number * terms)))
            self._batches += [(index[i : i + size], int(number)) for i in range(0, len(index), size)]

    def __call__(self, m: Array) -> Array:
        product = np.ones((len(m), self.terms), complex)
        for index, panels in self._batches:
            self._multiply(product, self._by_gauss(m, index, panels), index)
        for i in self._on_ray.tolist():
            self._multiply(product, self._by_ray(m, i)[None], np.array([i]))
        return product

    def _multiply(self, product: Array, factors: Array, index: Array) -> None:
        for factor, count in zip(factors, self.groups.count[index].tolist(), strict=True):
            while count:  # by squaring: NumPy's complex power is many times slower
                if count & 1:
                    product *= factor
                count >>= 1
                if count:
                    factor *= factor

    def _by_gauss(self, m: Array, index: Array, panels: int) -> Array:
        groups = self.groups
        scale, lower = groups.scale[index, None], self.lower[index, None]
        half = (self.upper[index, None] - lower) / (2 * panels)
        d = lower + half * (np.arange(1, 2 * panels, 2)[:, None] + GAUSS_X).ravel()
        density = groups.law.take(index).pdf((d / scale)[:, None, :] + (m / scale)[:, :, None])
        density *= (half / scale * np.concatenate([GAUSS_W] * panels))[:, None, :]
        phase, key = self.step * groups.weight[index, None] * d, (int(index[0]), len(index), self.terms)
        known, trig = self._tables.get(key, (np.empty(0), np.empty(0)))
        if known.shape != phase.shape or np.abs(known - phase).max() > 1e-15 * np.abs(phase).max():
            trig = waves(phase, self.terms)
            if len(self._tables) < _MOST_TABLES and trig.size <= _BLOCK:
                self._tables[key] = phase, trig
        return (density @ trig.view(float)).view(complex)

    @cached_property
    def _ray(self) -> tuple[Array, Array]:
        """Nodes along the ray, and their weights times exp(iωt): a trapezoid rule in log t."""
        groups = self.groups
        near = min((groups.weight * groups.scale).min() / 8, 1 / (self.step * self.terms))
        tau = np.arange(-3.5, np.log(40 / (self.step * _RAY.imag * near)), _RAY_STEP)
        t = _RAY * near * np.exp(tau - np.exp(-tau))
        weight = _RAY_STEP * t * (1 + np.exp(-tau))
        with np.errstate(under="ignore"):
            matrix = weight[:, None] * waves(self.step * t, self.terms)
        matrix[np.abs(matrix) < 1e-100 * near] = 0  # subnormal numbers would slow the product
        return t, matrix

    def _tail(self, u: Array, i: int) -> Array:
        """∫ f(u + t) exp(iωwt) dt over t > 0, for each u ≥ 0."""
        t, matrix = self._ray
        scale, stretch = self.groups.scale[i], self.groups.scale[i] * self.groups.weight[i]
        density = self.groups.law.take(np.array([i])).pdf((u[:, None] / scale + t / stretch)[None])[0]
        density[np.abs(density) < 1e-100] = 0
        return density / stretch @ matrix

    def _by_ray(self, m: Array, i: int) -> Array:
        groups = self.groups
        turn = self.step * groups.weight[i]
        lower, upper = self.lower[i : i + 1], self.upper[i : i + 1]
        if self.window is not None and i == self.window[0]:
            balance = m * (groups.k / groups.weight[i] - 1)
            lower, upper = (np.clip(balance + side * self.window[1], lower, upper) for side in (-1, 1))
        # The integral is the whole transform, if the interval holds the peak, less the two tails.
        whole = 2 * self._tail(np.zeros(1), i).real
        out = waves(-turn * m, self.terms) * whole
        out[(m + lower >= 0) | (m + upper < 0)] = 0
        for sign, edge in ((1, lower), (-1, upper)):
            u = m + edge
            rows = np.flatnonzero(np.abs(u) < groups.reach[i])
            if len(rows):
                tail = self._tail(np.abs(u[rows]), i)
                tail.real[u[rows] < 0] *= -1
                tail *= sign * waves(turn * (edge if len(edge) == 1 else edge[rows]), self.terms)
                out[rows] += tail
        beyond = groups.law.take(np.array([i])).sf(np.stack([m + lower, m + upper])[None] / groups.scale[i])
        out[:, 0] = beyond[0, 0] - beyond[0, 1]
        return out
