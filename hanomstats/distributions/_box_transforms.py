"""The product of the groups' truncated transforms for a box, at many values of h and m at once.

In units of h the limits and the frequencies are fixed, and only the densities narrow as h grows. So
one trigonometric matrix serves every h. Phases are counted from each group's upper limit.
"""

from collections.abc import Iterator

import numpy as np

from .._options import Array
from ._box import Box, Grade
from ._groups import Groups
from ._products import matmul, multiply_powers
from ._quadrature import GAUSS_X
from ._transforms import panel_rule, panels_needed, wave_blocks, waves
from ._wave_table import WaveTable

_MOST_PANELS = 3  # beyond this many Gauss panels, a wave table is the cheaper route
_GAUSS_BLOCK = 2**17  # transforms computed at once, to stay in cache
_TABLE_BLOCK = 2**19  # a table's fixed cost is higher
_NEAR = 1.5  # half-widths from an interval's middle; with the peak farther off, one Gauss panel resolves the density


class BoxTransforms:
    """The transforms at ``terms`` multiples of the box's lowest frequency."""

    def __init__(self, groups: Groups, box: Box, terms: int, grade: Grade) -> None:
        self._groups, self._box, self._terms, self._grade = groups, box, terms, grade
        self._turn, self._rate = 2 * np.pi / box.period * groups.weight, box.damping * groups.weight
        self._width = box.upper - box.lower
        self._rules: dict[tuple[bytes, int], tuple[Array, Array]] = {}

    def __call__(self, m: Array, h: Array) -> Array:
        """The product by row, node and term. ``m`` has a row of nodes for each ``h``."""
        groups, product = self._groups, np.ones((*m.shape, self._terms), complex)
        smooth = groups.smooth_width * self._grade.panel_stretch / h.max()
        panels = np.ceil(panels_needed(self._width / smooth, self._turn * self._terms * self._width))
        for number in range(1, _MOST_PANELS + 1):
            for index in _batches(panels == number, _GAUSS_BLOCK // product.size):
                multiply_powers(product, self._by_gauss(m, h, index, number), groups.count[index])
        for index in _batches(panels > _MOST_PANELS, _TABLE_BLOCK // product.size):
            self._multiply_by_table(product, m, h, index)
        return product

    def _gauss_rule(self, index: Array, panels: int) -> tuple[Array, Array]:
        """Each group's nodes, and their weights times the waves."""
        key = index.tobytes(), panels
        if key not in self._rules:
            half, turn = self._width[index, None] / (2 * panels), self._turn[index, None]
            middles = -half * np.arange(1, 2 * panels, 2)
            offset = (middles[:, :, None] + (half * GAUSS_X)[:, None]).reshape(len(index), -1)
            on_panel = panel_rule((turn * half).ravel(), self._terms)
            rule = waves(turn * middles, self._terms)[:, :, None] * on_panel[:, None]
            rule = rule.reshape(len(index), -1, self._terms).view(float)
            rule *= (half * np.exp(self._rate[index, None] * offset))[:, :, None]
            self._rules[key] = self._box.upper[index, None] + offset, rule
        return self._rules[key]

    def _by_gauss(self, m: Array, h: Array, index: Array, panels: int) -> Array:
        d, rule = self._gauss_rule(index, panels)
        steepness = (h / self._groups.scale[index, None])[:, :, None, None]
        density = self._groups.law.take(index).pdf(steepness * m[:, :, None] + steepness * d[:, None, None])
        density *= steepness
        return matmul(density, rule[:, None]).view(complex)

    def _multiply_by_table(self, product: Array, m: Array, h: Array, index: Array) -> None:
        groups, width = self._groups, self._width[index, None, None]
        top, reach = m + self._box.upper[index, None, None], groups.reach[index, None] / h
        gap = np.abs(top - width / 2) - width / 2  # from the peak to the interval
        near = gap <= (_NEAR - 1) * width / 2
        top *= near
        turn, rate = self._turn[index], self._rate[index]
        scale = groups.scale[index, None] / h
        table = WaveTable(groups.law.take(index), scale, reach, turn, rate, self._terms, self._grade)
        ends = np.stack([top - width * near, top], axis=-1)
        blocks = table.between(ends, near * np.exp(-rate[:, None, None] * top))
        # The table counts phases from the peaks, so its product is turned back to the upper limits.
        size, count = self._grade.first_terms, groups.count[index]
        phase = ((count * turn)[:, None, None] * top).sum(axis=0)
        turns = wave_blocks(-phase, self._terms, np.empty((*m.shape, size), complex))

        far = ~near & (gap < reach[:, :, None])
        some, nodes = np.flatnonzero(far.any(axis=(1, 2))), np.flatnonzero(far.any(axis=(0, 1)))
        if len(some):
            smooth = self._by_gauss(m[:, nodes], h, index[some], 1) * far[some][:, :, nodes, None]
        for first, factors, back in zip(range(0, self._terms, size), blocks, turns, strict=True):
            terms = slice(first, first + size)
            if len(some):
                factors[some[:, None], :, nodes] += smooth[..., terms].swapaxes(1, 2)
            turned = back.copy()
            multiply_powers(turned, factors, count)
            product[..., terms] *= turned


def _batches(chosen: Array, size: int) -> Iterator[Array]:
    index, size = np.flatnonzero(chosen), max(size, 1)
    return (index[start : start + size] for start in range(0, len(index), size))
