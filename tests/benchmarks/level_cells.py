"""The designs and kinds of data that levels.py sweeps."""

from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np
import pandas as pd

from hanomstats.samples.sample import Sample

ALPHA = 0.05
LIBERAL, FINE = 0.075, 0.06  # a level above the first needs a caution; one up to the second needs none

# Each draws values whose mean does not depend on sd. Counts and 0/1 data have one spread for a given mean.
SHAPES = {
    "normal": lambda sd, rng, size: sd * rng.standard_normal(size),
    "skewed": lambda sd, rng, size: sd * (rng.standard_exponential(size) - 1),
    "Likert": lambda sd, rng, size: np.clip(np.rint(0.9 * sd * rng.standard_normal(size)), -2, 2),
    "0/1": lambda sd, rng, size: 1.0 * (rng.random(size) < 0.3),
    "counts": lambda sd, rng, size: 1.0 * rng.poisson(3, size),
    "rare": lambda sd, rng, size: 1.0 * rng.poisson(0.3, size),
}
SCALABLE, SYMMETRIC = ("normal", "skewed", "Likert"), ("normal", "Likert")


@dataclass(frozen=True)
class Cell:
    shape: str
    n: tuple[int, ...]
    sd: tuple[int, ...]

    def __str__(self):
        def runs(values):
            return " + ".join(f"{values.count(value)} × {value}" for value in dict.fromkeys(values))

        return f"{self.shape}; n {runs(self.n)}; sd {runs(self.sd)}"

    @property
    def identical(self):
        return len(set(self.sd)) == 1

    def laws(self, varying):
        """A function ``(rng, size)`` for each group, given that its first ``varying(n)`` values are not all equal."""
        heads = np.broadcast_to(varying(np.array(self.n)), len(self.n))
        return [partial(draw, self.shape, sd, head) for sd, head in zip(self.sd, heads, strict=True)]

    def sample(self, varying, rng, replicates):
        parts = [law(rng, (n, replicates)) for law, n in zip(self.laws(varying), self.n, strict=True)]
        return Sample(pd.RangeIndex(len(self.n)), np.array(self.n), np.concatenate(parts).T)


def draw(shape, sd, head, rng, size):
    values = SHAPES[shape](sd, rng, size)
    first_stage = values.ndim == 2
    while head and first_stage and (flat := np.ptp(values[:head], axis=0) == 0).any():
        values[:, flat] = SHAPES[shape](sd, rng, (size[0], flat.sum()))
    return values


def cells():
    for shape, k, n in product(SHAPES, (2, 4, 10, 30), (4, 8, 20, 50)):
        even, uneven = (n,) * k, (n,) * (k // 2) + (3 * n,) * (k // 2)
        level, last_noisy = (1,) * k, (1,) * (k - 1) + (4,)
        designs = [(even, level), (uneven, level)]
        if shape in SCALABLE:
            designs += [(even, last_noisy), (uneven, last_noisy), (uneven, last_noisy[::-1])]
        yield from (Cell(shape, sizes, sd) for sizes, sd in designs if sum(sizes) <= 1500)
    # Sizes in between, which keep the rules honest off that grid.
    for shape, k, n in product(("normal", "skewed", "counts"), (3, 6, 16), (3, 5, 12, 30)):
        yield Cell(shape, (n,) * k, (1,) * k)
        if shape in SCALABLE:
            yield Cell(shape, (n,) + (2 * n,) * (k - 1), (2,) + (1,) * (k - 1))
    for k in (2, 4, 10):
        yield Cell("normal", (2,) * k, (1,) * k)
        for n, sd in product((2, 3), (1, 4)):
            yield Cell("normal", (n,) + (15,) * (k - 1), (sd,) + (1,) * (k - 1))
    for shape, k in product(("skewed", "rare"), (4, 10)):
        yield Cell(shape, (150,) * k, (1,) * k)
    yield Cell("normal", (50,) * 4, (1, 1, 1, 10))
    yield Cell("normal", (60, 10, 10), (5, 1, 1))
    yield from (Cell("normal", (100,) * k, (1,) * k) for k in (4, 10, 30))


# The values of each group that a procedure needs to vary. Its level is that among the data that it accepts.
def nothing(n):
    return 0


def whole_group(n):
    return n


def all_but_the_last(n):
    return n - 1


def common_initial_part(n):
    return n.min() - 1


# The cells in which a procedure's own null hypothesis holds.
def equal_means(cell):
    return True


def equal_means_and_quick(cell):
    """Leaves out thirty groups of tied values, where the Welch-type laws take many seconds a cell."""
    return len(cell.n) < 30 or cell.shape in ("normal", "skewed")


def equal_means_and_small(cell):
    """The bootstrap's reduced grid: at most 400 values, tied ones in at most ten groups, and no rare counts."""
    quick = cell.shape in ("normal", "skewed") or (len(cell.n) <= 10 and cell.shape != "rare")
    return quick and sum(cell.n) <= 400


def equal_centres(cell):
    """Medians, mean ranks and trimmed means are equal too."""
    return cell.identical or cell.shape in SYMMETRIC


def equal_variances(cell):
    return cell.identical
