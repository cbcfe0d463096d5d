import numpy as np
import pytest
from numpy.testing import assert_allclose
from oracles import three_group_inside

from hanomstats.distributions import normal_max
from hanomstats.distributions.normal_max import center_law


def deviation_sd(sd, weight):
    return np.linalg.norm((np.eye(len(sd)) - weight / weight.sum()) * sd, axis=1)


@pytest.mark.parametrize("sd", [(1, 2, 3), (1000, 1, 1), (1000, 1000, 1)])
def test_three_groups_against_a_double_integral(sd):
    sd, weight = np.array(sd, float), np.array([1.0, 2, 4])
    limit = center_law(sd**2, weight).isf(0.05, np.inf) * deviation_sd(sd, weight)
    assert three_group_inside([np.inf] * 3, sd, -limit, limit, weight) == pytest.approx(0.95, abs=1e-7)


@pytest.mark.parametrize("sd", [(1, 2, 3), (1000, 1, 1), (1000, 1000, 1)])
def test_the_series_agrees_with_the_three_group_closed_form(sd):
    sd, weight, x = np.array(sd, float), np.array([1.0, 2, 4]), np.array([0.5, 2, 4])
    groups = normal_max.Groups(normal_max.StudentT(np.full(3, np.inf)), sd, np.ones(3, int), weight)
    series = normal_max._center_tail(groups, deviation_sd(sd, weight), 1e-9, x)
    assert_allclose(series, center_law(sd**2, weight).sf(x, np.inf), atol=1e-8, rtol=0)
