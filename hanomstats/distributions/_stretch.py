"""A change of variable that crowds evenly spaced nodes geometrically towards a point."""

import numpy as np

from .._options import Array

_LINEAR = 200.0  # beyond this the map is a shift, and sinh would soon overflow


def crowd(z: Array, ratio: Array) -> tuple[Array, Array]:
    """asinh(ratio · sinh z) and its slope, which is ``ratio`` at 0 and 1 far away. ``1 / ratio`` inverts it."""
    near = np.minimum(np.maximum(z, -_LINEAR), _LINEAR)
    value = np.arcsinh(ratio * np.sinh(near))
    return value + (z - near), ratio * np.cosh(near) / np.cosh(value)
