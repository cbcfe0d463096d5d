"""One-dimensional quadrature rules.

SciPy's adaptive integrators call the integrand one node or one panel at a time. These call it once
for all open panels, which is what lets a critical value take a millisecond.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre

from .._options import Array
from ..exceptions import AccuracyWarning, warn

RESOLUTION = 1e-8
"""The absolute accuracy of probabilities. A smaller p-value is reported as this upper bound."""

GAUSS_X, GAUSS_W = legendre.leggauss(32)
GAUSS_PHASE = 30.0  # radians over half a panel that the 32-point rule integrates to rounding error

_MOST_PANELS = 4000  # open at once; more means that rounding error is being chased
_TOWARDS, _AWAY = 0.7, 2.0  # of the distance to a spot: either way, neighbouring panels differ about threefold
_FINEST = 1e-13  # of a spot's position: narrower panels would not advance
_RESERVE = 0.1  # of the tolerance, which the open panels may use however much the closed ones have spent


def _kronrod(n: int) -> tuple[Array, Array, Array]:
    """Nodes and weights of the Gauss–Kronrod rule, and the weights that give its gap to Gauss's."""
    gauss_x, gauss_w = legendre.leggauss(n)
    basis = legendre.legvander(GAUSS_X, n + 1)
    moments = (basis[:, : n + 1].T * GAUSS_W * basis[:, n]) @ basis
    stieltjes = np.append(np.linalg.solve(moments[:, :-1], -moments[:, -1]), 1.0)
    x = np.concatenate([gauss_x, legendre.legroots(stieltjes).real])
    w = np.linalg.solve(legendre.legvander(x, 2 * n).T, 2 * np.eye(2 * n + 1)[0])
    return x, w, w - np.pad(gauss_w, (0, n + 1))


_KRONROD_X, _KRONROD_W, _KRONROD_GAP = _kronrod(10)


def gauss_panels(edges: Array) -> tuple[Array, Array]:
    """Nodes and weights of the 32-point Gauss rule on each panel between ``edges``."""
    half = (edges[1:] - edges[:-1])[:, None] / 2
    return (edges[:-1, None] + half * (1 + GAUSS_X)).ravel(), (half * GAUSS_W).ravel()


def graded_mesh(start: float, stop: float, spots: Array, widths: Array) -> Array:
    """Panel edges that shrink geometrically towards each spot, down to that spot's width."""
    edges = [start]
    widths = np.maximum(widths, _FINEST * np.abs(spots))
    while edges[-1] < stop:
        ahead = spots - edges[-1]
        edges.append(edges[-1] + (np.maximum(_TOWARDS * ahead, -_AWAY * ahead) + widths).min())
    edges[-1] = stop
    return np.array(edges)


def integrate(f: Callable[[Array], Array], edges: Array, tolerance: Callable[[float], float]) -> tuple[Array, float]:
    """Integrate by adaptive Gauss–Kronrod panels; return the integrals and the first one's error.

    ``f`` maps nodes to one value or a row of values each. ``tolerance`` maps the running integral
    to the absolute error allowed.
    """
    left, half = edges[:-1], np.diff(edges) / 2
    total, spent = np.zeros(1), 0.0
    while True:
        nodes = left[:, None] + half[:, None] * (1 + _KRONROD_X)
        values = f(nodes.ravel()).reshape(*nodes.shape, -1)
        parts = half[:, None] * (_KRONROD_W @ values)
        errors = half * np.abs(values[..., 0] @ _KRONROD_GAP)
        estimate = total + parts.sum(axis=0)
        allowed = tolerance(float(estimate[0]))
        rough = errors > max(allowed - spent, _RESERVE * allowed) / (2 * len(errors))
        if spent + errors.sum() <= allowed or not 0 < rough.sum() <= _MOST_PANELS:
            return estimate, float(spent + errors.sum())
        total, spent = total + parts[~rough].sum(axis=0), spent + errors[~rough].sum()
        left, half = np.concatenate([left[rough], (left + half)[rough]]), np.tile(half[rough] / 2, 2)


def check_accuracy(error: float, asked: float = 0.0) -> None:
    """Warn if a quadrature ran out of its budget before it reached the stated resolution."""
    if not error <= max(RESOLUTION, asked):
        warn(
            f"A probability for this design is accurate only to about {error:.0e}, not {RESOLUTION:.0e}. "
            "Designs with less extreme sizes and variances reach full accuracy.",
            AccuracyWarning,
        )
