import numpy as np
import pytest
from numpy.testing import assert_allclose
from oracles import three_group_inside
from scipy import stats

import hanomstats as hs
from hanomstats.distributions.behrens_fisher import BehrensFisherCenter, BehrensFisherControl


def summaries(name):
    data = hs.datasets.load(name)
    table = data.groupby(data.columns[1], sort=False, observed=True)[data.columns[0]].agg(["size", "mean", "sem"])
    return table["size"].to_numpy() - 1, table["mean"].to_numpy(), table["sem"].to_numpy()


def deviation_se(se, weight):
    return np.linalg.norm((np.eye(len(se)) - weight / weight.sum()) * se, axis=1)


@pytest.mark.parametrize(
    ("name", "critical", "pvalues"),
    [
        ("rebar", 3.072028, [0.548027, 0.821024, 0.336710, 0.245250]),
        ("solvents", 2.708400, [0.033652, 0.453417, 0.003532, 0.002095]),
        ("treatments", 4.216750, [0.030664, 0.279702, 0.192605, 0.995588]),
    ],
)
def test_the_charts_reference_values(name, critical, pvalues):
    df, mean, se = summaries(name)
    law = BehrensFisherCenter(df, se, np.ones(4))
    assert law.isf(0.05) == pytest.approx(critical, abs=1e-6)
    assert_allclose(law.sf(np.abs(mean - mean.mean()) / deviation_se(se, np.ones(4))), pvalues, atol=1e-6, rtol=0)


def test_the_controls_reference_values():
    df, mean, se = summaries("solvents")
    law = BehrensFisherControl(df, se, True)
    assert law.isf(0.05) == pytest.approx(2.574912, abs=1e-6)
    t = np.abs(mean[1:] - mean[0]) / np.hypot(se[1:], se[0])
    assert_allclose(law.sf(t), [0.054821, 0.001331, 0.960836], atol=1e-6, rtol=0)


def test_two_groups_of_two_have_a_cauchy_difference():
    x, df, se = np.array([0.2, 3, 500]), np.ones(2), np.array([3.0, 4])
    expected = stats.cauchy.sf(x, scale=7 / 5)
    assert_allclose(BehrensFisherCenter(df, se, np.array([1, 5])).sf(x), 2 * expected, atol=1e-8)
    assert_allclose(BehrensFisherControl(df, se, False).sf(np.r_[x, -x]), np.r_[expected, 1 - expected], atol=1e-8)
    assert BehrensFisherControl(df, se, False).isf(0.7) == pytest.approx(stats.cauchy.isf(0.7, scale=7 / 5))


def test_constant_groups_leave_t_variables():
    x, df = np.array([0.2, 3, 50]), np.array([0, 4, np.nan, 2])
    one = BehrensFisherCenter(df, np.array([0, 2.0, 0, 0]), np.ones(4))
    assert_allclose(one.sf(x), 2 * stats.t.sf(x, 4), atol=1e-8)
    independent = BehrensFisherControl(df[[0, 1, 3]], np.array([0, 2.0, 7]), False)
    assert_allclose(independent.sf(x), 1 - stats.t.cdf(x, 4) * stats.t.cdf(x, 2), atol=1e-8)


@pytest.mark.parametrize(
    ("df", "se"),
    [
        ((1, 1, 1), (1, 2, 3)),
        ((2, 30, 2), (40, 1, 1)),
        pytest.param((9, 2, 400), (30, 20, 0.1), marks=pytest.mark.slow),
        pytest.param((3, 5, 9), (1, 2, 0), marks=pytest.mark.slow),
    ],
)
def test_three_groups_against_a_double_integral(df, se):
    se, weight = np.array(se, float), np.array([1.0, 2, 4])
    limit = BehrensFisherCenter(np.array(df), se, weight).isf(0.05) * deviation_se(se, weight)
    assert three_group_inside(df, np.maximum(se, 1e-3), -limit, limit, weight) == pytest.approx(0.95, abs=1e-6)
