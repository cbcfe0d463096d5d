"""Slow, plain computations that share nothing with the library's quadrature."""

from itertools import combinations

import numpy as np
from scipy import special, stats

_X, _W = np.polynomial.legendre.leggauss(16)


def _rule(kinks, peaks, width, reach):
    ladder = width * 2.0 ** np.arange(-1, np.log2(reach / width) + 1)
    cuts = np.concatenate([kinks, *[np.r_[p - ladder, p + ladder] for p in peaks]])
    cuts = np.unique(cuts)
    half = np.diff(cuts)[:, None] / 2
    return (cuts[:-1, None] + half * (1 + _X)).ravel(), (half * _W).ravel()


def three_group_inside(df, scale, lower, upper, weight=(1, 1, 1)):
    """P(lower ≤ Y − centre ≤ upper) for three groups, as a double integral in real space."""
    df, scale, lower, upper = (np.asarray(v, float) for v in (df, scale, lower, upper))
    df = np.minimum(df, 1e13)
    w = np.asarray(weight, float) / np.sum(weight)
    # With u = Y1 − Y0 and v = Y2 − Y0, deviation i is p_i u + q_i v: a polygon in (u, v).
    p, q = np.array([0, 1, 0]) - w[1], np.array([0, 0, 1]) - w[2]
    lines = [(-p[i] / q[i], edge[i] / q[i]) for i in range(3) for edge in (lower, upper)]
    corners = [(b[1] - a[1]) / (a[0] - b[0]) for a, b in combinations(lines, 2) if abs(a[0] - b[0]) > 1e-12]
    crossings = [-c / s for s, c in lines] + [c / (1 - s) for s, c in lines if abs(1 - s) > 1e-12]
    u, du = _rule(corners, [0, *crossings], scale.min() / 2, 2 * np.abs(corners).max())
    ends = np.sort([(lower - np.outer(u, p)) / q, (upper - np.outer(u, p)) / q], axis=0)
    low, high = ends[0].max(axis=1), ends[1].min(axis=1)
    total = 0.0
    reach = max(min(stats.t.isf(1e-13, df[0]) * scale[0], 1e5 * np.abs(corners).max()), 10)
    for ui, dui, lo, hi in zip(u, du, low, high, strict=True):
        if lo < hi:
            y, dy = _rule([], [0, -ui, -lo, -hi], scale.min(), reach)
            mass = special.stdtr(df[2], (y + hi) / scale[2]) - special.stdtr(df[2], (y + lo) / scale[2])
            total += dui * dy @ (_pdf(y, df[0], scale[0]) * _pdf(y + ui, df[1], scale[1]) * mass)
    return total


def _pdf(y, df, scale):
    height = special.poch(df / 2, 0.5) / np.sqrt(np.pi * df) / scale
    return height * np.exp(-(df + 1) / 2 * np.log1p((y / scale) ** 2 / df))


def simulated_deviations(df, scale, runs, seed=0, shift=0.0, n_averaged=1):
    """Standardised deviations from the mean, one row a run."""
    df = np.minimum(np.asarray(df, float), 1e12)
    t = np.random.default_rng(seed).standard_t(df, (n_averaged, runs, len(df))).mean(axis=0)
    y = t * scale + shift
    return (y - y.mean(axis=1, keepdims=True)) / scale


def within_simulation_error(rate, expected, runs, sigmas=4):
    return abs(rate - expected) <= sigmas * np.sqrt(expected * (1 - expected) / runs)


def example(estimator, name, **options):
    """Fit a bundled data set, whose first column is the response."""
    import hanomstats as hs

    data = hs.datasets.load(name)
    if name.endswith("_summary"):
        return estimator.from_stats(data, **options).fit()
    response, *factors = data.columns
    return estimator.from_formula(f"{response} ~ {' * '.join(factors)}", data, **options).fit()


def normal_groups(n, sd=1.0, means=0.0, seed=0):
    rng = np.random.default_rng(seed)
    return {f"g{i}": rng.normal(*row[1:], int(row[0])) for i, row in enumerate(np.broadcast(n, means, sd))}
