"""The subcommands. Each returns what there is to show, and adds to ``remarks`` what it has guessed."""

import argparse
from collections.abc import Callable

import pandas as pd

import hanomstats as hs

from ..samples.shape import shape_of
from ..shells.analysis import Data
from ..shells.catalogue import methods
from ..shells.columns import Columns, find, guess_columns, quoted, wide_columns
from ..shells.tables import FILE_OPTIONS, Table
from .arguments import given, given_settings
from .output import Output
from .power import power


def _question(frame: pd.DataFrame) -> str:
    shape = shape_of(frame)
    text = "Say which columns to use with --response and --group, or --wide for a column a group."
    if not shape.measured:
        text += " No column holds plain numbers; remove any units or % signs."
    elif shape.kind == "either" and shape.groupings:
        text = f"The table could be long, with codes for groups in {shape.groupings[0]!r}, or wide. {text}"
    elif frame.columns[0] not in (*shape.measured, *shape.groupings):
        text += " If each row is a group, give --rows."
    return f"{text} The columns are {quoted(frame.columns)}."


def _data(args: argparse.Namespace, remarks: list[str]) -> Data:
    table = Table.read(args.file, args.file, given(args, *FILE_OPTIONS))
    names = list(table.frame)

    def column(name: str) -> str:
        return find(name, names, "column")

    if args.wide is not None:
        if args.response or args.group:
            raise hs.OptionError("--wide takes each column as a group; leave out --response and --group.")
        return Data(table, Columns(wide=tuple(map(column, args.wide)) or wide_columns(table.frame)))
    columns = guess_columns(table.frame, args.response and column(args.response), list(map(column, args.group)))
    if columns is None:
        raise hs.OptionError(_question(table.frame))
    if columns.statistics:
        remarks.append("taking each row as a group's summaries.")
    elif columns.wide:
        remarks.append(f"taking each {'row' if args.rows else 'column'} as a group.")
    elif not args.group and table.frame[columns.factors[0]].dtype.kind in "iuf":
        remarks.append(f"taking the numbers in {columns.factors[0]!r} as group labels.")
    return Data(table, columns)


def _fit(args: argparse.Namespace, remarks: list[str]) -> Output:
    data, procedure = _data(args, remarks), methods(args.command)[args.procedure]
    options = given(args, "alpha") | given_settings(args, procedure.defaults, f"--method {procedure.key}")
    if "control" in options:
        options["control"] = find(args.control, data.labels(), "group")
    if args.plan and not procedure.is_two_stage:
        raise hs.OptionError(f"--plan does not go with --method {procedure.key}; see --help.")
    results, code = data.run(data.estimator_for(procedure), options, "plan" if args.plan else "fit")
    parts, draw = [results.summary()], getattr(results, "plot", lambda: None)
    return Output(parts, parts, results.summary_frame(), draw, f"{code}\nprint(results.summary())", data.lines)


def _tests(args: argparse.Namespace, remarks: list[str]) -> Output:
    options = given(args, "alpha", "n_sim", "rng")
    if args.tests:
        options["tests"] = "all" if args.tests == "all" else [key.strip() for key in args.tests.split(",")]
    data = _data(args, remarks)
    results, code = data.run(hs.RobustOnewayTests, options)
    parts, code = [results.summary()], f"{code}\nprint(results.summary())"
    frame, shown = results.summary_frame(), list(parts)
    if args.diagnostics:
        parts.append(results.diagnostics().summary())
        shown.append(parts[-1])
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
    return Output(
        shown,
        parts,
        frame,
        lambda: results.plot(kind=args.kind, method=args.pairwise or "games-howell"),
        code,
        data.lines,
    )


def _critical(args: argparse.Namespace, remarks: list[str]) -> Output:
    if (args.critical_rule if args.control else args.alternative) is not None:
        raise hs.OptionError("--alternative needs --control, and --critical-rule goes only without it.")
    function: Callable[..., float] = hs.mcc_critical_value if args.control else hs.hanom_critical_value
    return Output([f"{function(args.sizes, args.alpha, **given(args, 'method', 'critical_rule', 'alternative')):.7g}"])


def _app(args: argparse.Namespace, remarks: list[str]) -> Output:
    try:
        from ..app import run
    except ImportError as error:
        raise hs.HanomError(f'The web app needs {error.name}: install the extra with pip install ".[app]".') from None
    run(args.port, open_browser=not args.no_browser)
    return Output([])


COMMANDS = {"anom": _fit, "control": _fit, "tests": _tests, "power": power, "critical": _critical, "app": _app}
