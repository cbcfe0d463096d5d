"""The measured level and power in docs/which-method.md. Prints the table; takes a few minutes.

python tests/benchmarks/which_method.py
"""

from concurrent.futures import ProcessPoolExecutor
from itertools import groupby

import numpy as np

import hanomstats as hs

N_SIM = 20_000
CHARTS = {
    "Single-stage": hs.SingleStageHANOM(),
    "Modified": hs.ModifiedSingleStageHANOM(),
    "Two-stage": hs.TwoStageHANOM(delta=2),
    "Welch-type": hs.WelchANOM(),
    "Classical": hs.ANOM(),
    "Variances": hs.VarianceANOM(),
}
SKEWED = hs.SkewKurtosis(2, 6)
DESIGNS = {
    "Balanced, equal sd": ([10] * 4, [1] * 4, "normal"),
    "Balanced, one noisy group": ([10] * 4, [1, 1, 1, 4], "normal"),
    "Unbalanced, equal sd": ([5, 8, 10, 15], [1] * 4, "normal"),
    "Direct pairing": ([5, 8, 10, 15], [1, 1, 1, 4], "normal"),
    "Inverse pairing": ([15, 10, 8, 5], [1, 1, 1, 4], "normal"),
    "Tiny groups": ([3, 3, 5, 5], [1, 1, 1, 2], "normal"),
    "Many small groups": ([4] * 12, [1] * 11 + [2], "normal"),
    "Skewed, equal sd": ([10] * 4, [1] * 4, SKEWED),
    "Skewed, inverse pairing": ([15, 10, 8, 5], [1, 1, 1, 4], SKEWED),
    "Skewed, large groups": ([40] * 4, [1, 1, 1, 4], SKEWED),
}


def listed(values):
    runs = [(value, len(list(run))) for value, run in groupby(values)]
    return ", ".join(f"{value} × {count}" if count > 3 else ", ".join([str(value)] * count) for value, count in runs)


def main(executor):
    print("| Design | n | sd | " + " | ".join(CHARTS) + " |\n" + "|---" * (3 + len(CHARTS)) + "|")
    for name, (n, sd, distribution) in DESIGNS.items():
        means = [np.zeros(len(n)), 2 * np.eye(len(n))[0]]
        rates = hs.simulate(CHARTS, n, sd, means, distribution, n_sim=N_SIM, executor=executor, progress=False)
        cells = []
        for chart, rows in rates.groupby("procedure", sort=False):
            level, power = rows.rejection_rate
            text = f"**{level:.3f}**" if level > 0.065 else f"{level:.3f}"
            if chart == "Variances":  # it tests the sd, so its rate is a level only where they are equal
                cells.append(text if len(set(sd)) == 1 else f"power {level:.2f}")
            else:
                cells.append(f"{text} / {power:.2f}" + f" (N = {rows.nobs_total.mean():.0f})" * (chart == "Two-stage"))
        print("| " + " | ".join([name, listed(n), listed(sd), *cells]) + " |", flush=True)


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        main(pool)
