"""Notes for data on which a chart, or comparisons with a control, may reject too often."""

from typing import Literal

from ..messages import Message, Method
from ..samples.sample import Sample
from ..samples.traits import Traits

Family = Literal["center", "control"]

_WELCH = {"center": Method("WelchANOM"), "control": Method("WelchMCC")}
_BEHRENS_FISHER = {"center": Method("BehrensFisherANOM"), "control": Method("BehrensFisherMCC")}
_BOOTSTRAP = {"center": Method("BootstrapANOM"), "control": Method("BootstrapMCC")}


def _caution(cause: str, remedy: Method | None) -> tuple[Message, ...]:
    text = Message(f"The level may be well above alpha here: {cause}.")
    return (text + Message(" Consider ", remedy, ".") if remedy else text,)


def stein_weighted(sample: Sample, family: Family) -> tuple[Message, ...]:
    """For Stein-weighted means, whose level is exact for normal data only."""
    if not Traits.of(sample).skewed:
        return ()
    return _caution("the data are skewed", _BOOTSTRAP[family] if sample.labels.nlevels == 1 else None)


def welch_type(sample: Sample, family: Family) -> tuple[Message, ...]:
    """For contrasts that each have their own variance and Satterthwaite df."""
    if sample.n.min() < 1.5 * sample.k**0.7:
        return _caution("the groups are small", _BEHRENS_FISHER[family] if sample.labels.nlevels == 1 else None)
    return stein_weighted(sample, family)


def pooled_t(sample: Sample, family: Family) -> tuple[Message, ...]:
    """For contrasts on one pooled variance."""
    if Traits.of(sample).sd_ratio <= 2:
        return ()
    return _caution("the spreads differ", _WELCH[family] if sample.n.min() > 1 else None)


def variance_shares(sample: Sample) -> tuple[Message, ...]:
    """For the chart of variances, whose limits hold for normal data only."""
    return _caution("the data are skewed", None) if Traits.of(sample).skewed else ()
