from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from oracles import simulated_deviations, within_simulation_error

import hanomstats as hs

TABLE = pd.read_csv(Path(__file__).parents[1] / "data" / "sample_sizes_alpha_0.05.csv")
RUNS = 200_000


def check_printed(rows):
    solver = hs.HANOMPower(critical_rule="published")
    sizes = [solver.solve_power(row.delta_over_sd, None, 0.05, row.power, row.k) for row in rows.itertuples()]
    assert rows[np.abs(sizes - rows.n) > 1].empty


def test_a_spread_of_the_printed_sample_sizes():
    check_printed(TABLE[::7])


@pytest.mark.slow
def test_all_the_printed_sample_sizes():
    check_printed(TABLE)


@pytest.mark.parametrize(
    ("k", "n0", "w", "powers"), [(5, 5, 7, [0.850, 0.597, 0.060]), (20, 15, 8, [0.955, 0.895, 0.601])]
)
def test_two_stage_power(k, n0, w, powers):
    assert [hs.TwoStageHANOMPower().power(w, n0, a, k) for a in (0.1, 0.05, 0.01)] == pytest.approx(powers, abs=1e-3)


@pytest.mark.parametrize("rule", ["exact", "published"])
@pytest.mark.parametrize("method", ["single-stage", "modified"])
def test_power_at_given_means_matches_simulation(method, rule):
    n, means = np.array([6, 10, 15, 9]), np.array([0.9, -0.4, 0, 0.3])
    df, scale = (n - 2, n**-0.5) if method == "single-stage" else ([4] * 4, 6**-0.5)
    critical = hs.hanom_critical_value(n, method=method, critical_rule=rule)
    rate = (np.abs(simulated_deviations(df, scale, RUNS, shift=means)).max(axis=1) > critical).mean()
    assert within_simulation_error(rate, hs.HANOMPower(method, rule).power(nobs=n, means=means), RUNS)


def test_unequal_sizes_take_the_weakest_pair():
    n, solver = [20, 6, 12, 6, 9], hs.HANOMPower()
    powers = [solver.power(nobs=n, means=np.eye(5)[i] - np.eye(5)[j]) for i, j in combinations(range(5), 2)]
    assert solver.power(2, n) == pytest.approx(min(powers), abs=1e-8)
    assert solver.power(0, n) == pytest.approx(0.05, abs=1e-8)


@pytest.mark.parametrize(
    "solver", [hs.HANOMPower(), hs.HANOMPower("modified", "published"), hs.MCCPower(kind="all-pairs")]
)
def test_solving_for_each_argument(solver):
    n = solver.solve_power(effect_size=1.2, power=0.85, k_groups=4)
    power = solver.solve_power(1.2, n, k_groups=4)
    assert solver.power(1.2, n - 1, 0.05, 4) < 0.85 <= power
    assert solver.solve_power(None, n, 0.05, power, 4) == pytest.approx(1.2, rel=1e-6)
    assert solver.solve_power(1.2, n, None, power, 4) == pytest.approx(0.05, rel=1e-5)
    assert solver.solve_power(1.2, n, 0.05, power - 1e-6, None) == 4


def test_solving_with_ratios_and_means():
    solver = hs.HANOMPower()
    effect = solver.solve_power(nobs=20, power=0.8, means=[0, 0, 5])
    assert solver.power(nobs=20, means=[0, 0, effect]) == pytest.approx(0.8)
    n = solver.solve_power(power=0.8, means=[0, 0, 1], ratio=[0.5, 1, 2])
    assert solver.power(nobs=[np.ceil(n / 2), n, 2 * n], means=[0, 0, 1]) >= 0.8
    assert solver.power(nobs=n - 1, means=[0, 0, 1], ratio=[0.5, 1, 2]) < 0.8


@pytest.mark.parametrize(
    "call",
    [
        lambda: hs.HANOMPower().solve_power(0, None, 0.05, 0.8, 3),
        lambda: hs.HANOMPower().solve_power(None, 10, 0.05, 0.01, 3),
        lambda: hs.HANOMPower().solve_power(0.1, 10, 0.05, 0.9, None),
        lambda: hs.TwoStageHANOMPower().solve_power(2, None, 0.05, 0.9, 4),
        lambda: hs.MCCPower(alternative="less").solve_power(1, None, 0.05, 0.8, 3),
        lambda: hs.MCCPower("modified").solve_power(0.3, None, 0.05, 0.9, 3, control_nobs=5),
    ],
)
def test_unreachable_targets(call):
    with pytest.raises(hs.UnreachableTargetError):
        call()


def test_any_pair_power_can_need_more_groups():
    solver = hs.MCCPower()
    assert solver.solve_power(1, 15, 0.05, 0.72, None) == 3
    assert solver.power(1, 15, 0.05, 2) < 0.72 < solver.power(1, 15, 0.05, 3)


def test_exactly_one_unknown():
    with pytest.raises(hs.OptionError, match="nobs and power are"):
        hs.HANOMPower().solve_power(effect_size=1, k_groups=3)


def test_the_power_curves_are_the_power():
    solver = hs.TwoStageHANOMPower()
    ax = solver.plot_power(nobs=[5, 15], effect_size=[3, 7], k_groups=5).axes[0]
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["df = 4", "df = 14"]
    assert ax.lines[0].get_xydata()[1] == pytest.approx([7, 0.597], abs=1e-3)
    assert len(hs.HANOMPower().plot_power(k_groups=3).axes[0].lines) == 4


@pytest.mark.parametrize("alternative", ["two-sided", "greater", "less"])
@pytest.mark.parametrize("method", ["single-stage", "modified"])
def test_control_power_matches_simulation(method, alternative):
    n, effects = np.array([20, 8, 10, 12]), np.array([1.5, 0, 1.1]) * (-1 if alternative == "less" else 1)
    se = n**-0.5 if method == "modified" else np.full(4, 8**-0.5)
    y = np.random.default_rng(0).standard_t(n - 2, (RUNS, 4)) * se + np.append(0, effects)
    t = ((y[:, 1:] - y[:, :1]) / se[1:])[:, effects != 0]
    found = {"two-sided": np.abs(t), "greater": t, "less": -t}[alternative] > hs.mcc_critical_value(
        n, method=method, alternative=alternative
    )
    for kind, rate in {
        "any-pair": found.any(1).mean(),
        "all-pairs": found.all(1).mean(),
        "per-pair": found.mean(),
    }.items():
        assert within_simulation_error(rate, hs.MCCPower(method, alternative, kind).power(effects, n), RUNS)


def test_a_control_of_another_size():
    solver = hs.MCCPower("modified")
    expected = solver.power(1, [20, 10, 10])
    assert solver.power(1, 10, k_groups=3, control_nobs=20) == expected == solver.power([1, 1], 10, control_ratio=2)
    assert solver.power(0, 10, k_groups=3) == pytest.approx(0.05, abs=1e-8)
