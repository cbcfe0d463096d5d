"""The chance that deviations from the centre stay within h times their limits, for many h at once.

It is the integral of ``_centered``, arranged for limits that differ only by the factor h. What does not
converge here within a bounded effort is left to that slower and more general routine.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from .._options import Array
from ._box import Box, Grade, one_sided_box, two_sided_boxes
from ._box_transforms import BoxTransforms
from ._center_grid import CenterGrid, center_range
from ._centered import COARSE_OVERSTATES, Tolerance, inside_probability, tapers
from ._groups import Groups
from ._products import matmul

_CUTOFFS = (1.0, 0.9, 0.8)  # the lengths of the three tapers whose spread is the error
_MOST_TERMS = 1024  # a wave table grows with the square of the terms
_MOST_NODES = 2048
_FINER = 1.6  # the factor by which a grid that failed its check is refined
_NEARLY = 30  # an error this many times too large usually goes with half as many terms again
_CHUNK = 2**16  # rows × nodes × terms in one pass, to stay in cache
_KINKED_BELOW = 2.0  # the h up to which four groups are often all at their limits together
_KINKED_TERMS = 4  # that kink falls only as a power of the series' length, so it starts this many times longer
_BALANCED = 0.05  # of the whole: how nearly two pairs of limits must cancel to put that kink in the way
_BOUNDS_FROM = 6  # with fewer groups and a smaller h, bounds seldom settle anything
_SETTLED = 0.01  # a bound settles a probability when it is this share of the noise


class Refinement(NamedTuple):
    terms: int
    fineness: float = 1.0


class BoxSeries:
    """The probability of one box. The series and the grid are refined for each h until they stop mattering."""

    def __init__(self, groups: Groups, box: Box, grade: Grade) -> None:
        self._groups, self._box, self._grade = groups, box, grade
        self._series: dict[int, tuple[BoxTransforms, Array]] = {}
        self._last: Refinement | None = None

    def __call__(self, h: Array, tolerance: Callable[[float, int], float], resume: bool) -> Array:
        """``tolerance`` maps a value and its row to the error allowed. Where that is not met, the result is NaN."""
        out, (start, stop) = np.zeros(len(h)), center_range(self._groups, self._box, h, self._grade)
        waiting: dict[Refinement, list[int]] = {}
        for row in np.argsort(-h).tolist():
            if start[row] < stop[row]:
                waiting.setdefault(self._last if resume and self._last else self._first(h[row]), []).append(row)
        while waiting:
            effort = self._last = min(waiting)
            rows = waiting.pop(effort)
            values, grid_errors = self._sum(h[rows], start[rows], stop[rows], effort)
            out[rows], taper_errors = values[:, 0], np.abs(values - values[:, :1]).max(axis=1)
            for row, taper, grid in zip(rows, taper_errors.tolist(), grid_errors.tolist(), strict=True):
                allowed = tolerance(out[row], row)
                if taper > max(grid, allowed):
                    waiting.setdefault(self._longer(effort, taper / allowed), []).append(row)
                elif grid > allowed:
                    waiting.setdefault(Refinement(effort.terms, _FINER * effort.fineness), []).append(row)
        return out

    def _longer(self, effort: Refinement, excess: float) -> Refinement:
        block, growth = self._grade.first_terms, 1.5 if excess < _NEARLY else 2
        return Refinement(block * math.ceil(growth * effort.terms / block), effort.fineness)

    def _first(self, h: float) -> Refinement:
        box, groups = self._box, self._groups
        if box.damping and box.central:  # the period is several times an even box's
            return Refinement(2 * self._grade.first_terms)
        kinked = groups.k == 4 and h < _KINKED_BELOW and box.even and _balanced(groups, box.upper)
        return Refinement(self._grade.first_terms * (_KINKED_TERMS if kinked else 1))

    def _sum(self, h: Array, start: Array, stop: Array, effort: Refinement) -> tuple[Array, Array]:
        """The probability under each taper, and the grid's error."""
        values, errors = np.full((len(h), len(_CUTOFFS)), np.nan), np.zeros(len(h))
        if effort.terms > _MOST_TERMS:
            return values, errors
        transforms, weights = self._terms(effort.terms)
        grid = CenterGrid(self._groups, self._box, effort.terms, self._grade, h, start, stop)
        counts = np.ceil(grid.counts * effort.fineness)
        size = max(1, int(_CHUNK / (counts.max() * effort.terms)))
        for rows in (slice(begin, begin + size) for begin in range(0, len(h), size)):
            if counts[rows].max() <= _MOST_NODES:
                m, dm = grid.rule(rows, int(counts[rows].max()))
                parts = matmul(transforms(m, h[rows]).view(float), weights) * dm[:, :, None]
                values[rows] = parts.sum(axis=1)
                errors[rows] = np.abs(values[rows, 0] - 2 * parts[:, ::2, 0].sum(axis=1)) / COARSE_OVERSTATES
        return values, errors

    def _terms(self, terms: int) -> tuple[BoxTransforms, Array]:
        """The transforms, and the weights of their real and imaginary parts in the series' value at Σ w D = 0."""
        if terms not in self._series:
            groups, box = self._groups, self._box
            back = np.exp((box.damping - 2j * np.pi / box.period * np.arange(terms)) * (groups.mass @ box.upper))
            weights = np.repeat(tapers(terms, self._grade.taper_width, _CUTOFFS), 2, axis=0)
            weights *= groups.k / box.period * back.view(float)[:, None]
            self._series[terms] = BoxTransforms(groups, box, terms, self._grade), weights
        return self._series[terms]


def _balanced(groups: Groups, limit: Array) -> bool:
    parts = np.sort(np.repeat(groups.weight * limit, groups.count))
    return bool(abs(parts[0] + parts[3] - parts[1] - parts[2]) < _BALANCED * parts.sum())


class ScaledLimits:
    """The chance that some |D_i|, or with ``one_sided`` some D_i, exceeds h·limit_i. It needs three groups or more."""

    def __init__(self, groups: Groups, limit: Array, grade: Grade, one_sided: bool = False) -> None:
        self._groups, self._limit, self._one_sided, self._settled = groups, limit, one_sided, _SETTLED * grade.noise
        main, corner = (
            (one_sided_box(groups, limit, grade), None) if one_sided else two_sided_boxes(groups, limit, grade)
        )
        self._main = BoxSeries(groups, main, grade)
        self._corner = None if corner is None else BoxSeries(groups, corner, grade)

    def tail(self, h: Array, tolerance: Tolerance, resume: bool = False) -> Array:
        """The chance at each positive h. A search sets ``resume``, to start from the effort that last sufficed."""
        out = self.quick_tail(h, tolerance, resume)
        for row in np.flatnonzero(np.isnan(out)):
            upper = h[row] * self._limit
            lower = np.full_like(upper, -np.inf) if self._one_sided else -upper
            out[row] = 1 - inside_probability(self._groups, lower, upper, tolerance)
        return out

    def quick_tail(self, h: Array, tolerance: Tolerance, resume: bool = False) -> Array:
        """The same, but NaN where it would be slow."""
        inside, rows = np.zeros(len(h)), np.arange(len(h))
        if self._groups.k > _BOUNDS_FROM or h.max() > _BOUNDS_FROM or h.min() < self._settled:
            inside[self._outside_bound(h) < self._settled] = 1
            possible = self._one_sided or inside_bound(self._groups, self._limit, h) > self._settled
            rows = np.flatnonzero((inside == 0) & possible)
        if len(rows):
            inside[rows] = main = self._main(h[rows], lambda value, _: tolerance(value), resume)
            if self._corner is not None:
                inside[rows] -= 2 * self._corner(h[rows], lambda value, i: tolerance(main[i] - 2 * value) / 2, resume)
        return np.clip(1 - inside, 0, 1)

    def _outside_bound(self, h: Array) -> Array:
        """While no variable passes z of its scales, no deviation can pass z times the sum of its parts' scales."""
        groups = self._groups
        farthest = groups.scale + (groups.mass @ groups.scale - 2 * groups.weight * groups.scale) / groups.k
        z = np.broadcast_to(h * (self._limit / farthest).min(), (len(farthest), len(h)))
        return 2 * groups.count @ np.exp(groups.law.log_sf_bound(z))


def inside_bound(groups: Groups, limit: Array, h: Array) -> Array:
    """A bound on the two-sided chance of staying inside: each group must lie near the narrowest one."""
    narrowest = groups.scale.argmin()
    others = groups.count - (np.arange(len(limit)) == narrowest)
    return (special.erf(np.outer(h, (limit + limit[narrowest]) / (np.sqrt(2) * groups.scale))) ** others).prod(axis=1)
