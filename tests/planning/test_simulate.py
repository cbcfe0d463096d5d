import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pandas as pd
import pytest
from oracles import within_simulation_error
from scipy import stats

import hanomstats as hs
from hanomstats.planning.designs import grid

# A cut of Table 1 of Wang et al. (2022): equal sizes, and direct and inverse pairing.
SIZES = [[5, 5, 5], [3, 5, 8], [8, 5, 3], [5, 8, 10, 15], [40, 30, 20, 10], [15, 10, 7, 5, 3], [10, 20, 30, 40, 50]]
CONDITIONS = [{"nobs": n, "sd": [1] * (len(n) - 1) + [ratio**0.5]} for n in SIZES for ratio in (1, 4, 20)]


def test_the_exact_procedures_hold_alpha_in_every_normal_condition():
    exact = [hs.SingleStageHANOM, hs.ModifiedSingleStageHANOM, hs.SingleStageMCC, hs.ModifiedSingleStageMCC]
    rates = hs.simulate(exact, designs=CONDITIONS, n_sim=20_000)
    assert len(rates) == 84
    assert all(within_simulation_error(rate, 0.05, 20_000) for rate in rates.rejection_rate)


def test_the_papers_findings():
    rates = hs.simulate({"P1": hs.HANOM(critical_rule="published"), "ANOM": hs.ANOM}, designs=CONDITIONS, n_sim=20_000)
    level = rates.groupby("procedure").rejection_rate
    assert level.min()["P1"] > 0.02 and level.max()["P1"] < 0.056
    assert 0.35 < level.max()["ANOM"] < 0.45


def test_the_price_of_exactness():
    rates = hs.simulate([hs.HANOM, hs.WelchANOM], 10, [1, 1, 1, 4], [2, 0, 0, 0], n_sim=5000).rejection_rate
    assert rates[0] == pytest.approx(0.14, abs=0.02) and rates[1] > 0.83


def test_sorting_breaks_the_level_and_a_random_split_restores_it():
    def in_order(rng, size):
        return np.sort(rng.standard_normal(size), axis=0)

    procedures = [hs.HANOM(), hs.HANOM(split="random")]
    rates = hs.simulate(procedures, [[10] * 4, [5, 8, 10, 15]], [1, 1, 1, 4], 0, in_order, n_sim=40_000).rejection_rate
    assert rates[::2].tolist() == pytest.approx([0.13, 0.19], abs=0.012)
    assert all(within_simulation_error(rate, 0.05, 40_000) for rate in rates[1::2])
    # The default seed must do as well, in separate fits.
    samples = np.sort(np.random.default_rng(0).normal(size=(3000, 3, 6)), axis=2) * [[1], [1], [4]]
    rejected = [hs.HANOM(split="random", alpha=0.2).fit(list(sample)).reject.any() for sample in samples]
    assert within_simulation_error(np.mean(rejected), 0.2, 3000)


def test_power_of_the_f_test_has_a_closed_form():
    rate = hs.simulate("anova", 10, 2, [0, 0, 2], alpha=0.01, n_sim=50_000).rejection_rate[0]
    assert within_simulation_error(rate, stats.ncf.sf(stats.f.isf(0.01, 2, 27), 2, 27, 10 * (8 / 3) / 4), 50_000)


@pytest.mark.parametrize(
    "estimator",
    [
        hs.HANOM(method="modified"),
        hs.WelchANOM(),
        hs.WelchANOM(center="weighted", df_rule="floor"),
        hs.ANOM(),
        hs.VarianceANOM(),
        hs.ModifiedSingleStageMCC(control=2, alternative="less"),
        hs.WelchMCC(control=1),
        hs.WelchMCC(alternative="greater"),
        hs.RobustOnewayTests(tests="all", n_sim=200),
    ],
    ids=repr,
)
def test_each_replicate_gets_the_decision_that_fit_gives(estimator):
    arguments = {
        "nobs": [6, 9, 7, 12, 8],
        "sd": [1, 2, 1, 1.5, 1],
        "means": [0, 0.5, 0.6, 0, 0],
        "distribution": "normal",
    }
    sample = grid(arguments, None)[0].sample(np.random.default_rng(0), 50)
    estimator.set_params(alpha=0.3)
    batch = estimator._rejects(estimator._arranged(sample))
    fits = [estimator.fit(y, np.repeat(range(5), sample.n)).reject for y in sample.values]
    if isinstance(batch, dict):
        assert pd.DataFrame(batch).eq(1).to_numpy().tolist() == np.array(fits).tolist()
    else:
        assert batch.tolist() == [fit.any() for fit in fits]
        assert 0 < batch.sum() < 50


def test_results_do_not_depend_on_the_workers():
    def run(executor):
        procedures = [hs.HANOM, "welch", hs.TwoStageMCC(half_width=2)]
        return hs.simulate(
            procedures,
            [8, 9, 10],
            [[1, 1, 1], [1, 2, 3]],
            0,
            hs.VarianceGamma(1),
            n_sim=12_000,
            rng=3,
            executor=executor,
        )

    with ThreadPoolExecutor(3) as threads, ProcessPoolExecutor(2, get_context("spawn")) as processes:
        for executor in (threads, processes):
            pd.testing.assert_frame_equal(run(executor), run(None), check_exact=True)


def test_a_grid_gives_a_tidy_frame_and_a_chart(capsys):
    def uniform(rng, size):
        return rng.uniform(-(3**0.5), 3**0.5, size)

    rates = hs.simulate(
        ["welch", hs.ANOM],
        {"small": [5, 5], "large": [20, 20]},
        [1, 2],
        None,
        ["normal", uniform],
        n_sim=500,
        progress=True,
    )
    assert "100%" in capsys.readouterr().err
    assert rates[["nobs", "distribution", "procedure"]].to_numpy().tolist() == [
        [n, law, name] for n in ("small", "large") for law in ("normal", "uniform") for name in ("welch", "ANOM")
    ]
    np.testing.assert_allclose(rates.se**2 * 500, rates.rejection_rate * (1 - rates.rejection_rate))
    assert len(hs.plot_simulation(rates).axes[0].get_xticks()) == 4


def test_undefined_replicates_are_counted():
    assert hs.simulate("mixed", [2, 2], n_sim=100).n_undefined[0] == 100
    # Five coin tosses are all alike one time in 16, and one group that varies is enough.
    rates = hs.simulate(
        [hs.HANOM(method="welch"), "welch"], [5, 5], distribution=lambda rng, size: rng.integers(0, 2, size), n_sim=2000
    )
    assert rates.n_undefined[0] == rates.n_undefined[1] and rates.rejection_rate[0] == rates.rejection_rate[1]
    assert within_simulation_error(rates.n_undefined[0] / 2000, 16**-2, 2000)


@pytest.mark.parametrize(
    ("law", "skewness", "kurtosis"),
    [
        (hs.VarianceGamma(0.5), 0, 1.5),
        (hs.VarianceGamma(0.25, 2, 1), 2.5 / 2**1.5, 1.3125),
        (hs.SkewKurtosis(1, 3), 1, 3),
        (hs.SkewKurtosis(0, -1), 0, -1),
        (hs.SkewKurtosis(2, 6), 2, 6),
    ],
    ids=str,
)
def test_error_laws_have_their_moments(law, skewness, kurtosis):
    found = stats.describe(law(np.random.default_rng(0), (2_000_000,)))
    assert (found.mean, found.variance, found.skewness) == pytest.approx((0, 1, skewness), abs=0.02)
    assert found.kurtosis == pytest.approx(kurtosis, rel=0.04)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("welsh", [5, 5]), "not a procedure"),
        ((hs.HANOM, [5, 5], [1, 2, 3]), "agree on the number of groups"),
        ((hs.HANOM, [5, 2]), "at least 3"),
        ((hs.HANOM, [5, 5], [1, 0]), "positive"),
        ((hs.TwoWayHANOM, [5, 5]), "one-way"),
        ((hs.HANOM, [5, 5], 1, 0, "cauchy"), "'normal'"),
        ((hs.HANOM, [5, 5], 1, 0, lambda rng, size: 1.0), "shape"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(hs.HanomError, match=message):
        hs.simulate(*arguments)


def test_impossible_moments():
    with pytest.raises(hs.OptionError, match="kurtosis must be at least"):
        hs.SkewKurtosis(2, 0)


@pytest.mark.parametrize("container", [list, pd.DataFrame])
def test_a_design_sets_its_own_alpha_and_other_keys_label_it(container):
    designs = container([{"alpha": 0.01, "case": "strict"}, {"alpha": 0.2, "case": "lax"}, {"case": "plain"}])
    rates = hs.simulate([hs.ANOM, "anova"], [6, 6, 6], alpha=0.1, designs=designs)
    assert rates.alpha.tolist() == [0.01, 0.01, 0.2, 0.2, 0.1, 0.1]
    assert rates.case[::2].tolist() == ["strict", "lax", "plain"]
    assert all(within_simulation_error(row.rejection_rate, row.alpha, 10_000) for row in rates.itertuples())
    assert len(hs.plot_simulation(rates.drop(columns="case")).axes[0].get_xticks()) == 3


@pytest.mark.parametrize(
    ("key", "meant"),
    [("mean", "means"), ("n", "nobs"), ("sigma", "sd"), ("std", "sd"), ("SD", "sd"), ("distrbution", "distribution")],
)
def test_a_likely_typo_in_a_design_is_refused(key, meant):
    with pytest.raises(hs.OptionError, match=f"Did you mean '{meant}'"):
        hs.simulate("welch", [5, 5], designs=[{key: [4, 6]}])


def test_an_effect_without_means_is_refused_unless_it_is_none():
    with pytest.raises(hs.OptionError, match="Did you mean 'means'"):
        hs.simulate("welch", designs=[{"nobs": [5, 5], "difference": 3}], n_sim=50)
    assert hs.simulate("welch", designs=[{"nobs": [5, 5], "effect": 0}], n_sim=50)["effect"].tolist() == [0]


def test_a_label_may_resemble_a_key_that_the_design_also_has():
    assert hs.simulate("welch", designs=[{"n": 5, "nobs": [5, 5]}], n_sim=10).n[0] == 5


def test_a_huge_run_starts_in_bounded_memory():
    def interrupt(rng, size):
        raise InterruptedError

    tracemalloc.start()
    try:
        with pytest.raises(InterruptedError):
            hs.simulate("welch", [5, 5], distribution=interrupt, n_sim=10**10)
        assert tracemalloc.get_traced_memory()[1] < 10e6
    finally:
        tracemalloc.stop()
