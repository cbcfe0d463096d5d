import json
from pathlib import Path

import pandas as pd
import pytest

COMPARISONS = Path(__file__).parents[3] / "shared" / "outside" / "comparisons"


@pytest.fixture
def from_r():
    """Loads a case's data and R's results. They are not ours to ship, so may be absent."""
    if not COMPARISONS.is_dir():
        pytest.skip("the reference results from R are not beside this checkout")

    def load(section, name):
        values = json.loads((COMPARISONS / "values.json").read_text())[section][name]
        return pd.read_csv(COMPARISONS / values["data"]), values

    return load
