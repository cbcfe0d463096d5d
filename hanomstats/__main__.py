"""``python -m hanomstats``: the command line or, with no arguments, the rebar example."""

import sys

import hanomstats as hs

from .cli import main


def example() -> int:
    import matplotlib

    matplotlib.use("agg")
    results = hs.HANOM.from_formula("strength ~ brand", hs.datasets.load("rebar")).fit()
    print(results.summary())
    try:
        results.plot().savefig("hanom_rebar.png", dpi=150)
    except OSError as error:
        print(f"hanomstats: error: cannot save hanom_rebar.png here: {error.strerror}.", file=sys.stderr)
        return 2
    print("\nSaved the chart as hanom_rebar.png. For your own data: python -m hanomstats --help")
    return 0


if __name__ == "__main__":
    sys.exit(main() if sys.argv[1:] else example())
