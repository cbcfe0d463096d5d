"""No slow designs: a fit with its summary against the papers' simulation, over 200 seeded designs.

    python tests/benchmarks/designs.py [PROCEDURE ...]

Caches are cleared before every call. Times are CPU time, so a second core counts against us.
Prints a Markdown table, and exits with 1 if a target is missed.
"""

import sys
import time
import warnings
from dataclasses import dataclass
from functools import partial

import numpy as np
from run import clear_caches, show, simulated_critical, simulated_deviations

import hanomstats as hs

DESIGNS = 200
MEDIAN_TARGET, SLOWEST_TARGET = 1, 10
PROCEDURES = (
    "SingleStageHANOM",
    "ModifiedSingleStageHANOM",
    "WelchANOM",
    "BehrensFisherANOM",
    "ANOM",
    "VarianceANOM",
    "SingleStageMCC",
    "ModifiedSingleStageMCC",
    "WelchMCC",
    "BehrensFisherMCC",
    "DunnettMCC",
    "LeveneANOM",
)


@dataclass(frozen=True)
class Design:
    n: np.ndarray
    sd: np.ndarray
    y: np.ndarray
    groups: np.ndarray


def log_uniform(rng, low, high, size=None):
    return np.exp(rng.uniform(np.log(low), np.log(high), size))


def draw_sizes(rng, k):
    """Anything from 3 to 500, all small, all equal, or tiny groups beside huge ones."""
    anything = log_uniform(rng, 3, 501, k).astype(int)
    tiny = rng.permutation(k) < rng.integers(1, k)
    extremes = np.where(tiny, rng.integers(3, 6, k), rng.integers(200, 501, k))
    return [anything, rng.integers(3, 11, k), np.full(k, anything[0]), extremes][rng.integers(4)]


def draw_sds(rng, k):
    """A ratio of up to 1,000: spread evenly, or with one, two or several groups far above the rest."""
    ratio = log_uniform(rng, 1, 1000) if rng.random() < 0.8 else 1000
    dominant = [0, 1, 2, rng.integers(2, k)][rng.integers(4)]
    if not dominant:
        return rng.permutation(np.r_[1, ratio, log_uniform(rng, 1, ratio, k - 2)])
    wobble = log_uniform(rng, 1, min(ratio, 2), k)
    return np.where(rng.permutation(k) < dominant, ratio / wobble, wobble)


def draw_design(seed):
    """Few groups are drawn more often than many: they are more common, and leave less time."""
    rng = np.random.default_rng(seed)
    k = int(log_uniform(rng, 3, 31))
    n, sd = draw_sizes(rng, k), draw_sds(rng, k)
    shifted = seed % 2
    means = shifted * rng.normal(0, log_uniform(rng, 1, 10) * np.sqrt(np.mean(sd**2 / n)), k)
    groups = np.repeat(np.arange(k), n)
    return Design(n, sd, rng.normal(means[groups], sd[groups]), groups)


def cpu_seconds(call):
    clear_caches()
    start = time.process_time()
    call()
    return time.process_time() - start


def fit_and_summarise(name, design):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", hs.HanomWarning)
        warnings.simplefilter("error", hs.AccuracyWarning)
        return str(getattr(hs, name)().fit(design.y, design.groups).summary())


def simulate(design):
    return simulated_critical(simulated_deviations(design.n))


def main(names):
    designs = [draw_design(seed) for seed in range(DESIGNS)]
    calls = [simulate, *(partial(fit_and_summarise, name) for name in names)]
    for call in calls:
        call(designs[0])  # imports are not what is measured
    baseline, *times = np.transpose([[cpu_seconds(partial(call, design)) for call in calls] for design in designs])
    print("| Procedure | Median time | Median ratio | Slowest ratio | Its seed | Met |\n|---|---|---|---|---|---|")
    missed = False
    for name, seconds in zip(names, times, strict=True):
        ratio = seconds / baseline
        met = np.median(ratio) <= MEDIAN_TARGET and ratio.max() <= SLOWEST_TARGET
        missed |= not met
        cells = f"`{name}`", show(np.median(seconds)), f"{np.median(ratio):.2f}", f"{ratio.max():.1f}", ratio.argmax()
        print("|", *(f"{cell} |" for cell in cells), "yes |" if met else "**no** |")
    print(f"\nThe simulation's median time is {show(np.median(baseline))}.", end=" ")
    print(f"Targets: a median ratio of at most {MEDIAN_TARGET}, and none above {SLOWEST_TARGET}.")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or PROCEDURES))
