"""The command line's arguments and help."""

import argparse
from pathlib import Path
from typing import Any, NoReturn

import hanomstats as hs

from ..shells.catalogue import CHARTS, CONTROLS
from ..shells.power import POWER
from ..shells.tables import FILE_OPTIONS

_ESTIMATOR_OPTIONS = "alpha critical_rule split center df_rule control alternative n0 delta power w half_width n_sim"
FLAGS = {name: "--" + name.replace("_", "-") for name in (*FILE_OPTIONS, *_ESTIMATOR_OPTIONS.split())} | {
    "rng": "--seed"
}
"""The flag for each of the library's options."""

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
_RULES, _ALTERNATIVES = ["exact", "published"], ["two-sided", "greater", "less", "larger", "smaller"]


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
    command.add_argument("--seed", type=int, dest="rng", metavar="N", help="seed of a random split or simulation")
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


def _add_methods(command: argparse.ArgumentParser, methods: dict[str, str]) -> Any:
    """The options that charts and control comparisons share. Returns the adder of two-stage options."""
    _add_data(command)
    command.add_argument("--method", choices=methods, default="single-stage", help="default single-stage")
    command.add_argument("--split", choices=["order", "random"], help="single-stage: how to split each group")
    command.add_argument("--df-rule", choices=["fractional", "floor"], help="welch: floor matches R's SimComp")
    add = command.add_argument_group("two-stage method").add_argument
    add("--plan", action="store_true", help="the file is the first stage: say how many more to collect")
    add("--n0", type=int, help="the first stage's size")
    return add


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

    anom = command("anom", "chart each group against the centre of all")
    add = _add_methods(anom, CHARTS)
    add("--delta", type=float, help="the difference between two means to detect")
    add("--power", type=float, help="the chance of detecting it (default 0.8)")
    add("--w", type=float, help="the design constant, in place of --power")
    anom.add_argument("--critical-rule", choices=_RULES, help="exact (default), or as in the papers")
    anom.add_argument("--center", choices=["unweighted", "weighted"], help="welch: weight the centre by size or not")

    control = command("control", "compare each treatment with a control")
    _add_methods(control, CONTROLS)("--half-width", type=float, help="the wanted distance from estimate to limit")
    control.add_argument("--control", metavar="LABEL", help="the control group (default the first)")
    control.add_argument("--alternative", choices=_ALTERNATIVES, help="default two-sided")

    tests = command("tests", "run the robust one-way tests, and compare pairs")
    _add_data(tests)
    keys, methods = (", ".join(x) for x in (hs.RobustOnewayTests.available, hs.RobustOnewayTests.pairwise_methods))
    tests.add_argument("--tests", metavar="KEYS", help=f"all, or some of these joined by commas: {keys}")
    tests.add_argument(
        "--pairwise",
        nargs="?",
        const="games-howell",
        metavar="METHOD",
        help=f"compare pairs, which --table then holds: {methods}",
    )
    tests.add_argument("--diagnostics", action="store_true", help="add checks of normality and equal variances")
    tests.add_argument("--kind", choices=["box", "qq", "over-mean-rank", "pairwise"], default="box", help="the chart")
    tests.add_argument("--n-sim", type=int, help="runs for each simulated p-value (default 100000)")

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
        planner.add_argument("--critical-rule", choices=_RULES, help="charts: exact (default), or as in the papers")
        planner.add_argument("--alternative", choices=_ALTERNATIVES, help="control: default two-sided")

    app = command("app", "start the web app on this computer")
    app.add_argument("--port", type=int, default=8000, help="default 8000")
    app.add_argument("--no-browser", action="store_true", help="do not open a browser")
    return parser
