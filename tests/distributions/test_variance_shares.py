from math import comb

import numpy as np
import pytest

from hanomstats.distributions.variance_shares import MaxShareScore, share_limits


@pytest.mark.parametrize("k", [3, 4, 5, 9])
def test_variance_shares_of_groups_of_three_are_uniform_spacings(k):
    z = MaxShareScore(np.full(k, 2)).isf(0.05)
    (low,), (high,) = share_limits(np.ones(1), k, z)
    inside = sum((-1) ** j * comb(k, j) * max(1 - k * low - j * (high - low), 0) ** (k - 1) for j in range(k + 1))
    assert inside == pytest.approx(0.95, abs=1e-8)
