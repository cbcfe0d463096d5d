"""The ``power`` subcommand, with its two routes."""

import argparse
from typing import Any

import hanomstats as hs

from ..shells.outcome import Outcome, no_chart
from ..shells.power import SOLVERS, Plan, papers_plan, plan_methods, real_plan
from .arguments import given, given_settings

_REAL_ONLY = ("difference", "means", "sd", "ratio", "test", "n_sim", "rng")


def _unlisted(values: list[Any] | None) -> Any:
    """One value stands for every group."""
    return values[0] if values and len(values) == 1 else values


def _real(args: argparse.Namespace) -> Plan:
    if given(args, "effect_size", "kind"):
        raise hs.OptionError(
            "--effect-size and --kind belong to the papers' conditional power; leave them out, or else leave out "
            "--difference, --means, --sd, --ratio, --test, --n-sim and --seed."
        )
    if args.sd is None or len(given(args, "difference", "means")) != 1:
        raise hs.OptionError("Give --sd, and either --difference or --means, all in the data's units.")
    if args.nobs and given(args, "power", "ratio"):
        raise hs.OptionError("--nobs fixes the sizes and asks for their power; leave out --power and --ratio.")
    design = given(args, "nobs", "difference", "means", "sd", "k_groups", "power", "alpha", "ratio", "n_sim", "rng")
    design |= {name: _unlisted(design[name]) for name in ("nobs", "sd") if name in design}
    if args.test:
        given_settings(args, design, "--test")
        return real_plan(args.test, {}, design)
    procedure = plan_methods()[args.procedure]
    settings = given_settings(args, [*design, *procedure.defaults], f"--method {args.procedure}")
    return real_plan(procedure, {name: settings[name] for name in settings if name not in design}, design)


def _papers(args: argparse.Namespace) -> Plan:
    method = f"--method {args.procedure}"
    if (solver := SOLVERS.get(args.procedure)) is None:
        raise hs.OptionError(f"{method} has no conditional power; give --difference and --sd, in the data's units.")
    if args.kind and "kind" not in solver.options:
        raise hs.OptionError(f"--kind does not go with {method}; see --help.")
    given_settings(args, [*solver.options, "power"], method)
    nobs = _unlisted(args.nobs)
    if [args.effect_size, nobs, args.power].count(None) != 1 or (args.k_groups is None and not isinstance(nobs, list)):
        raise hs.OptionError(
            "Give --difference and --sd; or, for the papers' power, --groups and exactly two of --effect-size, "
            "--nobs and --power."
        )
    design = {"k_groups": args.k_groups, "alpha": args.alpha, "effect_size": args.effect_size}
    return papers_plan(solver, given(args, *solver.options), design | {"nobs": nobs, "power": args.power})


def power(args: argparse.Namespace, remarks: list[str]) -> Outcome:
    is_real = bool(given(args, *_REAL_ONLY))
    plan = _real(args) if is_real else _papers(args)
    # The papers' curve needs equal sizes, and a report can do without it.
    drawn = is_real or args.chart or not isinstance(_unlisted(args.nobs), list)
    return Outcome(plan.parts, plan.row, plan.draw if drawn else no_chart, plan.code)
