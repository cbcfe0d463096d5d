"""The ``hanomstats`` command: a thin shell over the public interface."""

import argparse
import io
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

import hanomstats as hs

from ..shells.analysis import Data
from ..shells.catalogue import CHARTS, CONTROLS
from ..shells.columns import Columns, candidates, find, guess_columns
from ..shells.power import POWER, power_curve, solve_power
from ..shells.tables import FILE_OPTIONS, Table
from ..shells.wording import collected_warnings, reworded
from .arguments import FLAGS, build_parser

_KINDS = {"table": (".csv", ".json"), "chart": (".png", ".svg", ".pdf"), "report": (".html", ".htm")}


def _given(args: argparse.Namespace, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(args, name, None)) is not None}


def _check_outputs(args: argparse.Namespace) -> None:
    for kind, path in _given(args, *_KINDS).items():
        if path.suffix.lower() not in _KINDS[kind]:
            raise hs.OptionError(f"--{kind} {path} must end in {' or '.join(_KINDS[kind])}.")
        if not path.parent.is_dir():
            raise hs.OptionError(f"--{kind} {path}: the folder {path.parent} does not exist; create it first.")
        if "file" in args and path.exists() and path.samefile(args.file):
            raise hs.OptionError(f"--{kind} {path} would overwrite the data; choose another name.")


def _data(args: argparse.Namespace) -> Data:
    table = Table.read(args.file, args.file, _given(args, *FILE_OPTIONS))
    names = list(table.frame)

    def column(name: str) -> str:
        return find(name, names, "column")

    if args.wide is not None:
        if args.response or args.group:
            raise hs.OptionError("--wide takes each column as a group; leave out --response and --group.")
        return Data(table, Columns(wide=tuple(map(column, args.wide or names))))
    columns = guess_columns(table.frame, args.response and column(args.response), list(map(column, args.group)))
    if columns is None:
        raise hs.OptionError(
            f"Say which columns to use with --response and --group, or --wide for a column a group. "
            f"The columns are {', '.join(map(repr, names))}."
            + " None holds plain numbers; remove any units or % signs."
            * (not candidates(table.frame)[0])
        )
    if columns.wide:
        print("hanomstats: taking each column as a group.", file=sys.stderr)
    elif not args.group and table.frame[columns.factors[0]].dtype.kind in "iuf":
        print(f"hanomstats: taking the numbers in {columns.factors[0]!r} as group labels.", file=sys.stderr)
    return Data(table, columns)


def _write(
    args: argparse.Namespace,
    parts: list[Any],
    frame: pd.DataFrame,
    draw: Callable[[], Any],
    code: str,
    notes: list[str],
) -> None:
    figure = None
    if args.chart or args.report:
        import matplotlib

        matplotlib.use("agg")
        figure = draw()
    if args.chart:
        if figure is None:
            raise hs.OptionError("There is no chart of a plan; leave out --chart.")
        figure.savefig(args.chart, dpi=200)
    if args.table:
        as_csv = args.table.suffix.lower() == ".csv"
        text = hs.to_csv(frame) if as_csv else hs.to_json(frame)
        # Excel needs the byte-order mark to read anything but ASCII as UTF-8.
        args.table.write_text(text, "utf-8-sig" if as_csv and not text.isascii() else "utf-8")
    if args.report:
        title = f"hanomstats {args.command}" + (f": {Path(args.file).name}" if "file" in args else "")
        page = hs.html_report(*parts, *filter(None, [figure]), title=title, code=code, warnings=notes)
        args.report.write_text(page, "utf-8")


def _fit(args: argparse.Namespace, notes: list[str]) -> None:
    data = _data(args)
    estimator = (CHARTS if args.command == "anom" else CONTROLS)[args.method]
    options = _given(args, *(name for name in FLAGS if name not in FILE_OPTIONS))
    if "control" in options:
        options["control"] = find(args.control, data.labels(), "group")
    known = getattr(hs, estimator)().get_params()
    unfit = [FLAGS[name] for name in options if name not in known]
    if unfit := unfit + ["--plan"] * (args.plan and "n0" not in known):
        raise hs.OptionError(f"{unfit[0]} does not go with --method {args.method}; see --help.")
    results, code = data.run(estimator, options, "plan" if args.plan else "fit")
    print(summary := results.summary())
    draw = getattr(results, "plot", lambda: None)
    _write(args, [summary], results.summary_frame(), draw, f"{code}\nprint(results.summary())", notes)


def _tests(args: argparse.Namespace, notes: list[str]) -> None:
    options = _given(args, "alpha", "n_sim", "rng")
    if args.tests:
        options["tests"] = "all" if args.tests == "all" else [key.strip() for key in args.tests.split(",")]
    results, code = _data(args).run("RobustOnewayTests", options)
    parts, code = [results.summary()], f"{code}\nprint(results.summary())"
    frame, shown = results.summary_frame(), [str(parts[0])]
    if args.diagnostics:
        parts.append(results.diagnostics())
        shown.append(str(parts[-1]))
        code += "\nprint(results.diagnostics())"
    if args.pairwise:
        frame, letters = results.pairwise(args.pairwise), results.letters(args.pairwise).to_frame()
        parts += [frame, letters]
        bounded = frame.assign(pvalue=["<1e-08" if p <= 1e-8 else f"{p:.3g}" for p in frame["pvalue"]])
        pairs = bounded.to_string(index=False, na_rep="", float_format="{:.5g}".format)
        shown += [
            f"Pairs ({args.pairwise}); differences are group2 less group1\n{pairs}",
            f"Groups that share no letter differ\n{letters.to_string()}",
        ]
        code += f"\nprint(results.pairwise({args.pairwise!r}))"
    print("\n\n".join(shown))
    _write(
        args, parts, frame, lambda: results.plot(kind=args.kind, method=args.pairwise or "games-howell"), code, notes
    )


def _power(args: argparse.Namespace, notes: list[str]) -> None:
    options = _given(args, "critical_rule", "alternative", "kind")
    allowed = {"HANOMPower": ["critical_rule"], "MCCPower": ["alternative", "kind"]}.get(POWER[args.method][0], [])
    if unfit := [name for name in options if name not in allowed]:
        raise hs.OptionError(f"--{unfit[0].replace('_', '-')} does not go with --method {args.method}; see --help.")
    nobs = args.nobs[0] if args.nobs and len(args.nobs) == 1 else args.nobs
    given = {
        "k_groups": args.k_groups,
        "alpha": args.alpha,
        "effect_size": args.effect_size,
        "nobs": nobs,
        "power": args.power,
    }
    if [args.effect_size, nobs, args.power].count(None) != 1 or (args.k_groups is None and not isinstance(nobs, list)):
        raise hs.OptionError("Give --groups and exactly two of --effect-size, --nobs and --power.")
    solver, row, code = solve_power(args.method, options, given)
    print(row.to_string(index=False, float_format="{:.6g}".format))
    drawn = args.chart or not isinstance(nobs, list)  # unequal sizes have no curve, and a report can do without
    _write(args, [row], row, lambda: power_curve(solver, row) if drawn else None, code, notes)


def _critical(args: argparse.Namespace, notes: list[str]) -> None:
    if (args.critical_rule if args.control else args.alternative) is not None:
        raise hs.OptionError("--alternative needs --control, and --critical-rule goes only without it.")
    function: Callable[..., float] = hs.mcc_critical_value if args.control else hs.hanom_critical_value
    print(f"{function(args.sizes, args.alpha, **_given(args, 'method', 'critical_rule', 'alternative')):.7g}")


def _app(args: argparse.Namespace, notes: list[str]) -> None:
    try:
        from ..app import run
    except ImportError as error:
        raise hs.HanomError(f'The web app needs {error.name}: install the extra with pip install ".[app]".') from None
    run(args.port, open_browser=not args.no_browser)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status: 0, or 2 for a mistake in its input."""
    parser = build_parser()
    args = parser.parse_args(argv)
    if args.command is None:
        parser.print_help()
        return 0
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    commands = {"anom": _fit, "control": _fit, "tests": _tests, "power": _power, "critical": _critical, "app": _app}

    flags = FLAGS | {"tests": "--tests", "method": "--pairwise"}

    def say(kind: str, message: str) -> None:
        print(f"hanomstats: {kind}: {' '.join(reworded(message, flags).split())}", file=sys.stderr)

    try:
        with collected_warnings() as notes:
            _check_outputs(args)
            commands[args.command](args, notes)
    except hs.HanomError as error:
        say("error", " ".join([str(error), *(f"(Also: {note})" for note in notes)]))
        return 2
    except BrokenPipeError:
        return 1
    except OSError as error:
        say("error", f"{error.filename}: {error.strerror}." if error.filename else str(error))
        return 2
    except KeyboardInterrupt:
        return 130
    for note in notes:
        say("warning", note)
    return 0
