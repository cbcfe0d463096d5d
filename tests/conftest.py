import json
import os
from pathlib import Path

import matplotlib
import pandas as pd
import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # for the workers of pytest -n, which would crowd each other
matplotlib.use("agg")
settings.register_profile(
    "quick", max_examples=12, deadline=None, derandomize=True, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")

OUTSIDE = Path(__file__).parents[2] / "shared" / "outside"


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    import matplotlib.pyplot as plt

    plt.close("all")


@pytest.fixture
def outside():
    """Loads a data set from an R package with R's results. They are not ours to ship, so may be absent."""
    if not OUTSIDE.is_dir():
        pytest.skip("the reference results from R are not beside this checkout")

    def load(name):
        values = json.loads((OUTSIDE / "r_values.json").read_text())[name]
        data = pd.read_csv(OUTSIDE / f"{name}.csv", dtype={"group": str})
        data["group"] = pd.Categorical(data["group"], values["summary"]["levels"])
        return data, values

    return load


@pytest.fixture
def outside_comparisons():
    """Loads a case of R's results for contrasts, factorial designs and models: its data and its values."""
    folder = OUTSIDE / "comparisons"
    if not folder.is_dir():
        pytest.skip("the reference results from R are not beside this checkout")

    def load(topic, case):
        values = json.loads((folder / "values.json").read_text())[topic][case]
        return pd.read_csv(folder / values["data"]), values

    return load
