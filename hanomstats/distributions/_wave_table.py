"""Transforms of a density over intervals far wider than its peak, read from a table of running integrals.

The table's panels grow geometrically from the peak until the fastest wave limits them. An integral is
the running integral up to a panel's start plus a weighted sum of that panel's nodes, so the transforms
of all groups, at every h and m, are one sparse product.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.polynomial import legendre, polynomial
from scipy import sparse

from .._options import Array
from ._box import Grade
from ._components import Component
from ._products import matmul
from ._stretch import crowd
from ._transforms import wave_blocks

_PEAK = 1.5  # scales from the peak at which the panels start to grow


@lru_cache(maxsize=2)
def _running_rule(nodes: int) -> tuple[Array, Array, Array]:
    """Gauss nodes and weights on [−1, 1], and the weights of the integral up to x, as polynomials in x."""
    x, weight = legendre.leggauss(nodes)
    return x, weight, polynomial.polyint(np.linalg.inv(polynomial.polyvander(x, nodes - 1)), lbnd=-1)


@dataclass(frozen=True)
class WaveTable:
    """∫ f(y) exp((i·turn·j + rate)·y) dy for each j below ``terms``, where f is a group's density."""

    law: Component
    scale: Array  # by group and row
    reach: Array  # by group and row: beyond it f is nil
    turn: Array  # by group, as is the next
    rate: Array
    terms: int
    grade: Grade

    def between(self, ends: Array, factor: Array) -> Iterator[Array]:
        """The integrals times ``factor``, a block of terms at a time, which keeps the table in cache.

        Both have axes group, row and node, and ``ends`` a last one of two.
        """
        growth, reach = self.grade.table_growth, self.reach[:, :, None, None]
        length = 2 * self.grade.table_phase / (self.turn * self.terms * growth)
        ratio = np.minimum(_PEAK * self.scale.min(axis=1) / length, 1)
        # Each end's place, counted in panels. One beyond reach moves outwards to a panel's start.
        within = np.minimum(np.maximum(ends, -reach), reach)
        place = crowd(within / length[:, None, None, None], 1 / ratio[:, None, None, None])[0] / growth
        cell = np.floor(place) + (ends >= reach)

        # The groups' panels, laid end to end.
        first = cell.min(axis=(1, 2, 3))
        number = (cell.max(axis=(1, 2, 3)) - first + 1).astype(int)
        owner, offset = np.repeat(np.arange(len(number)), number), np.cumsum(number) - number - first
        y, density = self._nodes(owner, np.arange(len(owner)) - offset[owner], length, ratio)

        panel = (cell + offset[:, None, None, None]).astype(np.int32)
        signed = factor[..., None] * [-1, 1]
        lookup = self._lookup(panel, 2 * (place - cell) - 1, signed, np.abs(ends) < reach, density)
        for integrals in self._read(lookup, self.turn[owner, None] * y, density, np.cumsum(number).tolist()):
            yield integrals.reshape(*factor.shape, -1)

    def _nodes(self, owner: Array, cell: Array, length: Array, ratio: Array) -> tuple[Array, Array]:
        """Each panel's nodes; and by panel, row and node, the damped density in the panel's own coordinate."""
        x, growth = _running_rule(self.grade.table_nodes)[0], self.grade.table_growth
        y, slope = crowd(growth * (cell[:, None] + (1 + x) / 2), ratio[owner, None])
        y *= length[owner, None]
        slope *= growth / 2 * length[owner, None] * np.exp(self.rate[owner, None] * y)
        scale = self.scale[owner, :, None]
        return y, self.law.take(owner).pdf(y[:, None] / scale) * (slope[:, None] / scale)

    def _read(self, lookup: sparse.csr_array, phase: Array, density: Array, stops: list[int]) -> Iterator[Array]:
        """Read a table of the waves at the nodes, and below them each row's running integrals."""
        (panels, rows, nodes), block = density.shape, self.grade.first_terms
        mass = density * _running_rule(nodes)[1]
        table = np.zeros((panels * (nodes + rows), block), complex)
        wave, running = table[: phase.size].reshape(panels, nodes, -1), table[phase.size :].reshape(panels, rows, -1)
        for _ in wave_blocks(phase, self.terms, wave):
            parts = matmul(mass, wave.view(float)).view(complex)
            for start, stop in pairwise([0, *stops]):
                np.add.accumulate(parts[start : stop - 1], out=running[start + 1 : stop])
            yield (lookup @ table.view(float)).view(complex)

    def _lookup(self, panel: Array, x: Array, factor: Array, partial: Array, density: Array) -> sparse.csr_array:
        """The matrix that reads the table at ``x`` in each ``panel``, and adds the two ends of each integral."""
        panels, rows, nodes = density.shape
        own = (panel * rows + np.arange(rows, dtype=np.int32)[:, None, None]).ravel()
        partial = partial.ravel()
        # An end takes its panel's running integral, and unless it is beyond reach, the panel's nodes too.
        stops = np.cumsum(1 + nodes * partial, dtype=np.int32)
        weights, columns = np.empty(stops[-1]), np.empty(stops[-1], np.int32)
        weights[stops - 1], columns[stops - 1] = factor.ravel(), panels * nodes + own
        on_nodes = np.ones(stops[-1], bool)
        on_nodes[stops - 1] = False
        powers = polynomial.polyvander(x.ravel()[partial], nodes) * factor.reshape(-1, 1)[partial]
        shares = matmul(powers, _running_rule(nodes)[2]) * density.reshape(-1, nodes).take(own[partial], axis=0)
        weights[on_nodes] = shares.ravel()
        columns[on_nodes] = (nodes * panel.reshape(-1, 1)[partial] + np.arange(nodes, dtype=np.int32)).ravel()
        pointers = np.concatenate([np.zeros(1, np.int32), stops[1::2]])
        return sparse.csr_array((weights, columns, pointers), shape=(panel.size // 2, panels * (nodes + rows)))
