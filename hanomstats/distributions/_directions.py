"""The law of M = max(rows · u) for a uniform direction u, by replicated quasi-random points.

A normal vector is a chi radius times u, so this one law gives the tail at every point and every df.
Two estimates are blended. Directions over the whole sphere give the body. They seldom come close to a
row, which is what a small p-value needs; so the upper end comes from walking away from each row until
another is nearer, and is a known cap's area times the share of walks that got that far.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from scipy import special
from scipy.stats import qmc

from .._options import DEFAULT_SEED, Array

REPLICATES = 16
FEWEST_POINTS = 32

_LEVELS = 2**16  # values that a coordinate can take; a look-up is ten times faster than the normal quantile
_BLOCK_VALUES = 2**17  # coordinates handled at once, to stay in the cache
_ONE_THREAD = 2**18  # OpenBLAS gives a product of up to this many multiplications to one thread
_TILE_WIDTH = 128
_HANDOVER = 0.5  # the caps' total area at which the two estimates have equal weight
_WALK_SHARE = 2  # directions for each walk, at least


@lru_cache(maxsize=1)
def _normal_scores() -> Array:
    upper = special.ndtri((np.arange(_LEVELS // 2, _LEVELS) + 0.5) / _LEVELS)
    return np.concatenate([-upper[::-1], upper]).astype(np.float32)


class _NormalPoints:
    """A scrambled Sobol sequence as normal scores, with an independent digital shift for each replicate."""

    def __init__(self, dimension: int, seed: int) -> None:
        self._sobol = qmc.Sobol(dimension, seed=seed)
        shape = (dimension, REPLICATES, 1)
        self._shifts = np.random.default_rng([seed, dimension]).integers(_LEVELS, size=shape)
        self._block = max(2 ** int(np.log2(_BLOCK_VALUES / REPLICATES / dimension)), FEWEST_POINTS)

    def blocks(self, count: int) -> Iterator[Array]:
        """The next ``count`` points of each replicate, as columns with the replicates side by side."""
        for start in range(0, count, self._block):
            points = self._sobol.random(min(self._block, count - start))
            levels = (points.T * _LEVELS).astype(np.intp, order="C")
            yield _normal_scores().take(levels[:, None] ^ self._shifts, mode="wrap").reshape(len(levels), -1)


def _reach(rows: Array, points: Array, two_sided: bool) -> Array:
    """The largest product of a row with each point's direction, in tiles too small to be threaded."""
    dimension, count = points.shape
    tiles = points.reshape(dimension, -1, _TILE_WIDTH).swapaxes(0, 1)
    height = min(max(_ONE_THREAD // (dimension * _TILE_WIDTH), 1), len(rows))
    buffer = np.empty((height, count), np.float32)
    largest = np.full(count, -np.inf, np.float32)
    for start in range(0, len(rows), height):
        some = rows[start : start + height]
        products = buffer[: len(some)]
        np.matmul(some, tiles, out=products.reshape(len(some), -1, _TILE_WIDTH).swapaxes(0, 1))
        np.maximum(largest, products.max(axis=0), out=largest)
        if two_sided:
            np.maximum(largest, -products.min(axis=0), out=largest)
    return largest / np.sqrt(np.einsum("ij,ij->j", points, points))


class DirectionSample:
    """Histograms of M for unit ``rows`` of rank 3 or more, which ``extend`` makes more accurate.

    There are ``bins`` on each side of 0, even in the root of M. Without ``walks`` the upper end is rough.
    """

    def __init__(self, rows: Array, two_sided: bool, bins: int, walks: bool) -> None:
        self._rows, self._two_sided, self._bins = rows, two_sided, bins
        rank = rows.shape[1]
        self._directions = _NormalPoints(rank, DEFAULT_SEED)
        self._headings = _NormalPoints(rank - 1, DEFAULT_SEED + 1) if walks else None
        self._seen, self._stopped = np.zeros((2, REPLICATES, 2 * bins))
        self.count = self._walks = 0
        roots = np.linspace(-1, 1, 2 * bins + 1)
        middles = (roots[1:] + roots[:-1]) / 2
        self.values = middles * np.abs(middles)
        cap = special.betainc((rank - 1) / 2, (rank - 1) / 2, (1 - roots * np.abs(roots)) / 2)
        caps = (1 + two_sided) * len(rows) * cap
        self._rings = -np.diff(caps)
        self._walk_weight = (self.values > 0) / (1 + (caps[1:] / _HANDOVER) ** 2)

    def extend(self, count: int) -> None:
        """Go on to ``count`` directions in each replicate, a multiple of ``FEWEST_POINTS``."""
        rows = self._rows.astype(np.float32, order="C")
        for points in self._directions.blocks(count - self.count):
            self._tally(self._seen, _reach(rows, points, self._two_sided))
        self.count = count
        walks = max(2 ** int(np.log2(count / _WALK_SHARE / len(rows))), FEWEST_POINTS)
        if self._headings is not None and walks > self._walks:
            for row in self._rows:
                borders = self._borders(row)
                for points in self._headings.blocks(walks - self._walks):
                    cotangent = _reach(borders, points, two_sided=False)
                    self._tally(self._stopped, cotangent / np.sqrt(1 + cotangent**2))
            self._walks = walks

    def _borders(self, row: Array) -> Array:
        """Rows whose product with a heading from ``row`` is the cotangent of the angle to a rival's border."""
        rivals = np.vstack([self._rows, -self._rows]) if self._two_sided else self._rows
        steps = rivals - row
        gap = np.einsum("ij,ij->i", steps, steps) / 2  # 1 - correlation, without cancellation
        steps = steps[gap > 0] / gap[gap > 0, None]
        mirror = row.copy()  # reflects the row onto the first axis, leaving the others for the headings
        mirror[0] += 1 if row[0] > -0.9 else -1
        steps -= np.outer(np.einsum("ij,j->i", steps, mirror), 2 * mirror / (mirror @ mirror))
        return steps[:, 1:].astype(np.float32)

    def _tally(self, counts: Array, values: Array) -> None:
        roots = np.copysign(np.sqrt(np.abs(values)), values)
        index = np.clip(((roots + 1) * self._bins).astype(np.intp), 0, 2 * self._bins - 1).reshape(REPLICATES, -1)
        index += 2 * self._bins * np.arange(REPLICATES)[:, None]
        np.add.at(counts.reshape(-1), index.ravel(), 1.0)

    def masses(self) -> Array:
        """Each replicate's probabilities of ``values``."""
        if self._headings is None:
            return self._seen / self.count
        passed = (self._stopped.cumsum(axis=1) - self._stopped / 2) / (self._walks * len(self._rows))
        upper = self._walk_weight * self._rings * passed
        body = (1 - self._walk_weight) * self._seen
        return upper + body * (1 - upper.sum(axis=1, keepdims=True)) / body.sum(axis=1, keepdims=True)
