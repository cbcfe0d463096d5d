"""What a subcommand has to show, and writing it to the files that were asked for."""

import argparse
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

import hanomstats as hs

from ..shells.wording import Vocabulary

_SUFFIXES = {"table": (".csv", ".json"), "chart": (".png", ".svg", ".pdf"), "report": (".html", ".htm")}


@dataclass(frozen=True)
class Output:
    """Summaries and text to print; and for the files a report's parts, a table, a chart and the Python."""

    printed: Sequence[Any]
    parts: Sequence[Any] = ()
    table: pd.DataFrame | None = None
    draw: Callable[[], Any] = lambda: None
    code: str = ""
    reading: Sequence[str] = ()  # the lines that say what was read


def check_paths(args: argparse.Namespace) -> None:
    for kind, suffixes in _SUFFIXES.items():
        if (path := getattr(args, kind, None)) is None:
            continue
        if path.suffix.lower() not in suffixes:
            raise hs.OptionError(f"--{kind} {path} must end in {' or '.join(suffixes)}.")
        if not path.parent.is_dir():
            raise hs.OptionError(f"--{kind} {path}: the folder {path.parent} does not exist; create it first.")
        if "file" in args and path.exists() and path.samefile(args.file):
            raise hs.OptionError(f"--{kind} {path} would overwrite the data; choose another name.")


def write_files(args: argparse.Namespace, output: Output, words: Vocabulary, warnings: list[str]) -> None:
    if output.table is None:
        return
    figure = None
    if args.chart or args.report:
        import matplotlib

        matplotlib.use("agg")
        figure = output.draw()
    if args.chart:
        if figure is None:
            raise hs.OptionError("There is no chart of a plan; leave out --chart.")
        figure.savefig(args.chart, dpi=200)
    if args.table:
        as_csv = args.table.suffix.lower() == ".csv"
        text = hs.to_csv(output.table) if as_csv else hs.to_json(output.table)
        # Excel needs the byte-order mark to read anything but ASCII as UTF-8.
        args.table.write_text(text, "utf-8-sig" if as_csv and not text.isascii() else "utf-8")
    if args.report:
        title = f"hanomstats {args.command}" + (f": {Path(args.file).name}" if "file" in args else "")
        parts = [*output.reading, *map(words.part, output.parts), *filter(None, [figure])]
        page = hs.html_report(*parts, title=title, code=output.code, warnings=map(words.text, warnings))
        args.report.write_text(page, "utf-8")
