"""The chance that differences from one control leave their intervals: a single integral."""

import numpy as np

from .._options import Array
from ._components import Component
from ._quadrature import check_accuracy, graded_mesh, integrate

_MOST_SPOTS = 12  # treatments' edges at which the mesh is graded; past the nearest, the integrand has died
_SPOT_WIDTH = 2.0  # scales of a density that one Kronrod panel resolves
_UNREACHED = 1e-18  # the control's tail that is left out


def _tolerance(p: float) -> float:
    """Seven digits, between rounding error and a tenth of the resolution."""
    return min(max(1e-7 * p, 1e-13), 1e-9)


def outside_probability(
    control: Component,
    control_scale: float,
    treatments: Component,
    scale: Array,
    count: Array,
    lower: Array,
    upper: Array,
    every: bool = False,
) -> float:
    """P(Y_i − Y_0 leaves [lower_i, upper_i]) for any treatment i, or for every one.

    The tails are integrated directly, so a small probability keeps its relative accuracy.
    """
    sides = [(sign, edge) for sign, edge in ((-1, lower), (1, upper)) if np.isfinite(edge).any()]

    def integrand(t: Array) -> Array:
        y = control_scale * t
        out = sum(treatments.sf(sign * (edge[:, None] + y) / scale[:, None]) for sign, edge in sides)
        if every:
            chance = (out ** count[:, None]).prod(axis=0)
        else:
            chance = -np.expm1(count @ np.log1p(-np.minimum(out, 1 - 1e-16)))
        return chance * control.pdf(t[None])[0]

    spots, widths = [np.zeros(1)], [np.array([_SPOT_WIDTH])]
    for _, edge in sides:
        nearest = np.argsort(np.abs(edge))[:_MOST_SPOTS]
        spots.append(-edge[nearest] / control_scale)
        widths.append(_SPOT_WIDTH * scale[nearest] / control_scale)
    reach = float(control.reach(_UNREACHED)[0])
    even = bool((lower == -upper).all())
    mesh = graded_mesh(0.0 if even else -reach, reach, np.concatenate(spots), np.concatenate(widths))
    value, error = integrate(integrand, mesh, _tolerance)
    check_accuracy(error)
    return min(float(value[0]) * (1 + even), 1.0)
