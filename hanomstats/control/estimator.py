"""What comparisons with a control share: finding the control, and running a comparison of plain means."""

from abc import abstractmethod
from typing import Any

import numpy as np
import pandas as pd

from .._options import Array, listing
from ..base.analysis import Analysis
from ..base.estimator import Estimator
from ..comparisons.engine import Comparison
from ..comparisons.families import Family
from ..exceptions import OptionError
from ..messages import Given
from ..samples.sample import Sample
from .results import ControlResults, Differences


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
            raise OptionError(Given("control", self.control), f" is not a group; choose from {listing(sample.labels)}.")
        return sample.take(np.append(position, np.delete(np.arange(sample.k), position)))


class ControlEstimator(ControlFirst, Estimator[ControlResults]):
    """A procedure gives its comparison, and what its summary says."""

    @abstractmethod
    def _comparison(self, sample: Sample) -> Comparison[Any, Family]:
        """The procedure, for one sample or for replicates."""

    @abstractmethod
    def _analysis(self, sample: Sample) -> Analysis: ...

    def _fit(self, sample: Sample) -> ControlResults:
        tested = self._comparison(sample).tested(self.alpha, sample.unit)
        return ControlResults(Differences(self._analysis(sample), tested, sample.columns()))

    def _rejects(self, sample: Sample) -> Array:
        return self._comparison(sample).any_significant(self.alpha)
