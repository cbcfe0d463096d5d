"""Finding the control among the groups."""

from typing import Any

import numpy as np
import pandas as pd

from .._options import listing
from ..exceptions import OptionError
from ..samples.sample import Sample


class ControlFirst:
    """Makes an estimator work with ``control`` as its first group. None takes the first as it is."""

    control: Any

    def _arranged(self, sample: Sample) -> Sample:
        if self.control is None:
            return sample
        try:
            position = sample.labels.get_loc(self.control)
        except (KeyError, TypeError, pd.errors.InvalidIndexError):
            position = None
        if not isinstance(position, int | np.integer):
            raise OptionError(f"control={self.control!r} is not a group; choose from {listing(sample.labels)}.")
        return sample.take(np.append(position, np.delete(np.arange(sample.k), position)))
