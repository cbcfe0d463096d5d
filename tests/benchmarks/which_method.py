"""The measured level and power in docs/which-method.md. Prints the tables; takes a few minutes.

python tests/benchmarks/which_method.py
"""

from itertools import groupby

import numpy as np

import hanomstats as hs

N_SIM = 5000
CHARTS = {
    "Single-stage": hs.SingleStageHANOM(),
    "Modified": hs.ModifiedSingleStageHANOM(),
    "Two-stage": hs.TwoStageHANOM(delta=2),
    "Welch-type": hs.WelchANOM(),
    "Behrens–Fisher": hs.BehrensFisherANOM(),
    "Bootstrap, normal": hs.BootstrapANOM(errors="normal"),
    "Bootstrap, residuals": hs.BootstrapANOM(),
    "Classical": hs.ANOM(),
    "Variances": hs.VarianceANOM(),
}
CONTROLS = {
    "Single-stage": hs.SingleStageMCC(),
    "Welch-type": hs.WelchMCC(),
    "Behrens–Fisher": hs.BehrensFisherMCC(),
    "Bootstrap, normal": hs.BootstrapMCC(errors="normal"),
    "Bootstrap, residuals": hs.BootstrapMCC(),
    "Dunnett": hs.DunnettMCC(),
}


def exponential(rng, size):
    return rng.standard_exponential(size) - 1


DESIGNS = {
    "Balanced, equal sd": ([10] * 4, [1] * 4, "normal"),
    "Balanced, one noisy group": ([10] * 4, [1, 1, 1, 4], "normal"),
    "Unbalanced, equal sd": ([5, 8, 10, 15], [1] * 4, "normal"),
    "Direct pairing": ([5, 8, 10, 15], [1, 1, 1, 4], "normal"),
    "Inverse pairing": ([15, 10, 8, 5], [1, 1, 1, 4], "normal"),
    "Tiny groups": ([3, 3, 5, 5], [1, 1, 1, 2], "normal"),
    "Many small groups": ([4] * 12, [1] * 11 + [2], "normal"),
    "Triplicates": ([3] * 6, [1] * 6, "normal"),
    "Skewed, equal sd": ([10] * 4, [1] * 4, exponential),
    "Skewed, inverse pairing": ([15, 10, 8, 5], [1, 1, 1, 4], exponential),
    "Skewed, large groups": ([40] * 4, [1, 1, 1, 4], exponential),
    "Skewed, many groups": ([10] * 12, np.linspace(1, 3, 12).tolist(), exponential),
}
CONTROL_DESIGNS = [
    "Balanced, one noisy group",
    "Inverse pairing",
    "Tiny groups",
    "Triplicates",
    "Skewed, inverse pairing",
]


def listed(values):
    if len(set(values)) > 4:
        return f"{values[0]:g} to {values[-1]:g}"
    runs = [(value, len(list(run))) for value, run in groupby(values)]
    return ", ".join(f"{value} × {count}" if count > 3 else ", ".join([str(value)] * count) for value, count in runs)


def table(procedures, designs, raised):
    print("| Design | n | sd | " + " | ".join(procedures) + " |\n" + "|---" * (3 + len(procedures)) + "|")
    for name in designs:
        n, sd, distribution = DESIGNS[name]
        means = [np.zeros(len(n)), 2 * np.eye(len(n))[raised]]
        rates = hs.simulate(procedures, n, sd, means, distribution, n_sim=N_SIM, progress=False)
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
    print(f"Level / power at alpha = 0.05, from {N_SIM:,} replicates. Skewed errors are exponential.")
    print("\nCharts; for power, the first mean is raised by 2.\n")
    table(CHARTS, DESIGNS, raised=0)
    print("\nTwo-sided comparisons with the first group; for power, the second mean is raised by 2.\n")
    table(CONTROLS, CONTROL_DESIGNS, raised=1)
