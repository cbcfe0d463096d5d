"""The level and power of any one-way procedure on any design, by simulation."""

from __future__ import annotations

import copy
import sys
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor, Future
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .._options import Array, Seed, check_alpha, check_integer, listing, resolve_seed
from ..base.estimator import Estimator
from ..base.two_stage import TwoStageEstimator
from ..exceptions import ConstantGroupError, OptionError
from ..oneway.estimator import RobustOnewayTests
from ..report.planning_charts import rates_chart
from ..samples.sample import Sample
from .designs import Design, grid

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_BLOCK = 2**17  # observations in a block
_MOST_PENDING = 256

Procedures = dict[str, Estimator[Any]]
Task = tuple[Procedures, Design, int, tuple[int, ...]]
Tally = dict[str, tuple[float, Array]]  # by name: alpha, and counts of rejections, undefined runs and observations


def _named(procedures: Any, alpha: float | None) -> Procedures:
    """Fresh estimators without data, by the name that their rows get."""
    if isinstance(procedures, Mapping):
        items = list(procedures.items())
    else:
        items = [(None, one) for one in (procedures if isinstance(procedures, list | tuple) else [procedures])]
    named: Procedures = {}
    for name, procedure in items:
        if isinstance(procedure, str) and procedure in RobustOnewayTests.available:
            name, procedure = name or procedure, RobustOnewayTests(tests=[procedure])
        elif isinstance(procedure, type) and issubclass(procedure, Estimator):
            procedure = procedure()
        if not isinstance(procedure, Estimator):
            raise OptionError(
                f"{procedure!r} is not a procedure; give an estimator such as SingleStageHANOM(), or one of "
                f"the test keys {listing(RobustOnewayTests.available)}."
            )
        if name is None:
            name = repr(procedure).removesuffix("()")
        if name in named:
            raise OptionError(f"{name} is listed twice; list it once, or name each in a mapping.")
        level = check_alpha(procedure.alpha if alpha is None else alpha)
        named[str(name)] = estimator = copy.copy(procedure).set_params(y=None, groups=None, alpha=level)
        # A Generator's state would depend on which worker ran what.
        if (rng := getattr(estimator, "rng", None)) is not None:
            estimator.set_params(rng=resolve_seed(rng))
    if not named:
        raise OptionError("procedures is empty; give at least one.")
    return named


def _counts(estimator: Estimator[Any], sample: Sample, draw_sums: Callable[[Array], Array]) -> dict[str, Array]:
    """Rejections, undefined replicates and observations used; by test key, or under "" for a single decision."""
    values = sample.raw("Simulation")
    try:
        if isinstance(estimator, TwoStageEstimator):
            found, sizes = estimator._rejects_with(sample, draw_sums)
        else:
            found, sizes = estimator._rejects(sample), np.array(values.size)
    except ConstantGroupError:
        # Discrete errors can give a constant group, where a fit would refuse. Halving finds those replicates.
        if len(values) == 1:
            return {"": np.array([0, 1, values.size])}
        first, second = (_counts(estimator, sample.with_values(half), draw_sums) for half in np.array_split(values, 2))
        return {"": first[""] + second[""]}
    decisions = found if isinstance(found, dict) else {"": found}
    return {key: np.array([(d == 1).sum(), np.isnan(d).sum(), sizes.sum()]) for key, d in decisions.items()}


def _run_block(procedures: Procedures, design: Design, replicates: int, entropy: tuple[int, ...]) -> Tally:
    """All procedures judge the same replicates, drawn from a stream that belongs to this block alone."""
    sample, tally = design.sample(np.random.default_rng([*entropy, 0]), replicates), {}
    for name, estimator in procedures.items():
        arranged, rng = estimator._arranged(sample), np.random.default_rng([*entropy, 1])
        counts = _counts(estimator, arranged, partial(_more, design, rng, arranged.labels.to_numpy()))
        for key, count in counts.items():
            if (row := _row_name(name, key, len(counts))) in tally:
                raise OptionError(f"{row} is listed twice; list it once, or name each in a mapping.")
            tally[row] = estimator.alpha, count
    return tally


def _row_name(name: str, key: str, tests: int) -> str:
    return key if key and name.startswith("RobustOnewayTests") else name if tests == 1 else f"{name}: {key}"


def _more(design: Design, rng: np.random.Generator, order: Array, counts: Array) -> Array:
    return design.sums(rng, counts[:, np.argsort(order)])[:, order]


def _results(tasks: Iterable[Task], executor: Executor | None) -> Iterator[Tally]:
    """The blocks' tallies in order, with a bounded number in flight."""
    if executor is None:
        yield from (_run_block(*task) for task in tasks)
        return
    pending: deque[Future[Tally]] = deque()
    try:
        for task in tasks:
            pending.append(executor.submit(_run_block, *task))
            if len(pending) >= _MOST_PENDING:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()


def _with_progress(results: Iterator[Tally], total: int, progress: bool | None) -> Iterator[Tally]:
    start = time.monotonic()
    due, shown = start + (0 if progress else 5), False
    for done, result in enumerate(results, 1):
        now = time.monotonic()
        if progress is not False and (now >= due or (shown and done == total)):
            left = (now - start) * (total - done) / done
            print(
                f"\rsimulate: {done / total:4.0%}, about {left:.0f} s left   ",
                end="",
                file=sys.stderr,
                flush=True,
            )
            due, shown = now + 1, True
        yield result
    if shown:
        print(file=sys.stderr)


def simulate(
    procedures: Any,
    nobs: Any = None,
    sd: Any = 1.0,
    means: Any = None,
    distribution: Any = "normal",
    alpha: float | None = None,
    n_sim: int = 10_000,
    rng: Seed = None,
    *,
    designs: Any = None,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Estimate how often procedures reject: their level under equal means, else their power.

    Parameters
    ----------
    procedures
        An estimator (or its class), a test key such as ``"welch"``, a list of these, or a mapping from
        names to them. Groups are labelled 0, 1, …. Two-stage procedures add their second stage to ``nobs``.
    nobs, sd, means
        One value a group, or one for all. A list of lists, or a mapping from names to lists, gives
        several levels, and all combinations run.
    distribution
        ``"normal"``, `VarianceGamma`, `SkewKurtosis`, or a function ``(rng, size)`` whose draws are
        multiplied by ``sd``; ``size`` is (a group's rows, replicates). A list or a mapping gives several levels.
    alpha : float, optional
        Replaces each procedure's own, which is 0.05 unless it was set.
    n_sim : int
        Replicates for each design. All procedures see the same ones.
    rng : int or Generator, optional
        The seed, fixed by default.
    designs : list of dict or DataFrame, optional
        Designs that are not a full grid. Each may set the four arguments above (``distribution`` also
        by group), and its other keys become columns.
    executor : concurrent.futures.Executor, optional
        Runs the blocks. The results do not depend on it.
    progress : bool, optional
        Whether to show progress on standard error; by default after five seconds.

    Returns
    -------
    DataFrame
        A row for each design and procedure, with ``rejection_rate`` and its ``se``. ``n_undefined``
        counts replicates in which a procedure could not run, which count as not rejecting. ``nobs_total`` is
        the mean number of observations used.

    Examples
    --------
    >>> import hanomstats as hs
    >>> rates = hs.simulate([hs.SingleStageHANOM, hs.ANOM], nobs=[15, 10, 5], sd=[1, 1, 4], n_sim=100_000)
    >>> rates.set_index("procedure").rejection_rate.round(2).to_dict()
    {'SingleStageHANOM': 0.05, 'ANOM': 0.26}
    """
    named, seed, n_sim = _named(procedures, alpha), resolve_seed(rng), check_integer("n_sim", n_sim, 1)
    all_designs = grid({"nobs": nobs, "sd": sd, "means": means, "distribution": distribution}, designs)
    blocks = []
    for index, design in enumerate(all_designs):
        size = max(_BLOCK // max(int(design.n.sum()), len(design.n) ** 2 // 4), 1)
        blocks += [(index, start, min(size, n_sim - start)) for start in range(0, n_sim, size)]
    tasks = ((named, all_designs[index], size, (seed, index, start)) for index, start, size in blocks)
    totals: dict[tuple[int, str, float], Array] = {}
    for (index, _, _), tally in zip(
        blocks, _with_progress(_results(tasks, executor), len(blocks), progress), strict=True
    ):
        for name, (level, counts) in tally.items():
            totals[index, name, level] = totals.get((index, name, level), 0) + counts
    rows = []
    for (index, name, level), (rejected, undefined, size) in totals.items():
        rate = rejected / n_sim
        result = {
            "alpha": level,
            "rejection_rate": rate,
            "se": np.sqrt(rate * (1 - rate) / n_sim),
            "n_sim": n_sim,
        }
        rows.append(
            {
                "procedure": name,
                **all_designs[index].labels,
                **result,
                "n_undefined": undefined,
                "nobs_total": size / n_sim,
            }
        )
    return pd.DataFrame(rows)


def plot_simulation(rates: pd.DataFrame, ax: Axes | None = None, *, by: str | list[str] | None = None) -> Figure:
    """Draw the rates from `simulate`, with two standard errors, against the nominal level.

    ``by`` names the columns that make the x axis; by default, all that tell the designs apart.

    Examples
    --------
    >>> import hanomstats as hs
    >>> figure = hs.plot_simulation(hs.simulate(["anova", "welch"], [[5, 15], [15, 5]], sd=[1, 3]))
    >>> [label.get_text() for label in figure.axes[0].get_xticklabels()]
    ['5,15', '15,5']
    """
    results = ["procedure", "alpha", "rejection_rate", "se", "n_sim", "n_undefined", "nobs_total"]
    if not isinstance(rates, pd.DataFrame) or not set(results[:4]) <= set(rates) or rates.empty:
        raise OptionError("plot_simulation takes the frame that simulate returns, or some of its rows.")
    if by is None:
        by = [name for name in rates if name not in [*results, "k"] and rates[name].nunique() > 1] or ["nobs"]
    by = [by] if isinstance(by, str) else by
    if unknown := [name for name in by if name not in rates]:
        raise OptionError(f"by={listing(unknown)} is not a column; choose from {listing(rates.columns)}.")
    design = rates[by].map(lambda label: str(label).replace(", ", ",")).agg(" | ".join, axis=1)
    return rates_chart(rates[results[:4]].assign(design=design), ax, " | ".join(by))
