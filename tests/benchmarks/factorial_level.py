"""The measured level and power for two crossed factors. Prints two tables; takes about ten minutes.

python tests/benchmarks/factorial_level.py
"""

import numpy as np

import hanomstats as hs

LEVEL_RUNS, POWER_RUNS, TOO_HIGH = 5000, 1000, 0.075
MANY_CELLS, FEWER = 20, 5  # the interaction chart of so many cells is slow, and gets that many times fewer runs
SHIFT = 2  # added to the first cell, in units of the smallest sd
PROCEDURES = {"welch": hs.WelchANOM(), "classical": hs.ANOM(), "single": hs.TwoWayHANOM()}
COLUMNS = {
    "Welch–James": ("welch", "welch-james"),
    "ATS": ("welch", "ats"),
    "Welch-type chart": ("welch", "chart"),
    "Classical F": ("classical", "f"),
    "Classical chart": ("classical", "chart"),
    "Single-stage ANOVA": ("single", "anova"),
    "Single-stage chart": ("single", "chart"),
}
SKEWED = hs.SkewKurtosis(2, 6)
UNEQUAL, RISING = np.repeat([12, 8, 5], 4), np.repeat([1, 2, 4], 4)
NOISY = [1] * 11 + [4]
DESIGNS = {
    "3 × 4, n = 3, equal sd": ((3, 4), 3, 1, "normal"),
    "3 × 4, n = 3, one cell with sd 4": ((3, 4), 3, NOISY, "normal"),
    "3 × 4, n = 5, equal sd": ((3, 4), 5, 1, "normal"),
    "3 × 4, n = 10, equal sd": ((3, 4), 10, 1, "normal"),
    "3 × 4, n = 10, one cell with sd 4": ((3, 4), 10, NOISY, "normal"),
    "3 × 4, rows of n = 12, 8, 5 with sd 1, 2, 4": ((3, 4), UNEQUAL, RISING, "normal"),
    "3 × 4, n = 10, one cell of 3 with sd 4": ((3, 4), [10] * 11 + [3], NOISY, "normal"),
    "3 × 4, n = 10, one cell of 4 with sd 4": ((3, 4), [10] * 11 + [4], NOISY, "normal"),
    "2 × 2, n = 10, one cell of 3 with sd 4": ((2, 2), [10, 10, 10, 3], [1, 1, 1, 4], "normal"),
    "5 × 6, n = 3, equal sd": ((5, 6), 3, 1, "normal"),
    "5 × 6, n = 5, equal sd": ((5, 6), 5, 1, "normal"),
    "3 × 4, n = 10, equal sd, skewed": ((3, 4), 10, 1, SKEWED),
    "3 × 4, rows of n = 12, 8, 5 with sd 1, 2, 4, skewed": ((3, 4), UNEQUAL, RISING, SKEWED),
}


def rates(design, shift, n_sim):
    (rows, columns), n, sd, distribution = design
    means, factors = shift * np.eye(rows * columns)[0], {"A": rows, "B": columns}
    n_sim //= FEWER if rows * columns > MANY_CELLS else 1
    found = hs.simulate(PROCEDURES, n, sd, means, distribution, n_sim=n_sim, factors=factors, progress=False)
    return found.set_index(["procedure", "test", "effect"]).rejection_rate.sort_index()


def level_text(level):
    return "–" if level is None else f"**{level:.3f}**" if level > TOO_HIGH else f"{level:.3f}"


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def main():
    print(f"The 5 × 6 designs have 1/{FEWER} of the runs. Levels above {TOO_HIGH} are bold.\n")
    print(f"Level at α = 0.05, {LEVEL_RUNS:,} runs: the interaction / the higher of the two main effects.\n")
    row("Design", *COLUMNS, "Welch-type chart of all cells")
    print("|---" * (len(COLUMNS) + 2) + "|")
    for name, design in DESIGNS.items():
        found = rates(design, 0, LEVEL_RUNS)
        levels = (found[column] for column in COLUMNS.values())
        texts = [f"{level_text(level.get('A:B'))} / {level_text(max(level['A'], level['B']))}" for level in levels]
        row(name, *texts, level_text(found["welch", "chart", "cells"]))

    print(f"\nPower with {SHIFT} added to one cell of sd 1, {POWER_RUNS:,} runs: the interaction / the first factor.\n")
    row("Design", *COLUMNS)
    print("|---" * (len(COLUMNS) + 1) + "|")
    for name, design in DESIGNS.items():
        found = rates(design, SHIFT, POWER_RUNS)
        powers = (found[column] for column in COLUMNS.values())
        row(name, *(f"{format(p['A:B'], '.2f') if 'A:B' in p else '–'} / {p['A']:.2f}" for p in powers))


if __name__ == "__main__":
    main()
