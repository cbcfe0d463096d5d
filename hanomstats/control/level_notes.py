"""What a summary says of the level of any contrasts, and of comparisons with a margin.

The shared notes name procedures that test other hypotheses, so they cannot serve here.
"""

import numpy as np

from .._options import Array
from ..messages import Message, Method, Option
from ..samples.sample import Sample
from ..samples.traits import Traits

# With normal data the level passed 0.075 only where a group had fewer than _SAFE_SIZE + _PER_LOG × ln(contrasts)
# values; `python tests/benchmarks/contrast_levels.py` measures it.
_SAFE_SIZE, _PER_LOG = 3.5, 1.0
_UNEQUAL_SD_RATIO = 2

_CAUTION = "The level may be well above alpha here: "
_APPROXIMATE = Message(
    "The level is approximate: each comparison has its own variance and Satterthwaite df (Hasler and Hothorn 2008). "
    "Skew, which small samples hide, can raise it. ",
    Method("simulate()"),
    " measures it for a design.",
)


def too_small(n: Array, contrasts: int) -> bool:
    """Whether groups of these sizes are too small for the Welch-type law of that many contrasts."""
    return bool(n.min() < _SAFE_SIZE + _PER_LOG * np.log(contrasts))


def _welch_type(sample: Sample, contrasts: int) -> list[str]:
    """``sample`` has only the groups that take part in a test."""
    causes = {
        f"the smallest group has only {sample.n.min()} values": too_small(sample.n, contrasts),
        "the data are skewed": Traits.of(sample).skewed,
    }
    found = [cause for cause, holds in causes.items() if holds]
    caution = f"{_CAUTION}{', and '.join(found)}. Do not rely on a p-value near alpha."
    return [caution, _APPROXIMATE] if found else [_APPROXIMATE]


def welch_contrasts(sample: Sample, coefficients: Array) -> list[str]:
    return _welch_type(sample.take(np.flatnonzero(coefficients.any(axis=0))), len(coefficients))


def with_margin(sample: Sample) -> list[str]:
    tested = sample.take(np.flatnonzero(sample.n > 1))
    return _welch_type(tested, tested.k - 1)


def pooled_contrasts(sample: Sample) -> list[str]:
    traits, notes = Traits.of(sample), list[str]()
    if traits.sd_ratio > _UNEQUAL_SD_RATIO:
        remedy = Message(" Consider ", Option("variances", "unequal"), ".") if sample.n.min() > 1 else ""
        notes.append(Message(_CAUTION, "the spreads differ.", remedy))
    elif traits.skewed:
        notes.append(f"{_CAUTION}the data are skewed.")
    return [*notes, "This method assumes equal variances."]
