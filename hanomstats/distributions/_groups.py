"""Independent scaled components, with identical groups merged so that they share their work."""

import math
from collections import Counter
from functools import cached_property

import numpy as np

from .._options import Array
from ._components import Component, StudentT
from .sums import sum_of_others

NEGLIGIBLE = 1e-14  # a chance that is lost in the rounding of a probability near 1
HAIRLINE = 1e-10  # the relative scale that stands in for a constant group's 0: it moves a probability by less

# The widest panel, in scales, that 32 Gauss nodes resolve: by the t density's poles at ±i√df, and for the normal.
_POLE_WIDTHS, _NORMAL_WIDTH = 3.6, 11.0


def merge(*columns: Array) -> tuple[Array, ...]:
    """The distinct rows of the columns, sorted so that group order cannot matter, and their counts."""
    counted = sorted(Counter(zip(*(column.tolist() for column in columns), strict=True)).items())
    rows = np.array([row for row, _ in counted])
    return (*rows.T.copy(), np.array([count for _, count in counted]))


def against_center(df: Array, se: Array, weight: Array) -> tuple["Groups", Array]:
    """The groups, and the standard error of each one's deviation from the centre.

    Constant groups all have the same deviation, so they become one group with their joint weight.
    """
    varies = se > HAIRLINE * se.max()
    df, scale, share = df[varies], se[varies] / se.max(), weight[varies]
    if not varies.all():
        scale = np.append(scale, HAIRLINE * (scale * share).max() / math.fsum(weight))
        df, share = np.append(df, np.inf), np.append(share, math.fsum(weight[~varies]))
    df, scale, share, count = merge(df, scale, share / math.fsum(share))
    v, w = np.repeat(scale**2, count), np.repeat(share, count)
    spread = np.sqrt(sum_of_others(w) ** 2 * v + sum_of_others(w**2 * v))
    return Groups(StudentT(df), scale, count, share), spread[np.cumsum(count) - 1]


def against_control(df: Array, se: Array) -> tuple[Array, Array, Array]:
    """The treatments' distinct df and scales, in units of the control's, and their counts.

    Constant treatments all have the same difference from the control, so they count as one.
    """
    control = max(se[0], HAIRLINE * se[1:].min())
    varies = se[1:] > HAIRLINE * control
    df, scale = df[1:][varies], se[1:][varies] / control
    if not varies.all():
        df, scale = np.append(df, np.inf), np.append(scale, HAIRLINE)
    df, scale, count = merge(df, scale)
    return df, scale, count


class Groups:
    """``count[i]`` copies of ``scale[i]`` times component i, each with ``weight[i]`` in the centre."""

    def __init__(self, law: Component, scale: Array, count: Array, weight: Array | None = None) -> None:
        self.law, self.scale, self.count = law, scale, count
        self.k = int(count.sum())
        self.weight = np.ones(len(scale)) if weight is None else weight * self.k / (weight @ count)
        self.mass = count * self.weight
        self.narrowest = float((self.weight * scale).min())

    @cached_property
    def reach(self) -> Array:
        """How far each group gets, but for a negligible chance."""
        return self.scale * self.law.reach(NEGLIGIBLE / self.k)

    @cached_property
    def joint_reach(self) -> Array:
        """Values that all groups exceed together with negligible chance."""
        return self.scale * self.law.reach(NEGLIGIBLE ** (1 / self.k))

    @cached_property
    def smooth_width(self) -> Array:
        """The widest panel on which the 32-point Gauss rule resolves each density."""
        return self.scale * np.minimum(_POLE_WIDTHS * np.sqrt(self.law.df), _NORMAL_WIDTH)

    def drag(self, limit: Array) -> Array:
        """How far, in limits per scale of its own, each group alone pulls the nearest other group from the centre."""
        nearest = np.sort(np.repeat(limit, np.minimum(self.count, 2)))[:2]
        return self.weight / self.k * self.scale / np.where(limit == nearest[0], nearest[1], nearest[0])

    @cached_property
    def center_spread(self) -> float:
        """The scale of the weighted centre; heavy tails make the true one larger."""
        return float(np.sqrt(self.count @ (self.weight * self.scale) ** 2)) / self.k
