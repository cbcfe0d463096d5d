"""The level of the bootstrap procedures for skewed data in groups of 10 or more. The aim is at most 0.065.

python tests/benchmarks/bootstrap_level.py [replicates]
"""

import sys

import numpy as np

import hanomstats as hs

AIM = 0.065
ERRORS = {"exponential": lambda rng, size: rng.standard_exponential(size) - 1, "cubic": hs.SkewKurtosis(2, 6)}
DESIGNS = {
    "10 × 2; sd 1, 4": ([10] * 2, [1, 4]),
    "10, 40; sd 1": ([10, 40], [1, 1]),
    "40, 10; sd 1, 3": ([40, 10], [1, 3]),
    "10 × 3; sd 1, 1, 10": ([10] * 3, [1, 1, 10]),
    "10 × 4; sd 1": ([10] * 4, [1] * 4),
    "10 × 4; sd 4, 1, 1, 1": ([10] * 4, [4, 1, 1, 1]),
    "40, 30, 20, 10; sd 1, 1, 1, 4": ([40, 30, 20, 10], [1, 1, 1, 4]),
    "30, 10 × 4; sd 1, 3 × 4": ([30] + [10] * 4, [1] + [3] * 4),
    "30 × 6; sd 1 to 3": ([30] * 6, np.linspace(1, 3, 6)),
    "10 × 12; sd 1 to 3": ([10] * 12, np.linspace(1, 3, 12)),
    "10 × 24; sd 1": ([10] * 24, [1] * 24),
}
PROCEDURES = {
    "Chart": hs.BootstrapANOM(),
    "Weighted centre": hs.BootstrapANOM(center="weighted"),
    "Control": hs.BootstrapMCC(),
    "Greater": hs.BootstrapMCC(alternative="greater"),
    "Less": hs.BootstrapMCC(alternative="less"),
}


def main(n_sim):
    print("| n; sd | " + " | ".join(PROCEDURES) + " |\n" + "|---" * (1 + len(PROCEDURES)) + "|")
    for name, (n, sd) in DESIGNS.items():
        rates = hs.simulate(PROCEDURES, n, list(sd), distribution=ERRORS, n_sim=n_sim, progress=False)
        levels = [rows.rejection_rate for _, rows in rates.groupby("procedure", sort=False)]
        cells = [", ".join(f"**{level:.3f}**" if level > AIM else f"{level:.3f}" for level in pair) for pair in levels]
        print("| " + " | ".join([name, *cells]) + " |", flush=True)
    print(f"\nEach cell: {', '.join(ERRORS)} errors. Standard error {np.sqrt(0.05 * 0.95 / n_sim):.4f}.")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 10_000)
