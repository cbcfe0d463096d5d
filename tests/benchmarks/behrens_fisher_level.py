"""A random search for normal designs in which a Behrens–Fisher procedure's level passes 0.05.

python tests/benchmarks/behrens_fisher_level.py [designs]

The highest levels are measured twice more on fresh replicates, so that the last figures are free of selection.
"""

import sys

import numpy as np

import hanomstats as hs

ALPHA = 0.05
STAGES = ((6, 1000), (1, 8000), (1, 60_000))  # designs kept after a stage for each procedure, and its replicates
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


def search(procedure, designs, rng):
    for kept, n_sim in STAGES:
        rates = hs.simulate(procedure, designs=designs, n_sim=n_sim, rng=rng, progress=False)
        best = rates.nlargest(kept, "rejection_rate")
        designs = [designs[position] for position in best.index]
    return {"level": best.rejection_rate.iloc[0], "se": best.se.iloc[0], **designs[0]}


def main(count):
    rng = np.random.default_rng(1)
    print(f"The highest level at alpha = {ALPHA} among {count} designs for each procedure")
    for name, procedure in PROCEDURES.items():
        found = search(procedure, [random_design(rng) for _ in range(count)], rng)
        print("{}: {level:.4f} (se {se:.4f}); n {nobs}; sd {sd}".format(name, **found), flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100)
