"""What the procedures on plain means and variances share."""

import numpy as np

from .._options import Array, check_choice
from ..samples.sample import Sample


def welch_notes(df: Array) -> tuple[str, ...]:
    risk = "Some are below 5 here, so it may be well above alpha" if df.min() < 5 else "It slips with skewed data"
    return (
        "The level is approximate: each comparison has its own variance and Satterthwaite df (Hasler and "
        f"Hothorn 2008). {risk}; simulate() measures it for a design.",
    )


def floors_df(df_rule: str) -> bool:
    return check_choice("df_rule", df_rule, ("fractional", "floor")) == "floor"


def plain_columns(sample: Sample) -> dict[str, Array]:
    """Each group's size, mean and standard deviation, in the data's units."""
    moments = sample.moments
    return {"n": sample.n, "mean": sample.location(moments.mean), "sd": sample.unit * np.sqrt(moments.var)}
