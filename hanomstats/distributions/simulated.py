"""Null laws that have no quadrature, by seeded simulation in blocks of bounded memory."""

from collections.abc import Callable, Iterator

import numpy as np

from .._options import Array

DEFAULT_RUNS = 100_000
_BLOCK = 2**17  # draws at once


def block_sizes(runs: int, k: int) -> Iterator[int]:
    size = max(_BLOCK // k, 1)
    return (min(size, runs - start) for start in range(0, runs, size))


def monte_carlo_pvalue(exceeding: Array, runs: int) -> tuple[Array, Array]:
    """A p-value that counts the observed sample as a run, so is never 0, and its standard error."""
    p = (exceeding + 1) / (runs + 1)
    return p, np.sqrt(p * (1 - p) / runs)


def t_form_pvalues(
    forms: Callable[[Array], Array], observed: Array, df: Array, runs: int, seed: int
) -> tuple[Array, Array]:
    """P(forms(T) ≥ observed) for independent t variables T, with standard errors.

    ``forms`` maps draws, a row a run, to one column a statistic.
    """
    rng = np.random.default_rng(seed)
    exceeding = np.zeros(len(observed))
    for size in block_sizes(runs, len(df)):
        exceeding += (forms(rng.standard_t(df, (size, len(df)))) >= observed).sum(axis=0)
    return monte_carlo_pvalue(exceeding, runs)
