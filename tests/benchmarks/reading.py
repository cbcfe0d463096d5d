"""read_table against pandas.read_csv, which is told the separator and the decimal mark.

    python tests/benchmarks/reading.py [--without-pyarrow] [MB ...]

Each reading runs in a fresh process. Time is processor time, the least of ``RUNS``; memory is the rise in the
process's peak resident size, as Linux reports it. Prints a Markdown table, and exits with 1 if a target is missed.
"""

import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TARGET = 3
RUNS = 2
STYLES = {"commas": (",", "."), "semicolons, decimal commas": (";", ",")}
FOOT = "50.1,Mean\n\nMeasured in March by the night shift\n"
NO_ARROW = "--without-pyarrow"


def resident(field):
    return int(re.search(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())[1]) / 1000


def measure_here(reader, path, sep, decimal):
    if NO_ARROW in sys.argv:
        sys.modules["pyarrow"] = None
    import pandas as pd

    import hanomstats as hs

    read = hs.read_table if reader == "ours" else lambda path: pd.read_csv(path, sep=sep, decimal=decimal)
    before, times = resident("VmRSS"), []
    for run in range(RUNS):
        start = time.process_time()
        read(path)
        times.append(time.process_time() - start)
        if run == 0:
            peak = resident("VmHWM") - before
    print(min(times), peak)


def measure(*arguments):
    command = [sys.executable, __file__, "--measure", *map(str, arguments), *({NO_ARROW} & set(sys.argv))]
    return map(float, subprocess.run(command, check=True, capture_output=True, text=True).stdout.split())


def write(path, megabytes, sep, decimal, n_columns=None):
    """A long table of that size, or a wide one of 20 rows."""
    import numpy as np
    import pandas as pd

    rng, options = np.random.default_rng(0), {"sep": sep, "decimal": decimal, "index": False}
    if n_columns:
        pd.DataFrame(rng.normal(50, 5, (20, n_columns)).round(2)).add_prefix("g").to_csv(path, **options)
        return
    n = 200_000
    frame = pd.DataFrame({"y": rng.normal(50, 5, n).round(4), "g": rng.choice(["Control", "Low dose", "High"], n)})
    header, body = frame.to_csv(**options).split("\n", 1)
    size = int(megabytes * 1e6)
    path.write_text(f"{header}\n" + (body * (size // len(body) + 1))[:size].rpartition("\n")[0] + "\n")


def main():
    sizes = [float(word) for word in sys.argv[1:] if word != NO_ARROW] or [10, 90]
    cases = [(f"{size:g} MB, {name}", size, *style, None) for size in sizes for name, style in STYLES.items()]
    cases += [(f"{size:g} MB, a mean and a note at the foot", size, ",", ".", None) for size in sizes]
    cases += [(f"{n:,} columns", 0, ",", ".", n) for n in (5000, 20_000)]
    print("| File | Time | Over `read_csv` | Memory | Over `read_csv` |\n|---|---|---|---|---|")
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        for name, size, sep, decimal, n_columns in cases:
            write(path := Path(folder, "table.csv"), size, sep, decimal, n_columns)
            base_seconds, base_peak = measure("pandas", path, sep, decimal)  # without the foot, which would slow it
            if "foot" in name:
                with path.open("a") as file:
                    file.write(FOOT)
            seconds, peak = measure("ours", path, sep, decimal)
            slower, larger = seconds / base_seconds, peak / base_peak
            missed |= not n_columns and max(slower, larger) > TARGET
            print(f"| {name} | {seconds:.2f} s | {slower:.1f}× | {peak:.0f} MB | {larger:.1f}× |", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(measure_here(*sys.argv[2:6]) if "--measure" in sys.argv else main())
