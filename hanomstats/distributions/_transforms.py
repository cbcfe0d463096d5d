"""Fourier transforms of truncated densities: ĝ(ω) = ∫ f(m + d) exp(iωwd) dd over lower ≤ d ≤ upper.

Gauss–Legendre panels give ĝ as one real matrix product. Their number grows with the interval, so
long ones (heavy tails, far limits) turn instead to a ray in the complex plane, along which nothing
oscillates and the cost does not depend on the length.
"""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.polynomial.legendre import legvander

from .._options import Array
from ._groups import Groups
from ._products import matmul, multiply_powers
from ._quadrature import GAUSS_PHASE, GAUSS_W, GAUSS_X

_MOST_TABLES, _LARGEST_TABLE = 64, 2**19  # trigonometric matrices that are kept, and the elements of each
_INTERPOLATED = 1.7  # past the Gauss rule's frequencies the density is interpolated, which takes more panels
_FEW_WAVES = 512  # so few cost less by exp than the calls that would build them from products
_BLOCK = 2**16  # array elements handled at once, to stay in cache
_RAY = np.exp(1j * np.pi / 8)  # halfway to π/4, beyond which the normal density grows
_RAY_STEP = 0.075  # in log t: the angle π/8 over this gives the trapezoid rule an error near 1e-14
_RAY_START, _RAY_DECAY = -3.5, 40  # the nodes run from a weight of 1e-15 until the slowest wave has so many e-folds
_RAY_DETAIL = 8  # the nodes crowd below this fraction of the narrowest scale
_TINY = 1e-100  # smaller numbers are set to 0, since subnormal products are slow
_ORDER = np.arange(32)[:, None]
_FROM_BESSEL = np.ascontiguousarray((2 * _ORDER + 1) * 1j**_ORDER * (legvander(GAUSS_X, 31).T * GAUSS_W)[:, 16:]).view(
    float
)

Tables = dict[tuple[int, ...], tuple[Array, Array]]


def waves(phase: Array, terms: int, out: Array | None = None) -> Array:
    """exp(i·phase·j) for j below ``terms``, on a new last axis. ``out`` must be contiguous."""
    if phase.size * terms < _FEW_WAVES:
        return np.exp(1j * phase[..., None] * np.arange(terms), out=out)
    out = np.empty((*phase.shape, terms), complex) if out is None else out
    phases, rows, size = phase.ravel(), out.reshape(-1, terms), max(_BLOCK // terms, 1)
    for start in range(0, len(phases), size):
        turn = np.exp(1j * phases[start : start + size])
        table, known = np.empty((terms, len(turn)), complex), 1
        table[0] = 1
        while known < terms:  # each product doubles the table
            np.multiply(table[: min(known, terms - known)], turn, out=table[known : 2 * known])
            turn *= turn
            known *= 2
        rows[start : start + size] = table.T
    return out


def wave_blocks(phase: Array, terms: int, out: Array) -> Iterator[Array]:
    """The same in blocks of terms, each of which overwrites ``out``."""
    size = out.shape[-1]
    yield waves(phase, size, out)
    onward = out[..., -1:] * out[..., 1:2]
    for _ in range(size, terms, size):
        out *= onward
        yield out


def panels_needed(smooth: Array, phase: Array) -> Array:
    """Gauss panels for intervals of ``smooth`` smooth widths, across which the fastest wave turns by ``phase``."""
    return smooth * np.where(phase / (2 * GAUSS_PHASE) > np.ceil(smooth), _INTERPOLATED, 1)


def panel_rule(phase: Array, terms: int) -> Array:
    """Weights at the Gauss nodes for ∫ f(x) exp(i·phase·j·x) dx over [−1, 1]: by phase, node and j.

    Where the Gauss rule cannot follow the wave, f's Legendre series is integrated exactly (Filon's method).
    """
    slow = min(terms, int(GAUSS_PHASE / max(phase.min(), 1e-9)) + 1)
    rule = np.empty((len(phase), 32, terms), complex)
    np.multiply(waves(phase[:, None] * GAUSS_X[16:], slow), GAUSS_W[16:, None], out=rule[:, 16:, :slow])
    x = phase[:, None] * np.arange(terms)
    if (fast := x > GAUSS_PHASE).any():
        inverse, bessel = 1 / x[fast], np.empty((32, fast.sum()))
        bessel[0] = np.sin(x[fast]) * inverse
        bessel[1] = (bessel[0] - np.cos(x[fast])) * inverse
        for order in range(1, 31):  # upwards, which is stable while the order is below x
            bessel[order + 1] = (2 * order + 1) * inverse * bessel[order] - bessel[order - 1]
        rule[:, 16:].swapaxes(1, 2)[fast] = matmul(bessel.T, _FROM_BESSEL).view(complex)
    np.conjugate(rule[:, :15:-1], out=rule[:, :16])
    return rule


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
        tables: Tables,
    ) -> None:
        self.groups, self.lower, self.upper = groups, lower, upper
        self.step, self.terms, self.window, self._tables = step, terms, window, tables
        width = upper - lower
        needed = panels_needed(width / groups.smooth_width, step * terms * groups.weight * width)
        most = min(groups.law.most_panels, 2 * _BLOCK // terms)
        self._on_ray: list[int] = []
        alike: dict[int, list[int]] = {}
        for i, panels in enumerate(needed.tolist()):
            if panels > most or (window is not None and i == window[0]):
                self._on_ray.append(i)
            else:
                alike.setdefault(max(math.ceil(panels), 1), []).append(i)
        self._batches: list[tuple[Array, int]] = []
        for number, index in alike.items():
            size = max(1, _BLOCK // (32 * number * terms))
            self._batches += [(np.array(index[i : i + size]), number) for i in range(0, len(index), size)]

    def __call__(self, m: Array) -> Array:
        product = np.ones((len(m), self.terms), complex)
        for index, panels in self._batches:
            multiply_powers(product, self._by_gauss(m, index, panels), self.groups.count[index])
        for i in self._on_ray:
            multiply_powers(product, self._by_ray(m, i)[None], self.groups.count[i : i + 1])
        return product

    def _by_gauss(self, m: Array, index: Array, panels: int) -> Array:
        groups = self.groups
        scale, lower = groups.scale[index, None], self.lower[index, None]
        half = (self.upper[index, None] - lower) / (2 * panels)
        d = lower + half * (np.arange(1, 2 * panels, 2)[:, None] + GAUSS_X).ravel()
        density = groups.law.take(index).pdf((d / scale)[:, None, :] + (m / scale)[:, :, None])
        density *= (half / scale)[:, :, None]
        # The phase that one frequency step makes across half a panel, and at the first panel's middle.
        phase = self.step * groups.weight[index, None] * np.concatenate([half, lower + half], axis=1)
        key = int(index[0]), len(index), panels, self.terms
        known, trig = self._tables.get(key, (None, None))
        if known is None or trig is None or np.abs(known - phase).max() > 1e-15 * np.abs(phase).max():
            middles = phase[:, 1:] + 2 * phase[:, :1] * np.arange(panels)
            trig = waves(middles, self.terms)[:, :, None] * panel_rule(phase[:, 0], self.terms)[:, None]
            trig = trig.reshape(len(index), -1, self.terms).view(float)
            if len(self._tables) < _MOST_TABLES and trig.size <= _LARGEST_TABLE:
                self._tables[key] = phase, trig
        return matmul(density, trig).view(complex)

    @cached_property
    def _ray(self) -> tuple[Array, Array]:
        """Nodes along the ray, and their weights times exp(iωt): a trapezoid rule in log t."""
        groups = self.groups
        near = min(groups.narrowest / _RAY_DETAIL, 1 / (self.step * self.terms))
        tau = np.arange(_RAY_START, np.log(_RAY_DECAY / (self.step * _RAY.imag * near)), _RAY_STEP)
        t = _RAY * near * np.exp(tau - np.exp(-tau))
        weight = _RAY_STEP * t * (1 + np.exp(-tau))
        with np.errstate(under="ignore"):
            matrix = weight[:, None] * waves(self.step * t, self.terms)
        matrix[np.abs(matrix) < _TINY * near] = 0
        return t, matrix

    def _tail(self, u: Array, i: int) -> Array:
        """∫ f(u + t) exp(iωwt) dt over t > 0, for each u ≥ 0."""
        t, matrix = self._ray
        scale, stretch = self.groups.scale[i], self.groups.scale[i] * self.groups.weight[i]
        density = self.groups.law.take(np.array([i])).pdf((u[:, None] / scale + t / stretch)[None])[0]
        density[np.abs(density) < _TINY] = 0
        return matmul(density / stretch, matrix)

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
