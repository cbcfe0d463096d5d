from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import simulated_deviations, three_group_inside, within_simulation_error
from scipy import integrate, stats

import hanomstats as hs
from hanomstats.distributions import MaxDeviation, _centered
from hanomstats.distributions._components import SumOfT

TABLE = pd.read_csv(Path(__file__).parents[1] / "data" / "critical_values_alpha_0.10.csv")


def for_sizes(sizes, **options):
    n = np.asarray(sizes, float)
    return MaxDeviation(n - 2, n**-0.5, **options)


@pytest.mark.parametrize("alpha", [0.5, 0.05, 1e-4])
def test_two_groups_have_closed_forms(alpha):
    # Half the difference of two Cauchy variables is Cauchy; that of two normals is normal.
    assert MaxDeviation([1, 1]).isf(alpha) == pytest.approx(stats.cauchy.isf(alpha / 2), rel=1e-7)
    assert MaxDeviation([1, 1], [1, 3]).isf(alpha) == pytest.approx(2 * stats.cauchy.isf(alpha / 2), rel=1e-7)
    assert MaxDeviation([np.inf] * 2).isf(alpha) == pytest.approx(stats.norm.isf(alpha / 2) / 2**0.5, rel=1e-7)
    assert MaxDeviation([1, 1], rule="published").isf(alpha) == pytest.approx(stats.cauchy.isf(alpha / 4), rel=1e-7)


@pytest.mark.parametrize("h", [0.2, 1.0, 2.0, 4.0])
def test_three_normal_groups_make_a_regular_hexagon(h):
    outside = integrate.quad(lambda angle: np.exp(-0.75 * (h / np.cos(angle)) ** 2), 0, np.pi / 6)[0] * 6 / np.pi
    assert MaxDeviation([np.inf] * 3).sf(h) == pytest.approx(outside, abs=1e-8)


@pytest.mark.parametrize("alpha", [0.5, 0.05, 1e-4])
@pytest.mark.parametrize("sizes", [(3, 3, 3), (3, 5, 8), (4, 900, 30), (5, 20, 21), (3, 12, 12)])
def test_hard_designs_match_a_double_integral(sizes, alpha):
    n = np.array(sizes, float)
    h, a = for_sizes(n).isf(alpha), n**-0.5
    error = abs(1 - three_group_inside(n - 2, a, -h * a, h * a) - alpha)
    assert error < min(1e-8, 5e-7 * alpha)  # the tail falls at least as fast as 1/h, so h is within 1e-6


def test_shifts_and_the_one_tail_rule_match_a_double_integral():
    df, a, shift, h = [2, 5, 9], np.array([1, 0.6, 0.4]), np.array([2.0, -1.0, 0.5]), 3.0
    d = shift - shift.mean()
    assert MaxDeviation(df, a, shift=shift).cdf(h) == pytest.approx(
        three_group_inside(df, a, -h * a - d, h * a - d), abs=1e-8
    )
    one_tail = 1 - three_group_inside(df, a, -1.5 * h * (a.sum() - a), h * a)
    assert MaxDeviation(df, a, rule="published").sf(h) == pytest.approx(2 * one_tail, abs=1e-8)


@pytest.mark.parametrize(
    ("sizes", "runs"),
    [
        ([7, 8, 7, 9], 400_000),
        ([3] * 6, 300_000),
        ([3, 27, 27, 27], 300_000),
        (range(5, 25), 100_000),
        (np.random.default_rng(1).integers(4, 80, 300), 20_000),
        ([3] * 1000, 6_000),
    ],
    ids=lambda value: str(np.size(value)),
)
def test_plain_simulation_agrees(sizes, runs):
    n = np.asarray(sizes, float)
    largest = np.abs(simulated_deviations(n - 2, n**-0.5, runs)).max(axis=1)
    for alpha in (0.5, 0.05):
        assert within_simulation_error((largest > for_sizes(n).isf(alpha)).mean(), alpha, runs)


def test_a_thousand_cauchy_groups_follow_the_single_jump_limit():
    # Far out, one group alone leaves: P ≈ 1 − (1 − 2(1 − 1/k)/(πh))^k.
    k, alpha = 1000, 1e-4
    limit = 2 * (1 - 1 / k) / np.pi / -np.expm1(np.log1p(-alpha) / k)
    assert MaxDeviation([1] * k).isf(alpha) == pytest.approx(limit, rel=2e-6)


@pytest.mark.parametrize("seed", range(12))
def test_the_short_cuts_change_nothing(seed, monkeypatch):
    """The fast series, and the general one with its trapezoid rule and short periods, against plain panels."""
    rng = np.random.default_rng(seed)
    k = [4, 5, 12, 400][seed % 4]
    law = for_sizes(rng.choice(rng.integers(3, 40, 4), k), rule="published" if seed % 3 == 0 and k < 20 else "exact")
    h, tail = law.isf(0.2), 0.1 if seed % 3 == 0 and k < 20 else 0.2
    assert law._general_tail(h, _centered.tail_tolerance, _centered.Effort()) == pytest.approx(tail, abs=1e-8)
    monkeypatch.setattr(_centered, "_first_period", lambda *_: np.inf)
    monkeypatch.setattr(_centered, "_trapezoid", lambda *_: (None, 0))
    assert law._general_tail(h, lambda _: 2e-10, _centered.Effort(terms=200)) == pytest.approx(tail, abs=1e-8)


@pytest.mark.parametrize(("k", "level"), [(2, 0.025), (3, 0.042), (4, 0.045)])
def test_the_published_rule_is_conservative(k, level):
    assert MaxDeviation([8] * k).sf(MaxDeviation([8] * k, rule="published").isf(0.05)) == pytest.approx(level, abs=6e-4)


def check_printed(rows):
    computed = np.array([MaxDeviation([row.df] * row.k, rule="published").isf(0.1) for row in rows.itertuples()])
    np.testing.assert_allclose(computed, rows["critical"], rtol=0.01)


def test_a_spread_of_the_printed_table():
    check_printed(TABLE[::13])


@pytest.mark.slow
def test_the_whole_printed_table():
    check_printed(TABLE)


def test_sums_of_t_variables():
    x = np.array([[0.0, 0.7, 5, 300]])
    cauchy = SumOfT(np.ones(1), 5)  # their sum over √5 is Cauchy with scale √5
    np.testing.assert_allclose(cauchy.pdf(x), stats.cauchy.pdf(x, scale=5**0.5), atol=1e-10)
    np.testing.assert_allclose(cauchy.sf(x), stats.cauchy.sf(x, scale=5**0.5), atol=1e-10)
    for df in (3, 400):
        one = stats.t(df).pdf
        direct = [integrate.quad(lambda y, s=s, f=one: f(y) * f(s - y), -np.inf, np.inf)[0] for s in 2**0.5 * x[0, :3]]
        np.testing.assert_allclose(SumOfT(np.full(1, df), 2).pdf(x[:, :3])[0], 2**0.5 * np.array(direct), atol=1e-9)


@pytest.mark.parametrize(("df", "k", "terms"), [(3, 3, 4), (1, 3, 2), (2, 2, 3), (30, 5, 2)])
def test_means_of_t_variables_match_simulation(df, k, terms):
    largest = np.abs(simulated_deviations([df] * k, 1.0, 200_000, n_averaged=terms)).max(axis=1)
    assert within_simulation_error((largest > MaxDeviation([df] * k, n_averaged=terms).isf(0.05)).mean(), 0.05, 200_000)


def test_many_points_are_interpolated_within_the_resolution():
    law, x = MaxDeviation([10] * 50), np.linspace(0.1, 9, 1500)
    np.testing.assert_allclose(law.sf(x)[::60], [law.sf(value) for value in x[::60]], atol=1e-8, rtol=0)


def test_it_behaves_like_a_scipy_distribution():
    law = MaxDeviation([5, 6, 7])
    assert law.cdf([[-1, 0], [1e300, np.inf]]).tolist() == [[0, 0], [1, 1]]
    np.testing.assert_allclose(law.cdf(law.ppf([0.01, 0.5, 0.99])), [0.01, 0.5, 0.99], atol=1e-8)
    assert isinstance(law.isf(0.05), float)


@given(st.lists(st.integers(4, 60), min_size=2, max_size=7), st.floats(1e-100, 1e100), st.randoms())
def test_order_and_units_do_not_matter(sizes, unit, random):
    n = np.array(random.sample(sizes, len(sizes)))
    assert MaxDeviation(n - 2, unit / np.sqrt(n)).sf(2.5) == pytest.approx(for_sizes(sizes).sf(2.5), abs=1e-8)


@pytest.mark.parametrize(
    "call",
    [
        lambda: MaxDeviation([5]),
        lambda: MaxDeviation([5] * 1001),
        lambda: MaxDeviation([5, 0]),
        lambda: MaxDeviation([5, np.nan]),
        lambda: MaxDeviation([5, 5], [1, 0]),
        lambda: MaxDeviation([5, 5], [1, 2, 3]),
        lambda: MaxDeviation([5, 5]).isf(0),
        lambda: MaxDeviation([5, 5]).sf(np.nan),
    ],
)
def test_bad_arguments_are_refused(call):
    with pytest.raises(hs.OptionError):
        call()
