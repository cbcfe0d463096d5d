"""The trapezoid rule over the centre m, for a box at many values of h.

The integrand has a bulk, which the taper blurs; a steep edge, where the narrowest group's peak leaves
its interval; and tails. So the grid is even across the bulk, crowds geometrically towards that edge,
and spreads geometrically in the tails. The map is analytic, which keeps the rule's fast convergence.
"""

import math

import numpy as np

from .._options import Array
from ._box import Box, Grade
from ._groups import Groups
from ._stretch import crowd

_RUNG = 1.35  # the ratio of the distances tried in the search for the tails' end
_MARGIN = 100  # a tail is cut where its chance is this far below the noise
_SHARPEST = 0.5  # the edge of many narrow groups is steeper than one's, but by little more than this
_BLUR_STEP = 0.5  # of period / terms: the grid of every second node, which checks it, then still follows every wave
_BLUR_REACH = 12.0  # the taper's kernel has died this many times period / terms from its middle
_CENTER_REACH = 5.0  # spreads of the centre that the bulk covers
_EDGE_REACH = 2.0  # widths of the edge that the bulk covers
_EASE = 1.5  # e-folds between the bulk's end and the tails, so that the bulk's grid stays even
_PINNED = 0.2  # of the corner's depth: a narrower group acts as a constant there
_FEWEST = 8


def center_range(groups: Groups, box: Box, h: Array, grade: Grade) -> tuple[Array, Array]:
    """Where m can lie at each h: every Y_i is at least m + lower_i and at most m + upper_i."""
    stop = _farthest(groups, -box.lower, h, grade)
    return -(stop if box.even else _farthest(groups, box.upper, h, grade)), stop


def _farthest(groups: Groups, room: Array, h: Array, grade: Grade) -> Array:
    """The m beyond which it is too unlikely that every Y_i exceeds m − room_i."""
    i = groups.scale.argmin()
    distances = groups.scale[i] * _RUNG ** np.arange(math.log(groups.reach[i] / groups.scale[i], _RUNG))
    m = room[i] + distances / h[:, None]
    z = (m - room[:, None, None]) * (h / groups.scale[:, None])[:, :, None]
    log_chance = groups.law.log_sf_bound(z).reshape(len(room), -1) * groups.count[:, None]
    rare = log_chance.sum(axis=0).reshape(m.shape) < math.log(grade.noise / _MARGIN)
    return np.minimum((groups.reach / h[:, None] + room).min(axis=1), np.where(rare, m, np.inf).min(axis=1))


class CenterGrid:
    """One grid for each h, from ``start`` to ``stop``. ``counts`` says how many nodes each needs.

    Evenly spaced z become u, which crowds towards the edge, and u becomes m, which spreads in the tails.
    Both are in units of ``nodes_per_e_fold`` steps of the bulk.
    """

    def __init__(self, groups: Groups, box: Box, terms: int, grade: Grade, h: Array, start: Array, stop: Array) -> None:
        narrowest = groups.scale.argmin()
        joint = float(groups.count @ (groups.scale[narrowest] / groups.scale) ** 2) ** -0.5
        edge, width = float(box.upper[narrowest]), groups.scale[narrowest] * max(joint, _SHARPEST) / h
        blur, spread = box.period / (groups.k * terms), groups.center_spread / h
        step = np.maximum(_BLUR_STEP * blur, grade.step * (box.smooth / h if box.central else width))
        if box.even:  # from m = 0 outwards; the edge and its mirror image must stay an e-fold from there
            step = np.minimum(step, np.maximum(grade.step * width, edge / grade.nodes_per_e_fold))
            bulk = edge + _EDGE_REACH * width
        elif box.central:  # around the edge, and past 0 as far as one group can drag the centre
            drag = (groups.weight * box.upper / (groups.k - groups.weight)).max()
            bulk = edge + drag + _CENTER_REACH * spread + _BLUR_REACH * blur
        else:  # around the edge, and as far as the narrow groups, which move with m, take to cross the corner
            depth = groups.mass @ box.upper
            narrow = groups.scale / h[:, None] < _PINNED * depth / groups.k
            moving = np.maximum(narrow @ groups.mass, groups.weight[narrowest])
            crossing = np.minimum((depth + _BLUR_REACH * blur * groups.k / 2) / moving, edge - box.lower[narrowest])
            bulk = crossing + _EDGE_REACH * width
            # If they weigh little they move the sum slowly, and only the other groups' scales limit the step.
            others = np.where(narrow, np.inf, groups.scale / h[:, None]).min(axis=1)
            step = np.maximum(step, np.minimum(_BLUR_STEP * blur * groups.k / moving, grade.step * _SHARPEST * others))

        self._even, self._origin = box.even, 0.0 if box.even else -edge
        self._unit, self._ratio = grade.nodes_per_e_fold * step, np.minimum(grade.step * width / step, 1)
        self._bend = bulk / self._unit + _EASE
        edge_u = self._edge_z = np.zeros(len(h))
        if box.even:
            edge_u = edge / self._unit
            self._edge_z = edge_u - np.log(self._ratio)
            self._unit = edge / _spread(edge_u, self._bend)[0]  # so that the crowding falls exactly on the edge
        ends = (np.array([start, stop]) - self._origin) / self._unit
        past = self._bend + np.log(2 + np.maximum(np.abs(ends) - self._bend, 0))  # a u that spreads to beyond them
        ends = np.sign(ends) * np.minimum(np.abs(ends), past)
        self._first, self._last = self._edge_z + crowd(ends - edge_u, 1 / self._ratio)[0]
        if box.even:
            self._first = np.zeros(len(h))
        self.counts = np.maximum((self._last - self._first) * grade.nodes_per_e_fold, _FEWEST)

    def rule(self, rows: slice, intervals: int) -> tuple[Array, Array]:
        """Nodes and weights, a row an h. For an even box they cover m ≥ 0, and count it twice."""
        dz = (self._last - self._first)[rows, None] / intervals
        z = self._first[rows, None] + dz * np.arange(intervals + 1)
        edge, ratio, unit = self._edge_z[rows, None], self._ratio[rows, None], self._unit[rows, None]
        u, du = crowd(z - edge, ratio)
        if self._even:
            mirrored, slope = crowd(z + edge, ratio)
            u, du = u + mirrored - z, 2 * (du + slope - 1)
            du[:, 0] /= 2
        m, dm = _spread(u, self._bend[rows, None])
        return self._origin + unit * m, unit * dz * du * dm


def _spread(u: Array, bend: Array) -> tuple[Array, Array]:
    """A map that is u itself within ±bend and exponential beyond, and its slope."""
    right, left = np.exp(u - bend), np.exp(-u - bend)
    return u + right - left, 1 + right + left
