import pickle
from contextlib import nullcontext

import numpy as np
import pandas as pd
import pytest

import hanomstats as hs
from hanomstats.shells.advice import Design, advise
from hanomstats.shells.analysis import Data
from hanomstats.shells.catalogue import PROCEDURES, methods
from hanomstats.shells.columns import Columns
from hanomstats.shells.jobs import Job, Request
from hanomstats.shells.settings import ANOVA_TEST, SETTINGS
from hanomstats.shells.tables import Source, Table


def test_a_job_is_small_and_survives_pickling():
    request = Request(methods("anom")["classical"], {"alpha": 0.1}, within="ph")
    job = Job(Source("adhesion_stage1"), Columns("adhesion", ("catalyst", "ph")), request)
    sent = pickle.dumps(job)
    assert len(sent) < 2000 and pickle.loads(sent) == job
    pd.testing.assert_frame_equal(pickle.loads(sent).run().effects, job.run().effects)


@pytest.mark.parametrize(
    ("design", "chart", "control"),
    [
        (Design(5), "behrens-fisher", "behrens-fisher"),
        (Design(4), "bootstrap", "bootstrap"),
        (Design(1), "classical", "bootstrap"),
        (Design(3, factors=2), "welch", "welch"),
        (Design(9, adjusted=True), "welch", "welch"),
        (Design(1, adjusted=True), "classical", "dunnett"),
        (Design(1, counts="trials"), "proportions", "bootstrap"),
    ],
)
def test_advice(design, chart, control):
    assert [advise(family, design).procedure.key for family in ("anom", "control")] == [chart, control]


@pytest.mark.parametrize("family", ["anom", "control"])
@pytest.mark.parametrize("smallest", [1, 2, 5])
@pytest.mark.parametrize("layout", ["long", "wide", "summaries", "covariate"])
def test_the_advised_method_runs(family, smallest, layout):
    rng, sizes = np.random.default_rng(smallest), [6, 6, smallest + 1]
    frame = pd.DataFrame({"g": np.repeat(list("abc"), sizes)})
    frame = frame.assign(y=[*rng.normal(size=len(frame) - 1), np.nan], x=rng.normal(size=len(frame)))
    columns = Columns("y", ("g",), covariates=("x",) * (layout == "covariate"))
    if layout == "wide":
        frame = frame.assign(row=frame.groupby("g").cumcount()).pivot(index="row", columns="g", values="y")
        columns = Columns(wide=tuple("abc"))
    elif layout == "summaries":
        frame = frame.groupby("g")["y"].agg(n="count", mean="mean", sd="std").reset_index()
        columns = Columns(factors=("g",), statistics={name: name for name in ("n", "mean", "sd")})
    data = Data(Table(frame, "frame"), columns)
    advice = advise(family, data.design())
    assert data.design().smallest == smallest
    with (
        pytest.warns(hs.DataWarning)
        if (family, smallest) == ("control", 1) and layout != "covariate"
        else nullcontext()
    ):
        assert Request(advice.procedure, advice.options).run(data).table["pvalue"].notna().any()


@pytest.mark.parametrize(
    "row", [row for row in PROCEDURES if not row.is_two_stage], ids=lambda row: row.estimator.__name__
)
def test_a_row_says_truly_what_it_takes(row):
    frame = pd.MultiIndex.from_product([[1, 2]] * 3 + [range(6)], names=[*"ABCD"]).to_frame(index=False)
    frame["y"] = (
        np.random.default_rng(0).integers(0, 2, 48) if row.takes.counts else np.random.default_rng(0).normal(size=48)
    )
    summaries = frame.groupby("A")["y"].agg(n="count", mean="mean", sd="std")
    options = {"errors": "normal"} if "errors" in row.defaults else {}

    def works(fit):
        try:
            return bool(fit())
        except hs.HanomError:
            return False

    crossed = [works(lambda k=k: (row.two_way or row.estimator)().fit(frame.y, frame[[*"ABC"[:k]]])) for k in (2, 3)]
    assert 1 + sum(crossed) == row.takes.factors
    assert works(lambda: row.estimator().fit(frame.y, frame.A, blocks=frame.D)) == row.takes.blocks
    assert works(row.estimator.from_stats(summaries, **options).fit) == row.takes.summaries


def test_everything_offered_has_a_line_of_plain_help():
    settings = [*SETTINGS.values(), ANOVA_TEST]
    for item in [*PROCEDURES, *settings, *(choice for setting in settings for choice in setting.offered)]:
        assert item.help.endswith(".") and not any(mark in item.help for mark in ("--", "_", "=", "ANOM", "MCC"))
