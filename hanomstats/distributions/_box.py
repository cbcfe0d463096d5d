"""Limits that all grow in proportion to h, as boxes whose Fourier series converge fast.

Where one group dwarfs the rest, it reaches its own limit just as it drags the others to theirs. The
two events differ by a sliver, which a single series resolves only with thousands of terms. So

    P(all inside) = P(the others inside) − 2 P(the others inside, and that group below its limit).

The first box leaves the dominant group free, and is smooth on that group's scale. The second is a
small corner, whose series has a period of its own size. Every length here is in units of h.
"""

from dataclasses import dataclass

import numpy as np

from .._options import Array
from ._groups import Groups


@dataclass(frozen=True)
class Grade:
    """Settings of a box's series. They were chosen on random hard designs, to err by about ``noise``."""

    noise: float
    first_terms: int
    taper_width: float  # as a share of the series
    step: float  # of the grid in m, as a share of the width of what it must resolve
    nodes_per_e_fold: float  # where that grid grows or shrinks geometrically
    panel_stretch: float  # how far a 32-point panel may pass `Groups.smooth_width`
    table_nodes: int  # on each panel of a wave table
    table_phase: float  # radians that the fastest wave turns across half such a panel
    table_growth: float  # the log of the ratio of neighbouring panels, near a density's peak


EXACT = Grade(
    noise=1e-10,
    first_terms=48,
    taper_width=0.108,
    step=0.42,
    nodes_per_e_fold=4.0,
    panel_stretch=1.0,
    table_nodes=12,
    table_phase=4.5,
    table_growth=0.7,
)
ROUGH = Grade(
    noise=1e-7,
    first_terms=32,
    taper_width=0.135,
    step=0.55,
    nodes_per_e_fold=2.6,
    panel_stretch=1.4,
    table_nodes=8,
    table_phase=2.8,
    table_growth=0.8,
)

PADDING = 1.4  # a period over the support's reach; the margin is wider than the taper's blur
_IDLE = 2.0  # a limit that cannot bind is put at this multiple of where it would start to
_CORNER_CUT = 1.5  # the same in a corner, whose damping makes a nearer cut harmless
_KINKING = 4  # groups; the kinks that more of them leave together are too smooth to matter
_DAMPED_PERIOD = 4.0  # in corner depths; shorter ones need a damping that magnifies every error
_THIN = 0.25  # a corner's depth, as a share of the whole box's, below which it is taken apart
_ROUNDING = 1e-13  # a corner thinner than this is the rounding error of its own depth


@dataclass(frozen=True)
class Box:
    """The event h·lower ≤ D ≤ h·upper, and how its series is laid out."""

    lower: Array
    upper: Array
    period: float
    smooth: float  # not in units of h: the scale on which the integrand in m varies, but at its edge
    damping: float = 0.0  # a weight exp(damping · Σ w D) fades what lies a period or more below
    even: bool = False  # lower is −upper
    central: bool = True  # it holds the bulk of the distribution, around m = 0


def one_sided_box(groups: Groups, limit: Array, grade: Grade) -> Box:
    """No deviation is above its limit."""
    return _corner(groups, np.full_like(limit, -np.inf), limit, grade, central=True)


def two_sided_boxes(groups: Groups, limit: Array, grade: Grade) -> tuple[Box, Box | None]:
    """A symmetric box, and the corner, if any, to take from it twice."""
    dominant = int((groups.weight * groups.scale).argmax())
    whole, own = float(groups.mass @ limit), float(groups.weight[dominant] * limit[dominant])
    depth, corner, smooth = whole - 2 * own, None, _smoothness(groups)
    if depth < _THIN * whole and groups.count[dominant] == 1:
        if depth > _ROUNDING * whole:
            lower, upper = -limit, limit.copy()
            lower[dominant], upper[dominant] = -np.inf, -limit[dominant]
            corner = _corner(groups, lower, upper, grade, central=False)
        limit = limit.copy()
        limit[dominant] = _IDLE * (whole - own) / groups.weight[dominant]
        smooth = groups.center_spread
    return Box(-limit, limit, PADDING * float(groups.mass @ limit), smooth, even=True), corner


def _smoothness(groups: Groups) -> float:
    """Where narrow groups pin m, the limits of a few wide ones leave kinks that only the rest can smooth."""
    rest = np.sort(np.repeat(groups.weight * groups.scale, groups.count))[:-_KINKING]
    return min(groups.center_spread, max(float(groups.scale.min()), 2 * float(np.linalg.norm(rest)) / groups.k))


def _corner(groups: Groups, lower: Array, upper: Array, grade: Grade, central: bool) -> Box:
    """A box cut near its upper corner: as Σ w D = 0, no w·D lies more than the depth below its limit."""
    depth = float(groups.mass @ upper)
    lower = np.maximum(lower, upper - _CORNER_CUT * depth / groups.weight)
    undamped, damped = PADDING * max(depth, -float(groups.mass @ lower)), _DAMPED_PERIOD * depth
    smooth = _smoothness(groups) if central else 0.0
    if undamped <= damped:
        return Box(lower, upper, undamped, smooth, central=central)
    return Box(lower, upper, damped, smooth, -np.log(grade.noise) / damped, central=central)
