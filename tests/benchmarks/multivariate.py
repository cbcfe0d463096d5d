"""The general multivariate t against SciPy's, as ratios measured in one run with the library's caches cleared.

    python tests/benchmarks/multivariate.py

We fit `MultipleContrasts` for the pairs and `WelchANOM` for the chart, with every p-value and interval. SciPy gives the
p-values alone, one call each. With a singular correlation it is wrong by as much as 0.5, so it gets ``RIDGE`` added to
the diagonal. Its ``maxpts`` doubles until its p-values are within ``ACCURACY`` of ours, or until it is ``ENOUGH``
times slower, when the ratio is a lower bound.
Prints a Markdown table, and exits with 1 if a target is missed.
"""

import sys
import time
import warnings
from itertools import combinations

import numpy as np
import pandas as pd
from run import clear_caches, show
from scipy import stats

import hanomstats as hs

TARGET = 10
ACCURACY = 1e-4  # ours, short of which a fit warns
ENOUGH = 40
RIDGE = 1e-8


def pairs(k):
    return np.array([np.eye(k)[j] - np.eye(k)[i] for i, j in combinations(range(k), 2)])


def summaries(k):
    """Seeded groups with unequal sizes and variances."""
    rng = np.random.default_rng(0)
    n, sd = rng.integers(6, 20, k), rng.uniform(1, 3, k)
    return pd.DataFrame({"n": n, "mean": rng.normal(0, 2 * sd / np.sqrt(n)), "sd": sd})


def welch_family(contrasts, table):
    """Loadings, t statistics and Satterthwaite df."""
    n, mean, sd = table.to_numpy().T
    se = sd / np.sqrt(n)
    loadings = contrasts * se
    variance = (loadings**2).sum(axis=1)
    t = np.abs(contrasts @ mean) / np.sqrt(variance)
    return loadings, t, variance**2 / (loadings**4 / (n - 1)).sum(axis=1)


def timed(call, *arguments):
    clear_caches()
    start = time.process_time()
    result = call(*arguments)
    return time.process_time() - start, result


def fit_pairs(table):
    results = hs.MultipleContrasts.from_stats(table).fit()
    return results.pvalues.to_numpy(), results.conf_int()


def fit_interaction(table):
    cells = table.set_axis(pd.MultiIndex.from_product([range(3), range(4)], names=["A", "B"]))
    results = hs.WelchANOM.from_stats(cells).fit().interactions["A:B"]
    return results.pvalues.to_numpy(), results.conf_int()


def scipys(loadings, t, df, maxpts):
    rows = loadings / np.linalg.norm(loadings, axis=1, keepdims=True)
    shape = rows @ rows.T + RIDGE * np.eye(len(rows))
    ones, p = np.ones(len(rows)), []
    for seed, (point, nu) in enumerate(zip(t, df, strict=True)):
        law = stats.multivariate_t(shape=shape, df=nu, allow_singular=True, seed=seed)
        p.append(1 - law.cdf(point * ones, lower_limit=-point * ones, maxpts=maxpts))
    return np.array(p)


def compare(name, contrasts, ours):
    table = summaries(contrasts.shape[1])
    family = welch_family(contrasts, table)
    p, _ = ours(table)
    our_time = np.median([timed(ours, table)[0] for _ in range(3)])
    maxpts = 16_000
    while True:
        their_time, their_p = timed(scipys, *family, maxpts)
        gap, ratio = np.abs(their_p - p).max(), their_time / our_time
        if gap <= ACCURACY or ratio >= ENOUGH:
            break
        maxpts *= 2
    cells = [
        name,
        show(our_time),
        f"{show(their_time)}, error {gap:.1e} at maxpts {maxpts:,}",
        f"{'over ' * bool(gap > ACCURACY)}{ratio:.0f}× faster",
        f"≥ {TARGET}",
        "yes" if ratio >= TARGET else "**no**",
    ]
    print("| " + " | ".join(cells) + " |", flush=True)
    return ratio >= TARGET


def main():
    warnings.simplefilter("error", hs.AccuracyWarning)
    print("| Task | hanomstats | SciPy | Ratio | Target | Met |\n|---|---|---|---|---|---|")
    interaction = np.kron(np.eye(3) - 1 / 3, np.eye(4) - 1 / 4)
    met = [
        compare("45 pairs of 10 groups", pairs(10), fit_pairs),
        compare("3 × 4 interaction chart", interaction, fit_interaction),
    ]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
