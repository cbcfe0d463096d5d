"""Sums over the other groups."""

import numpy as np

from .._options import Array


def sum_of_others(values: Array) -> Array:
    """For each group the sum over the rest, without the cancellation of total minus own."""
    out = np.zeros_like(values)
    out[..., 1:] += np.cumsum(values[..., :-1], axis=-1)
    out[..., :-1] += np.cumsum(values[..., :0:-1], axis=-1)[..., ::-1]
    return out
