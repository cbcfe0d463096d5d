"""One plain pass of the centred series, for the commonest question: a critical value for a few like groups.

There the arithmetic takes less time than the adaptive routes spend on planning it.
"""

import math

import numpy as np
from numpy.polynomial import legendre

from .._options import Array
from ._box import EXACT, PADDING
from ._centered import COARSE_OVERSTATES, tapers
from ._groups import Groups
from ._products import matmul, multiply_powers
from ._transforms import waves

_X, _W = legendre.leggauss(64)
_WIDEST = 2.0  # smooth widths that these nodes resolve
_LARGEST_SHARE = 0.35  # of all the limits together, for one group's waves to be within their reach too
_MOST_SIZES, _MOST_RATIO = 6, 2.5  # beyond these the work, or the grid in m, outgrows the saving


def mild_tail(groups: Groups, limit: Array, h: Array, tolerance: float) -> Array:
    """The chance that some |D_i| exceeds h·limit_i, at ascending h close together. NaN if the design is not mild."""
    scale, whole, failed = groups.scale, float(groups.mass @ limit), np.full(len(h), np.nan)
    least, share, top = float(scale.min()), groups.weight * limit / whole, float(h[-1])
    if len(scale) > _MOST_SIZES or scale.max() > _MOST_RATIO * least or share.max() > _LARGEST_SHARE:
        return failed
    if (2 * top * limit / groups.smooth_width).max() > _WIDEST:
        return failed
    bend = top * limit.min() + least
    step = EXACT.step * min(groups.center_spread, least) / bend
    z = step * np.arange(math.asinh((groups.joint_reach + top * limit).max() / bend) / step + 1)
    m, dm = bend * np.sinh(z), 2 * step * bend * np.cosh(z)
    dm[0] /= 2

    terms, half = EXACT.first_terms, (limit / scale)[:, None] * h
    rule = waves(2 * np.pi / PADDING * share[:, None] * _X, terms).view(float) * _W[:, None]
    density = groups.law.pdf((m / scale[:, None])[:, None, :, None] + (half[:, :, None] * _X)[:, :, None])
    density *= half[:, :, None, None]
    product = np.ones((len(h), len(m), terms), complex)
    multiply_powers(product, matmul(density, rule[:, None]).view(complex), groups.count)
    parts = product.real.copy() @ tapers(terms) * (groups.k / (PADDING * whole) * dm / h[:, None])[:, :, None]
    inside, coarse = parts.sum(axis=1), 2 * parts[:, ::2, 0].sum(axis=1)
    error = max(np.abs(inside - inside[:, :1]).max(), np.abs(inside[:, 0] - coarse).max() / COARSE_OVERSTATES)
    return 1 - inside[:, 0] if error <= tolerance else failed
