"""The command line's arguments and help."""

import argparse
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NoReturn

import hanomstats as hs

from ..shells.catalogue import Procedure, methods, settings_of, takers
from ..shells.power import POWER
from ..shells.settings import SETTINGS, Setting

_EXAMPLES = {
    "anom": [
        "bars.csv --response strength --group brand",
        "bars.xlsx --method welch --chart bars.png --report bars.html",
        "lens.csv --response adhesion --group catalyst --group ph",
        "first.csv --method two-stage --delta 1.5 --power 0.9 --plan",
    ],
    "control": [
        "doses.csv --response count --group dose --control Vehicle",
        "doses.csv --method welch --alternative greater",
    ],
    "tests": [
        "bars.csv --response strength --group brand",
        "bars.csv --tests all --pairwise games-howell --table pairs.csv",
    ],
    "power": ["--groups 5 --effect-size 1 --power 0.9", "--method control --nobs 20 10 10 --effect-size 1.5"],
    "critical": ["7 8 7 9", "7 5 5 5 5 --control --alternative greater"],
    "app": ["--port 8080"],
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"hanomstats: error: {message} (see {self.prog} --help)\n")


def _examples(lines: list[str]) -> dict[str, Any]:
    epilog = "examples:\n" + "\n".join(f"  hanomstats {line}" for line in lines)
    return {"epilog": epilog, "formatter_class": argparse.RawDescriptionHelpFormatter}


def _add_outputs(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("output").add_argument
    add("--table", type=Path, metavar="FILE", help="write the table: .csv or .json")
    add("--chart", type=Path, metavar="FILE", help="write the chart: .png, .svg or .pdf")
    add("--report", type=Path, metavar="FILE", help="write one self-contained .html page")


def _add_data(command: argparse.ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE", help="CSV, TSV or xlsx, long or wide")
    command.add_argument("--alpha", type=float, help="significance level (default 0.05)")
    add = command.add_argument_group(
        "columns (any letter case; guessed where only one choice makes sense)"
    ).add_argument
    add("--response", metavar="COLUMN", help="the measurements")
    add("--group", action="append", default=[], metavar="COLUMN", help="the groups; give it twice for two factors")
    add("--wide", nargs="*", metavar="COLUMN", help="take these columns, or all, as one group each")
    add = command.add_argument_group("reading the file (detected by default)").add_argument
    add("--sep", help="separator, such as ';' or tab")
    add("--decimal", choices=[".", ","], metavar="MARK", help="decimal mark: . or ,")
    add("--encoding", help="text encoding, such as cp1251")
    add("--header", type=int, metavar="ROW", help="the header's row number; 0 for none")
    add("--sheet", help="the workbook's sheet")
    add("--labels", action="append", metavar="COLUMN", help="keep this column as typed")
    _add_outputs(command)


def _add_setting(command: argparse.ArgumentParser, setting: Setting, only_for: Sequence[str] = ()) -> None:
    command.add_argument(
        setting.flag,
        dest=setting.name,
        type=setting.parse,
        choices=[*setting.choices, *setting.synonyms] or None,
        metavar=setting.metavar,
        help=f"{', '.join(only_for)}: {setting.help}" if only_for else setting.help,
    )


def _add_methods(command: argparse.ArgumentParser, offered: Mapping[str, Procedure], settings: list[Setting]) -> None:
    """``--method``, and the settings, each of whose help names the methods that take it."""
    default = next(iter(offered))
    command.add_argument("--method", dest="procedure", choices=offered, default=default, help=f"default {default}")
    for setting in settings:
        keys = takers(setting, offered)
        _add_setting(command, setting, keys if len(keys) < len(offered) else ())


def _add_family(command: argparse.ArgumentParser, family: str) -> None:
    _add_data(command)
    _add_methods(command, methods(family), settings_of(methods(family).values()))
    command.add_argument(
        "--plan", action="store_true", help="two-stage: the file is the first stage; say how many more to collect"
    )


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="hanomstats",
        description="Compare group means when the variances differ.",
        **_examples([f"{name} {lines[0]}" for name, lines in _EXAMPLES.items()]),
    )
    parser.add_argument("--version", action="version", version=f"hanomstats {hs.__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        examples = _examples([f"{name} {line}" for line in _EXAMPLES[name]])
        return commands.add_parser(name, help=purpose, description=purpose.capitalize() + ".", **examples)

    _add_family(command("anom", "chart each group against the centre of all"), "anom")
    _add_family(command("control", "compare each treatment with a control"), "control")

    tests = command("tests", "run the robust one-way tests, and compare pairs")
    _add_data(tests)
    keys, pairs = (", ".join(x) for x in (hs.RobustOnewayTests.available, hs.RobustOnewayTests.pairwise_methods))
    tests.add_argument("--tests", metavar="KEYS", help=f"all, or some of these joined by commas: {keys}")
    tests.add_argument(
        "--pairwise",
        nargs="?",
        const="games-howell",
        metavar="METHOD",
        help=f"compare pairs, which --table then holds: {pairs}",
    )
    tests.add_argument("--diagnostics", action="store_true", help="add checks of normality and equal variances")
    tests.add_argument("--kind", choices=["box", "qq", "over-mean-rank", "pairwise"], default="box", help="the chart")
    _add_setting(tests, SETTINGS["n_sim"])
    _add_setting(tests, SETTINGS["rng"])

    power = command("power", "solve for sample size, power or effect size, given the other two")
    power.add_argument("--method", choices=POWER, default="single-stage", help="default single-stage")
    power.add_argument(
        "--groups", "--k-groups", type=int, dest="k_groups", metavar="K", help="groups, a control included"
    )
    power.add_argument("--effect-size", type=float, help="difference over the largest sd; w for two-stage")
    power.add_argument(
        "--nobs", type=int, nargs="+", metavar="N", help="size of every group, or of each; n0 for two-stage"
    )
    power.add_argument("--power", type=float, help="the wanted power")
    power.add_argument("--kind", choices=["any-pair", "all-pairs", "per-pair"], help="control: which power")
    _add_outputs(power)

    critical = command("critical", "print a critical value from the group sizes")
    critical.add_argument("sizes", type=int, nargs="+", metavar="N", help="group sizes; a control's first")
    critical.add_argument("--method", choices=["single-stage", "modified", "two-stage"], help="default single-stage")
    critical.add_argument("--control", action="store_true", help="for comparisons with a control")
    for planner in (power, critical):
        planner.add_argument("--alpha", type=float, default=0.05, help="significance level (default 0.05)")
        _add_setting(planner, SETTINGS["critical_rule"], ["charts"])
        _add_setting(planner, SETTINGS["alternative"], ["control"])

    app = command("app", "start the web app on this computer")
    app.add_argument("--port", type=int, default=8000, help="default 8000")
    app.add_argument("--no-browser", action="store_true", help="do not open a browser")
    return parser
