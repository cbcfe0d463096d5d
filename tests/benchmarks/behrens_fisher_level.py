"""A random search for normal designs in which a Behrens–Fisher procedure's level passes 0.05.

python tests/benchmarks/behrens_fisher_level.py [designs]

The search draws each replicate's critical value, which is far quicker than integrating it. The highest levels are
screened again, and the winner is measured by `simulate` on fresh replicates, so that its figure is free of selection.
"""

import sys

import numpy as np
import pandas as pd

import hanomstats as hs

ALPHA = 0.05
DRAWS = 199  # of each law, for each set of variances
FIRST_SCREEN, SECOND_SCREEN = 400, 4000  # sets of variances
FINALISTS = 6
REPLICATES = 20_000
PROCEDURES = {
    "chart": hs.BehrensFisherANOM(),
    "chart, weighted centre": hs.BehrensFisherANOM(center="weighted"),
    "control, two-sided": hs.BehrensFisherMCC(),
    "control, one-sided": hs.BehrensFisherMCC(alternative="greater"),
}


def log_uniform(rng, low, high, size=None):
    return np.exp(rng.uniform(np.log(low), np.log(high), size))


def random_design(rng):
    """Sizes and sds are spread evenly over a random range, or else one group stands apart from the rest."""
    k = int(log_uniform(rng, 2, 31))
    n = log_uniform(rng, *np.sort(log_uniform(rng, 2, 500, 2)), k)
    if rng.random() < 0.3:
        n[rng.integers(k)] = log_uniform(rng, 2, 500)
    ratio = log_uniform(rng, 1, 1000)
    sd = log_uniform(rng, 1, ratio, k) if rng.random() < 0.5 else np.where(np.arange(k) == rng.integers(k), ratio, 1)
    return {"nobs": np.rint(n).astype(int).tolist(), "sd": np.round(sd, 1).tolist()}


def contrasts(n):
    """Each procedure's coefficients, and whether it is two-sided."""
    each = np.eye(len(n))
    families = [
        (each - 1 / len(n), True),
        (each - n / n.sum(), True),
        (each[1:] - each[0], True),
        (each[1:] - each[0], False),
    ]
    return dict(zip(PROCEDURES, families, strict=True))


def screened(design, sets, rng):
    """Given the observed variances, the share of true statistics that pass the upper 5% of Behrens–Fisher ones."""
    n = np.array(design["nobs"])
    true_se = design["sd"] / np.sqrt(n)
    seen_se = true_se * np.sqrt(rng.chisquare(n - 1, (sets, len(n))) / (n - 1))
    shape = len(n), sets, DRAWS
    errors = true_se[:, None, None] * rng.standard_normal(shape)
    fiducial = seen_se.T[..., None] * rng.standard_t(n[:, None, None] - 1, shape)
    levels = {}
    for name, (matrix, two_sided) in contrasts(n).items():
        se = np.sqrt(matrix**2 @ seen_se.T**2)[..., None]
        statistics = (np.tensordot(matrix, drawn, 1) / se for drawn in (errors, fiducial))
        true, reference = ((np.abs(t) if two_sided else t).max(axis=0) for t in statistics)
        levels[name] = np.mean(true > np.sort(reference)[:, -round(ALPHA * (DRAWS + 1)), None])
    return levels


def main(count):
    rng = np.random.default_rng(1)
    designs = [random_design(rng) for _ in range(count)]
    first = pd.DataFrame(screened(design, FIRST_SCREEN, rng) for design in designs)
    finalists = sorted({position for name in first for position in first[name].nlargest(FINALISTS).index})
    second = pd.DataFrame([screened(designs[position], SECOND_SCREEN, rng) for position in finalists], finalists)
    print(f"The highest level at alpha = {ALPHA} among {count} designs")
    for name, procedure in PROCEDURES.items():
        design = designs[second[name].idxmax()]
        row = hs.simulate(procedure, designs=[design], n_sim=REPLICATES, rng=rng, progress=False).iloc[0]
        found = f"{row.rejection_rate:.4f} (se {row.se:.4f}; screened at {second[name].max():.4f})"
        print(f"{name}: {found}; n {design['nobs']}; sd {design['sd']}", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 200)
