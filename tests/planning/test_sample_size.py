import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import within_simulation_error
from scipy import stats

import hanomstats as hs
from hanomstats.planning.decisions import Counts
from hanomstats.planning.designs import design_of
from hanomstats.planning.power_curve import PowerCurve
from hanomstats.planning.replicates import RawDraws


@pytest.mark.parametrize(
    ("procedure", "difference", "nobs", "power", "one_less"),
    [(hs.HANOM, 2, 12, 0.820, 0.758), (hs.HANOM, 1, 32, 0.804, 0.786), ("anova", 1, 23, 0.804, 0.784)],
)
def test_reference_sizes(procedure, difference, nobs, power, one_less):
    plan = hs.sample_size(procedure, difference=difference, sd=1, k_groups=4)
    below = hs.simulated_power(procedure, nobs - 1, difference=difference, sd=1, k_groups=4)
    assert plan.nobs == nobs and type(plan.nobs) is int
    assert (plan.power, below.power) == pytest.approx((power, one_less), abs=2 * plan.se)
    assert f"take {nobs} in each of 4 groups" in str(plan) and "inflated" not in str(plan)


def test_thousands_a_group_agree_with_the_noncentral_f():
    plan = hs.sample_size("anova", difference=0.15, sd=2, ratio=[1, 1.5, 1], power=0.9, alpha=0.01)
    n, means = np.array(plan.sizes), np.array(plan.means)
    shift, df = n @ (means - np.average(means, weights=n)) ** 2 / 4, n.sum() - 3
    assert plan.nobs > 5000 and plan.sizes == (plan.nobs, np.ceil(1.5 * plan.nobs), plan.nobs)
    assert stats.ncf.sf(stats.f.isf(0.01, 2, df), 2, df, shift) == pytest.approx(0.9, abs=2 * plan.se)


@pytest.mark.parametrize(
    ("procedure", "drawn"),
    [
        (hs.HANOM(split="random"), False),
        (hs.ModifiedSingleStageHANOM(), False),
        (hs.SingleStageMCC(control=2, alternative="less"), False),
        (hs.WelchMCC(control=1), False),
        (hs.WelchANOM(), False),
        (hs.ANOM(), False),
        ("james", False),
        ("wilcox", True),
    ],
    ids=str,
)
def test_the_power_is_that_of_simulate(procedure, drawn):
    plan = hs.simulated_power(procedure, [6, 14, 9], difference=3, sd=[1, 3, 2], n_sim=8192)
    rate = hs.simulate(procedure, plan.sizes, plan.sd, plan.means, n_sim=30_000).iloc[0]
    assert abs(plan.power - rate.rejection_rate) < 3 * np.hypot(plan.se, rate.se)
    assert plan._curve.draws_observations == drawn


@pytest.mark.parametrize(
    ("procedure", "options", "means"),
    [
        (hs.HANOM(), {}, (0, -1, 0, 1)),
        (hs.HANOM(), {"ratio": [1, 1, 1, 9]}, (0, -1, 1, 0)),
        (hs.SingleStageMCC(), {}, (0, 0, 0, 2)),
        (hs.SingleStageMCC(control=3, alternative="smaller"), {}, (0, -2, 0, 0)),
    ],
    ids=str,
)
def test_where_the_difference_falls(procedure, options, means):
    assert hs.sample_size(procedure, difference=2, sd=[1, 3, 2, 4], n_sim=128, **options).means == means


def test_a_larger_sample_extends_a_smaller_one():
    def groups(n):
        design = design_of({"nobs": n, "sd": [1, 2], "means": 0, "distribution": hs.VarianceGamma(1)}, {})
        return list(RawDraws(np.array([1, 0]), 5).blocks(design, 200))[1][0].parts()

    for small, large in zip(groups([7, 70]), groups([40, 300]), strict=True):
        np.testing.assert_array_equal(small, large[:, : small.shape[1]])


def test_common_numbers_make_a_rough_curve_rise():
    powers = [hs.simulated_power("welch", n, difference=0.3, k_groups=3, n_sim=500).power for n in range(200, 210)]
    assert np.diff(powers).min() > -0.003  # independent runs would differ by 0.025


def test_a_dip_in_the_curve_is_passed(monkeypatch):
    def sawtooth(self, design, n_sim, target=None):
        n = design.n[0]
        return Counts(n_sim, n_sim * int(np.ptp(design.means) > 0 and n >= 20 and n not in (21, 24)))

    monkeypatch.setattr(PowerCurve, "_run", sawtooth)
    assert {hs.sample_size("welch", difference=d, k_groups=4).nobs for d in (0.5, 1, 1.05, 3)} == {25}


@settings(max_examples=4)
@given(st.sampled_from([1e-40, 0.25, 3e7]), st.sampled_from([0, -50, 1e4]))
def test_units_do_not_matter(scale, shift):
    means, sd = np.array([0, 0, 1.5]), np.array([1, 2, 1])
    moved = hs.sample_size("welch", means=(means + shift) * scale, sd=sd * scale, n_sim=1000)
    assert moved.nobs == hs.sample_size("welch", means=means, sd=sd, n_sim=1000).nobs


def test_a_huge_difference_needs_the_least_size_that_the_procedure_takes():
    sizes = [hs.sample_size(p, difference=1e4, k_groups=3, n_sim=128).nobs for p in ("anova", hs.HANOM, "scott_smith")]
    assert sizes == [2, 3, 4]


def test_a_liberal_procedure_is_called_so_and_the_chart_marks_the_size():
    plan = hs.sample_size(hs.ANOM, difference=4, sd=[1, 1, 4], ratio=[3, 3, 1], n_sim=2000)
    assert plan.level > 0.2 and "power is inflated" in " ".join(str(plan).split())
    assert plan.summary_frame().n.tolist() == list(plan.sizes)
    assert plan.plot().axes[0].lines[-1].get_xydata().tolist() == [[plan.nobs, plan.power]]


@pytest.mark.parametrize(
    ("procedure", "options", "error", "message"),
    [
        (hs.HANOM, {"difference": 0}, hs.UnreachableTargetError, "equal means"),
        (hs.HANOM, {"difference": 1e-200}, hs.UnreachableTargetError, "No sample size"),
        (hs.HANOM, {"power": 0.04}, hs.UnreachableTargetError, "ask for more"),
        (hs.WelchMCC(alternative="less"), {"difference": None, "means": [0, 1, 1]}, hs.HanomError, "direction"),
        (hs.HANOM, {"means": [0, 1, 2]}, hs.OptionError, "either"),
        (hs.HANOM, {"sd": [1, 2]}, hs.OptionError, "agree"),
        (hs.HANOM, {"k_groups": None}, hs.OptionError, "number of groups"),
        (hs.HANOM, {"ratio": [1, 0, 1]}, hs.OptionError, "positive"),
        (hs.HANOM(critical_rule="exakt"), {}, hs.OptionError, "'exact'"),
        (hs.VarianceANOM, {"sd": [1, 1, 3]}, hs.OptionError, "compares spreads"),
        (hs.TwoStageMCC(half_width=1), {}, hs.OptionError, "first stage"),
        (hs.RobustOnewayTests, {}, hs.OptionError, "one test"),
    ],
)
def test_refusals(procedure, options, error, message):
    with pytest.raises(error, match=message):
        hs.sample_size(procedure, **{"difference": 1, "k_groups": 3} | options)


@pytest.mark.filterwarnings("ignore::hanomstats.SortedDataWarning")  # by chance, in so many fits
def test_the_real_power_behind_a_conditional_one():
    assert hs.HANOMPower().real_power(2, 9, k_groups=4) == pytest.approx(0.58, abs=0.01)
    sizes, groups = [12, 7, 9], np.repeat(range(3), [12, 7, 9])
    data = np.random.default_rng(0).normal(size=(800, 28)) - 1.5 * (groups > 0)
    found = np.array([hs.ModifiedSingleStageMCC(alternative="less").fit(y, groups).reject for y in data])
    for kind, hits in {"any-pair": found.any(axis=1), "all-pairs": found.all(axis=1), "per-pair": found}.items():
        assert within_simulation_error(hits.mean(), hs.MCCPower("modified", "less", kind).real_power(-1.5, sizes), 800)


def test_non_inferiority_at_equal_means_is_a_one_sided_t_test():
    from statsmodels.stats.power import TTestIndPower

    expected = TTestIndPower().solve_power(0.5, alpha=0.05, power=0.8, alternative="larger")
    plan = hs.sample_size(hs.WelchMCC(alternative="greater", margin=-1), means=[10, 10], sd=2)
    assert abs(plan.nobs - expected) < 2 and plan.level == pytest.approx(0.05, abs=0.006)
    by_ratio = hs.sample_size(hs.WelchMCC(alternative="greater", scale="ratio", margin=0.9), means=[10, 10], sd=2)
    assert abs(by_ratio.nobs - expected * (1 + 0.9**2) / 2) < 2 and by_ratio.level == pytest.approx(0.05, abs=0.006)


@pytest.mark.parametrize("procedure", [hs.WelchMCC(margin=1), hs.MultipleContrasts(contrasts="trend")], ids=repr)
def test_a_lone_difference_is_refused_where_it_does_not_fix_the_power(procedure):
    with pytest.raises(hs.OptionError, match="give means="):
        hs.sample_size(procedure, difference=1, sd=1, k_groups=3)
