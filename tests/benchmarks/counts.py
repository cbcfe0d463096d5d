"""The exact charts for counts with all p-values and limits, with the library's caches cleared.

    python tests/benchmarks/counts.py

The ratio is to the normal chart of the same proportions.
Prints a Markdown table, and exits with 1 if a chart takes more than ``TARGET`` seconds of processor time.
"""

import sys
import time

import numpy as np
import pandas as pd
from run import clear_caches, show

from hanomstats import ProportionANOM, RateANOM

TARGET = 1.0
PROPORTION = 0.3  # common events give the widest laws, and so the most work


def seconds(call, *arguments):
    clear_caches()
    start = time.process_time()
    call(*arguments)
    return time.process_time() - start


def chart(kind, names, events, trials, method="exact"):
    table = pd.DataFrame(dict(zip(names, (events, trials), strict=True)))
    return kind.from_stats(table, method=method).fit().summary_frame()


def main():
    rng, missed = np.random.default_rng(0), False
    print("| Groups | Trials | Proportions | Rates | Normal chart | Ratio |", "|---" * 6 + "|", sep="\n")
    for k, size in ((12, 2_000_000), (1000, 500)):
        for trials in (np.full(k, size), rng.integers(size // 2, size * 3 // 2, k)):
            events = rng.binomial(trials, PROPORTION)
            proportions = seconds(chart, ProportionANOM, ("events", "trials"), events, trials)
            rates = seconds(
                chart, RateANOM, ("count", "exposure"), events, trials + rng.random(k) * (np.ptp(trials) > 0)
            )
            normal = seconds(chart, ProportionANOM, ("events", "trials"), events, trials, "normal")
            sizes = f"{size:,}" + " ± 50%" * bool(np.ptp(trials))
            times = " | ".join(map(show, (proportions, rates, normal)))
            print(f"| {k:,} | {sizes} | {times} | {proportions / normal:.2f} |")
            missed |= max(proportions, rates) > TARGET
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
