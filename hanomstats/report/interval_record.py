"""The plain record from which simultaneous intervals are worded and drawn. Values are in the data's units."""

from dataclasses import dataclass

import pandas as pd

from .records import Details, Heading, OverallTest


@dataclass(frozen=True, eq=False, kw_only=True)
class IntervalRecord:
    """Intervals to word or draw: ``frame`` has a row a comparison, named in ``rows``, and ``groups`` a row a group."""

    heading: Heading
    test: OverallTest
    frame: pd.DataFrame
    rows: list[str]
    groups: pd.DataFrame
    details: Details
