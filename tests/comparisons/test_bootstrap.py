"""The bootstrap chart and control comparisons."""

import pytest
from scipy import stats

from hanomstats.anom.bootstrap import BootstrapANOM
from hanomstats.control.bootstrap import BootstrapMCC


@pytest.mark.parametrize("estimator", [BootstrapANOM, BootstrapMCC])
def test_two_fair_sized_groups_give_nearly_welchs_test(estimator):
    a, b = stats.norm.rvs(size=(2, 30), random_state=1)
    frame = estimator(errors="normal").fit({"a": a, "b": 3 * b + 1}).summary_frame()
    welch = stats.ttest_ind(a, 3 * b + 1, equal_var=False).pvalue
    assert frame.pvalue["b"] == pytest.approx(welch, abs=4 * frame.pvalue_se["b"])
