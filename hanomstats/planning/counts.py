"""Designs for the charts of counts, where ``means`` are the true proportions or rates."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

import numpy as np

from .._options import Array
from ..exceptions import OptionError
from ..messages import Given, Method, Option
from . import decisions
from .decisions import Procedure
from .designs import Design
from .errors import normal

_MOST_RATE = 1e9


def _bernoulli(proportion: float, rng: np.random.Generator, size: tuple[int, ...]) -> Array:
    return rng.random(size) < proportion


def _poisson(rate: float, rng: np.random.Generator, size: tuple[int, ...]) -> Array:
    return rng.poisson(rate, size)


# Each law's draw, what its means are, and the greatest.
_LAWS = {"bernoulli": (_bernoulli, "proportions", 1.0), "poisson": (_poisson, "rates", _MOST_RATE)}


def for_counts(designs: list[Design], procedures: Iterable[Procedure]) -> list[Design]:
    """The designs as they are, unless a procedure takes counts: then all procedures see counts."""
    laws = {law for procedure in procedures if (law := decisions.counts_law(procedure))}
    if len(laws) > 1:
        raise OptionError(Method("ProportionANOM"), " and ", Method("RateANOM"), " need different data; run one.")
    return [_counted(design, *laws) for design in designs] if laws else designs


def _counted(design: Design, law: str) -> Design:
    draw, meaning, most = _LAWS[law]
    if (design.sd != 1).any() or any(given is not normal for given in design.draws):
        raise OptionError(
            f"The true {meaning} fix the counts' law; omit ",
            Option("sd"),
            " and ",
            Option("distribution"),
            ".",
        )
    if not design.means.any():
        raise OptionError(f"Give the true {meaning}, as in ", Option("means", 0.02), ".")
    if design.means.min() < 0 or design.means.max() > most:
        raise OptionError(Given("means", design.means.tolist()), f" is not allowed; give {meaning} from 0 to {most:g}.")
    draws = tuple(partial(draw, mean) for mean in design.means.tolist())
    labels = {**design.labels, "sd": "", "distribution": law}
    return replace(design, means=np.zeros(len(draws)), draws=draws, labels=labels)
