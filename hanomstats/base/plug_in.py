"""What the procedures on plain means and variances share."""

import numpy as np

from .._options import Array
from ..samples.sample import Sample


def plain_columns(sample: Sample) -> dict[str, Array]:
    """Each group's size, mean and standard deviation, in the data's units."""
    moments = sample.moments
    return {"n": sample.n, "mean": sample.location(moments.mean), "sd": sample.unit * np.sqrt(moments.var)}
