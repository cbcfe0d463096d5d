"""The chance that every group's deviation from the centre lies in its own interval.

With m the weighted mean of independent Y_i and D_i = Y_i − m, so that Σ w_i D_i = 0,

    P(lower_i ≤ D_i ≤ upper_i for all i) = k ∫ (g_1,m * … * g_k,m)(0) dm,

where g_i,m is the density of Y_i − m cut to its interval. The convolution is summed as a tapered
Fourier series. The taper only blurs where the intervals sit, so the result converges long before
the series resolves the densities. Series length, period and the grid in m are each refined until
they stop mattering.

This routine takes any limits, one set at a time. ``_box_series`` is faster where it applies.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from scipy import special

from .._options import Array
from ._box import PADDING
from ._components import HIGHEST_DENSITY
from ._groups import NEGLIGIBLE, Groups
from ._products import matmul
from ._quadrature import check_accuracy, graded_mesh, integrate
from ._transforms import Tables, Transforms

Tolerance = Callable[[float], float]

COARSE_OVERSTATES = 30  # halving a trapezoid rule's step squares its error, so the change overstates it by far more

_TAPER_MIDDLE = 0.52  # past a half, as the last terms are small anyway
_MOST_TERMS = 2**16
_FIRST_TERMS = 48  # suffice for most designs
_FIRST_SHORT_TERMS = 80  # the same with a short period, whose cut limits add corners
_FEW_GROUPS = 4  # with no more, the error falls only as a low power of the length, so the length grows fourfold
_NEARLY = 8  # but only twofold when the error is within this many tolerances
_BOUND_FROM, _NIL = 20, 1e-12  # from so many groups on, a bound often shows the chance to be nil

_SHORT_ENOUGH = 40  # narrowest scales: a period below this gains nothing from being cut
_SHARE = 0.3  # of a short period, for m and for each far group: it takes three such groups to alias
_FIRST_GAIN, _LATER_GAIN = 3.0, 1.5  # by which a short period must beat the whole; a first needs a second to confirm it
_WINDOW_GAIN = 6  # times the other groups' reach that a period must exceed for a window to halve it
_BULK_OF_CENTER, _BULK_OF_GROUP, _SLACK = 8, 6, 1.2  # scales that hold a bulk, and a margin; a poor start costs a rung

_BLUR = 2.2  # radians of the fastest wave: the finest detail that the taper leaves in m
_STEP = 0.42  # of that detail: the trapezoid rule's error for a t density is then near 1e-10
_FEWEST_TRAPEZOID_NODES, _MOST_TRAPEZOID_NODES = 8, 700  # outside these, adaptive panels are cheaper
_GAUSS_OVERSTATES = 10  # panels estimate the Gauss rule's error, far above that of the Kronrod value returned
_MOST_SPOTS = 8  # of each kind, at which those panels are graded
_SHARPEST_SPOT = 0.02  # of the finest detail; bisection finds what is sharper
_BLOCK, _LEAST_ROWS = 2**17, 16  # transforms computed at once, to stay in cache


def tail_tolerance(inside: float) -> float:
    """For critical values to 1e-6 relative: a third of that share of the tail, down to near rounding error."""
    return max(min(3e-7 * (1 - inside), 1e-4 * inside, 2e-9), 3e-11)


def pvalue_tolerance(inside: float) -> float:
    """A fifth of the resolution, and three digits of a probability near 0 or 1 as far as rounding allows."""
    return min(max(1e-3 * min(inside, 1 - inside), 1e-10), 2e-9)


@lru_cache(maxsize=32)
def tapers(terms: int, width: float = 0.103, cutoffs: tuple[float, ...] = (1.0, 0.86, 0.74)) -> Array:
    """Weights of a real Fourier series under smooth cut-offs of three lengths; their spread is the error.

    Each falls about its middle, over ``width`` of its length. The default is flat to 1e-12 at the start.
    """
    x = np.arange(terms)[:, None] / (terms * np.array(cutoffs))
    weights = special.erfc((x - _TAPER_MIDDLE) / width)
    weights[0] = 1
    return weights


@dataclass
class Effort:
    """What sufficed for the last probability. A search passes it on, to skip the early rounds."""

    terms: int = 0
    rung: int = 0
    tables: Tables = field(default_factory=dict)

    def relax(self) -> None:
        """Prepare for an unrelated probability: a long series may have been needed only by the last."""
        self.terms = self.rung = 0


def inside_probability(
    groups: Groups,
    lower: Array,
    upper: Array,
    tolerance: Tolerance = tail_tolerance,
    effort: Effort | None = None,
) -> float:
    """P(lower ≤ D ≤ upper) for three or more groups. ``lower`` may be minus infinity."""
    effort = effort or Effort()
    lower, upper = _implied_limits(groups, lower, upper)
    above, below = float(groups.mass @ upper), -float(groups.mass @ lower)
    if min(above, below) <= 0 or (upper <= lower).any():
        return 0.0
    start, stop = _center_range(groups, lower, upper)
    if start >= stop or (groups.k > _BOUND_FROM and _upper_bound(groups, lower, upper) < _NIL):
        return 0.0
    period = PADDING * max(above, below)
    if period < _SHORT_ENOUGH * groups.narrowest:  # the usual case: too short for either economy below
        return _series(groups, lower, upper, (start, stop), period, None, tolerance, effort)
    window, period = _confinement(groups, period)

    # A period that covers the whole support can be far more than is needed. Shorter ones, with the
    # intervals and m cut to match, err only where several groups are far out at once.
    short = _first_period(groups, lower, upper) * 2**effort.rung
    previous = np.nan
    while (_FIRST_GAIN if np.isnan(previous) else _LATER_GAIN) * short < period:
        effort.terms = max(effort.terms, _FIRST_SHORT_TERMS)
        cut, edge = _SHARE * short / groups.weight, _SHARE * short / groups.k
        limits = np.maximum(lower, -cut), np.minimum(upper, cut)
        span = max(start, -edge), min(stop, edge)
        value = _series(groups, *limits, span, short, None, tolerance, effort) if span[0] < span[1] else np.nan
        if abs(value - previous) <= tolerance(value):
            effort.terms //= 2
            return value
        effort.rung += int(not np.isnan(previous))
        previous, short = value, 2 * short
        effort.terms = min(2 * effort.terms, _MOST_TERMS)
    value = _series(groups, lower, upper, (start, stop), period, window, tolerance, effort)
    if not np.isnan(previous):
        effort.rung += 2
    return value


def _implied_limits(groups: Groups, lower: Array, upper: Array) -> tuple[Array, Array]:
    """Cut limits that Σ w D = 0 makes idle, with a margin that keeps the new corners harmless."""
    w, mass = groups.weight, groups.mass
    high = np.maximum(upper, 0)
    lower = np.maximum(lower, -PADDING * (mass @ high - w * high) / w)
    low = np.minimum(lower, 0)
    return lower, np.minimum(upper, -PADDING * (mass @ low - w * low) / w)


def _center_range(groups: Groups, lower: Array, upper: Array) -> tuple[float, float]:
    """Where m can lie: every Y_i is at least m + lower_i and at most m + upper_i."""
    start, stop = (min((groups.reach + room).min(), (groups.joint_reach + room).max()) for room in (upper, -lower))
    return -start, stop


def _upper_bound(groups: Groups, lower: Array, upper: Array) -> float:
    """Bound one g by its height, a second by its integral over m, and the rest by their mass."""
    width = upper - lower
    log_mass = np.log(np.maximum(1 - 2 * groups.law.sf(width / 2 / groups.scale), 1e-100))
    height = HIGHEST_DENSITY / groups.narrowest
    return float(groups.k * height * width.max() * np.exp(groups.count @ log_mass - 2 * log_mass.min()))


def _confinement(groups: Groups, period: float) -> tuple[tuple[int, float] | None, float]:
    """If one group dwarfs the rest, only a narrow window of it can balance them: a short period."""
    reach = groups.weight * groups.reach
    i = int(reach.argmax())
    if groups.count[i] > 1:
        return None, period
    reach[i] = 0
    others = float(np.sqrt(groups.count @ reach**2) if groups.law.normal else groups.count @ reach)
    if _WINDOW_GAIN * others > period:
        return None, period
    return (i, PADDING * others / groups.weight[i]), 2 * PADDING * others


def _first_period(groups: Groups, lower: Array, upper: Array) -> float:
    """The shortest period that holds everything one far group can do, and the bulk of all pairs."""
    pinned = (np.abs(upper) + 2 * groups.scale).min()
    second = np.sort(np.repeat(groups.weight * groups.scale, np.minimum(groups.count, 2)))[-2]
    offset = (groups.weight * np.maximum(lower, -upper)).max()
    jump = (groups.weight * np.minimum(np.maximum(upper, -lower), groups.reach)).max()
    single = min(_SLACK * groups.k * pinned, _BULK_OF_CENTER * groups.k * groups.center_spread + 2 * jump)
    return max(single, _BULK_OF_GROUP * second + _SLACK * max(offset, 0)) / _SHARE


def _series(
    groups: Groups,
    lower: Array,
    upper: Array,
    span: tuple[float, float],
    period: float,
    window: tuple[int, float] | None,
    tolerance: Tolerance,
    effort: Effort,
) -> float:
    """The probability for one period, lengthening the series until its taper stops mattering."""
    even = bool((lower == -upper).all())
    # Beyond these, a density is nil at every m.
    near = np.minimum(np.maximum(lower, -span[1] - groups.reach), upper)
    far = np.maximum(np.minimum(upper, groups.reach - span[0]), near)
    effort.terms = max(effort.terms, _FIRST_TERMS)
    while True:
        step = 2 * np.pi / period
        transforms = Transforms(groups, near, far, step, effort.terms, window, effort.tables)
        integrand = _integrand(transforms, tapers(effort.terms) * ((1 + even) * groups.k / period))
        finest = max(groups.center_spread, _BLUR / (groups.k * step * effort.terms))
        limits = (0.0, span[1]) if even else span
        values, error = _trapezoid(integrand, groups, lower, upper, limits, finest, even, tolerance)
        if values is None:
            mesh = graded_mesh(*limits, *_spots(groups, lower, upper, finest))
            values, error = integrate(integrand, mesh, lambda inside: _GAUSS_OVERSTATES * tolerance(inside))
            error /= _GAUSS_OVERSTATES
        value, gap = float(values[0]), float(np.abs(values - values[0]).max())
        if gap <= tolerance(value) or effort.terms >= _MOST_TERMS:
            check_accuracy(max(gap, error), tolerance(value))
            return min(max(value, 0.0), 1.0)
        far_off = effort.terms < 2 * _FIRST_TERMS or gap > _NEARLY * tolerance(value)
        growth = 4 if groups.k <= _FEW_GROUPS and far_off else 2
        effort.terms = min(growth * effort.terms, _MOST_TERMS)


def _integrand(transforms: Transforms, weights: Array) -> Callable[[Array], Array]:
    rows = max(_LEAST_ROWS, _BLOCK // transforms.terms)

    def integrand(m: Array) -> Array:
        if len(m) > rows:
            return np.concatenate([integrand(m[i : i + rows]) for i in range(0, len(m), rows)])
        return matmul(np.ascontiguousarray(transforms(m).real), weights)

    return integrand


def _trapezoid(
    f: Callable[[Array], Array],
    groups: Groups,
    lower: Array,
    upper: Array,
    span: tuple[float, float],
    finest: float,
    even: bool,
    tolerance: Tolerance,
) -> tuple[Array | None, float]:
    """Integrate over m on a sinh-stretched axis, or give None if the integrand is too sharp for it."""
    bend = float((np.minimum((upper - lower) / 2, 2 * np.abs(upper) + groups.scale) + groups.scale).min())
    step = _STEP * min(finest, float(groups.scale.min())) / bend
    first, last = math.asinh(span[0] / bend), math.asinh(span[1] / bend)

    def terms(j: Array) -> Array:
        return f(bend * np.sinh(step * j)) * (bend * step * np.cosh(step * j))[:, None]

    fine: Array | None = None
    while (last - first) / step < _MOST_TRAPEZOID_NODES:
        j = np.arange(math.ceil(first / step), last / step)
        if len(j) < _FEWEST_TRAPEZOID_NODES:
            break
        if fine is None:
            parts = terms(j)
            if even:
                parts[0] /= 2
            fine, coarse = parts.sum(axis=0), 2 * parts[int(j[0]) % 2 :: 2].sum(axis=0)
        else:
            fine, coarse = fine / 2 + terms(j[j % 2 == 1]).sum(axis=0), fine
        error = abs(fine[0] - coarse[0]) / COARSE_OVERSTATES
        if error <= tolerance(fine[0]):
            return fine, error
        step /= 2
    return None, np.inf


def _spots(groups: Groups, lower: Array, upper: Array, finest: float) -> tuple[Array, Array]:
    """Where the integrand in m changes fast, and over what width."""
    spots, widths = [np.zeros(1)], [np.array([2 * finest])]
    rest = np.sqrt(np.maximum((groups.k * groups.center_spread) ** 2 - (groups.weight * groups.scale) ** 2, 0))
    blur = np.minimum(finest, np.maximum(rest / groups.k, _SHARPEST_SPOT * finest))
    for edge in (lower, upper):
        # A group's peak leaves its interval; past the first few, nothing is left.
        nearest = np.argsort(np.abs(edge))[:_MOST_SPOTS]
        spots.append(-edge[nearest])
        widths.append(2 * groups.scale[nearest])
        # A group reaches its limit while the others stay near zero.
        chance = groups.law.sf(np.abs(edge) / groups.scale)
        likely = np.argsort(-chance)[:_MOST_SPOTS]
        likely = likely[chance[likely] > NEGLIGIBLE]
        spots.append((edge * groups.weight / (groups.k - groups.weight))[likely])
        widths.append(2 * blur[likely])
    return np.concatenate(spots), np.concatenate(widths)
