"""The command line's arguments and help."""

import argparse
from collections.abc import Container, Mapping, Sequence
from pathlib import Path
from typing import Any, NoReturn

import hanomstats as hs

from ..shells.catalogue import Procedure, methods, settings_of, takers
from ..shells.power import KINDS, plan_methods, plan_settings, simulated_methods
from ..shells.settings import SETTINGS, Setting
from ..shells.tables import FORMATS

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
    "power": [
        "--groups 4 --difference 2 --sd 1 --power 0.8",
        "--method welch-control --difference 5 --sd 3 3 6 --alternative greater",
        "--test welch --difference 2 --sd 1 1 3 --nobs 10 10 20",
        "--groups 5 --effect-size 1 --power 0.9",
        "--method control --nobs 20 10 10 --effect-size 1.5",
    ],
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
    command.add_argument("file", metavar="FILE", help=f"{FORMATS}; long, wide, or summaries (n, mean, sd)")
    command.add_argument("--alpha", type=float, help="significance level (default 0.05)")
    add = command.add_argument_group(
        "columns (any letter case; guessed where only one choice makes sense)"
    ).add_argument
    add("--response", metavar="COLUMN", help="the measurements")
    add("--group", action="append", default=[], metavar="COLUMN", help="the groups; give it twice for two factors")
    add("--wide", nargs="*", metavar="COLUMN", help="take these columns, or all but IDs, as one group each")
    add("--rows", action="store_true", default=None, help="take each row as a group, with its label first")
    add = command.add_argument_group("reading the file (detected by default)").add_argument
    add("--sep", help="separator, such as ';', tab or space")
    add("--decimal", choices=[".", ","], metavar="MARK", help="decimal mark: . or ,")
    add("--encoding", help="text encoding, such as cp1251")
    add("--header", type=int, metavar="ROW", help="the header's row number; 0 for none")
    add("--sheet", help="the workbook's sheet")
    add("--cells", metavar="RANGE", help="the table with its header, such as B2:D10")
    add("--skip-rows", type=int, nargs="+", metavar="ROW", help="leave these rows out")
    add("--keep-rows", type=int, nargs="+", metavar="ROW", help="keep these rows, though they look like statistics")
    add("--fill-labels", nargs="*", metavar="COLUMN", help="repeat labels into the blanks below: in these, or in none")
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


def _add_method(command: Any, offered: Mapping[str, Procedure]) -> None:
    default = next(iter(offered))
    command.add_argument("--method", dest="procedure", choices=offered, default=default, help=f"default {default}")


def _add_settings(command: argparse.ArgumentParser, offered: Mapping[str, Procedure], settings: list[Setting]) -> None:
    """The help of a setting names the methods that take it, unless all do."""
    for setting in settings:
        keys = takers(setting, offered)
        _add_setting(command, setting, keys if len(keys) < len(offered) else ())


def _add_power(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("--difference", type=float, metavar="D", help="the difference between two means to detect, in the data's units")
    add("--sd", type=float, nargs="+", help="the true standard deviation of every group, or of each; a control's first")
    add("--groups", "--k-groups", type=int, dest="k_groups", metavar="K", help="groups, a control included")
    add("--power", type=float, help="the wanted power (with --difference, default 0.8)")
    add("--nobs", type=int, nargs="+", metavar="N", help="size of every group, or of each; n0 for two-stage")
    add("--means", type=float, nargs="+", metavar="M", help="the true means, in place of --difference")
    add("--ratio", type=float, nargs="+", metavar="R", help="unequal sizes, in these proportions")
    add("--alpha", type=float, default=0.05, help="significance level (default 0.05)")
    add("--n-sim", type=int, metavar="N", help="replicates at each size (default up to 16384)")
    _add_setting(command, SETTINGS["rng"])
    method_or_test = command.add_mutually_exclusive_group()
    _add_method(method_or_test, plan_methods())
    method_or_test.add_argument(
        "--test", choices=hs.RobustOnewayTests.available, metavar="KEY", help="plan for a test, such as welch or anova"
    )
    _add_settings(command, simulated_methods(), plan_settings())
    add = command.add_argument_group(
        "the papers' conditional power",
        "Give two of --effect-size, --nobs and --power, and no --sd. It takes the largest\n"
        "sample sd as known, so its sizes are too small; the real power is shown beside it.",
    ).add_argument
    add("--effect-size", type=float, help="difference over the largest sd; w for two-stage")
    add("--kind", choices=KINDS, help="control, modified-control: which power")
    _add_outputs(command)


def _add_family(command: argparse.ArgumentParser, family: str) -> None:
    _add_data(command)
    _add_method(command, methods(family))
    _add_settings(command, methods(family), settings_of(methods(family).values()))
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

    _add_power(command("power", "find the sample size that reaches a power, or the power of given sizes"))

    critical = command("critical", "print a critical value from the group sizes")
    critical.add_argument("sizes", type=int, nargs="+", metavar="N", help="group sizes; a control's first")
    critical.add_argument("--method", choices=["single-stage", "modified", "two-stage"], help="default single-stage")
    critical.add_argument("--control", action="store_true", help="for comparisons with a control")
    critical.add_argument("--alpha", type=float, default=0.05, help="significance level (default 0.05)")
    _add_setting(critical, SETTINGS["critical_rule"], ["charts"])
    _add_setting(critical, SETTINGS["alternative"], ["control"])

    app = command("app", "start the web app on this computer")
    app.add_argument("--port", type=int, default=8000, help="default 8000")
    app.add_argument("--no-browser", action="store_true", help="do not open a browser")
    return parser


def given(args: argparse.Namespace, *names: str) -> dict[str, Any]:
    """Those of these arguments that were given."""
    return {name: value for name in names if (value := getattr(args, name, None)) is not None}


def given_settings(args: argparse.Namespace, taken: Container[str], method: str) -> dict[str, Any]:
    """The settings that were given, all of which the method must take."""
    settings = given(args, *SETTINGS)
    if unfit := [SETTINGS[name].flag for name in settings if name not in taken]:
        raise hs.OptionError(f"{unfit[0]} does not go with {method}; see --help.")
    return settings
