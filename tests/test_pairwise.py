from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from oracles import example, normal_groups
from scipy import integrate, stats
from statsmodels.stats.multitest import multipletests

import hanomstats as hs
from hanomstats.distributions import MaxDifference, StudentizedRange
from hanomstats.oneway.letters import compact_letters

Tests = hs.RobustOnewayTests
GROUPS = normal_groups([6, 11, 8, 15], [1, 3, 2, 1], [0, 3, 1, 2])
RESULTS = Tests(tests="welch").fit(GROUPS)
WELCH = [stats.ttest_ind(b, a, equal_var=False) for a, b in combinations(GROUPS.values(), 2)]


def test_published_values():
    rebar, treatments = example(Tests, "rebar"), example(Tests, "treatments")
    assert_allclose(rebar.pairwise().pvalue, [0.663, 1.000, 0.225, 0.618, 1.000, 0.016], atol=1e-3)
    assert_allclose(treatments.pairwise().pvalue, [0.005, 0.005, 0.631, 0.981, 0.823, 0.757], atol=1e-3)
    assert_allclose(treatments.pairwise("scheffe").pvalue, [0.094, 0.069, 0.456, 0.998, 0.720, 0.617], atol=1e-3)


@pytest.mark.parametrize(("k", "df"), [(2, 4), (3, 1.3), (6, 11.5), (20, 3000), (100, 2), (1000, 50)])
def test_studentized_range_against_scipy(k, df):
    law = StudentizedRange(k)
    q = np.array([law.isf(p, df) for p in (0.9, 0.05, 1e-4)])
    assert_allclose(stats.studentized_range.sf(q, k, df), [0.9, 0.05, 1e-4], atol=1e-8, rtol=0)
    assert_allclose(law.sf(q, df), [0.9, 0.05, 1e-4], atol=1e-9, rtol=0)


def test_many_df_are_interpolated_accurately():
    df, law = np.geomspace(1.5, 500, 1000), StudentizedRange(8)
    assert_allclose(law.isf(0.05, df)[::50], law.isf(0.05, df[::50]), rtol=1e-8)


def test_games_howell_against_scipys_range():
    frame = RESULTS.pairwise()
    assert_allclose(frame[["statistic", "df"]], [(test.statistic, test.df) for test in WELCH])
    assert_allclose(frame.pvalue, stats.studentized_range.sf(2**0.5 * frame.statistic.abs(), 4, frame.df), atol=1e-8)
    q = 2**0.5 * (frame.upper - frame.meandiff) * frame.statistic / frame.meandiff
    assert_allclose(stats.studentized_range.sf(q, 4, frame.df), 0.05, atol=1e-8)


@pytest.mark.parametrize("name", ["mutagenicity5", "hemoglobin"])
def test_games_howell_against_r(outside, name):
    data, values = outside(name)
    frame = Tests(tests="welch").fit(data.y, data.group).pairwise()
    assert frame.group2.tolist() == values["games_howell"]["group2"]
    assert_allclose(frame.pvalue, values["games_howell"]["pvalue"], atol=1e-6)


def test_tukey_kramer_against_scipy():
    frame, other = RESULTS.pairwise("tukey-kramer"), stats.tukey_hsd(*GROUPS.values())
    i, j = np.triu_indices(4, 1)
    interval = other.confidence_interval()
    assert_allclose(
        frame[["pvalue", "lower", "upper"]].T, [other.pvalue[j, i], interval.low[j, i], interval.high[j, i]], atol=1e-6
    )


def test_adjusted_welch_tests():
    p = [test.pvalue for test in WELCH]
    assert_allclose(RESULTS.pairwise("holm").pvalue, multipletests(p, method="holm")[1])
    assert_allclose(RESULTS.pairwise("tamhane-t2").pvalue, multipletests(p, method="sidak")[1])
    for test, found in zip(WELCH, RESULTS.pairwise("dunnett-t3").pvalue, strict=True):
        x = abs(test.statistic) / np.sqrt(test.df)
        inside = integrate.quad(
            lambda c, x=x, df=test.df: (2 * stats.norm.cdf(x * c) - 1) ** 6 * stats.chi.pdf(c, df), 0, 20
        )
        assert found == pytest.approx(1 - inside[0], abs=1e-8)


def test_simulated_pairs_against_their_integrals():
    fiducial, bootstrap = RESULTS.pairwise("fiducial"), RESULTS.pairwise("bootstrap")
    for row, pair in enumerate(combinations(GROUPS.values(), 2)):
        df, se = np.array([len(y) - 1 for y in pair]), np.array([stats.sem(y) for y in pair])
        behrens_fisher = MaxDifference(df, se).sf(abs(fiducial.meandiff[row]) / se[1])
        # The two chi-squares are a Beta split of their sum, given which the statistic is a scaled t.
        share = stats.beta.ppf((np.arange(4000) + 0.5) / 4000, *df / 2)
        spread = np.sqrt(df.sum() * (se[0] ** 2 * share / df[0] + se[1] ** 2 * (1 - share) / df[1]) / (se @ se))
        mixture = 2 * stats.t.sf(abs(WELCH[row].statistic) * spread, df.sum()).mean()
        for frame, exact in ((fiducial, behrens_fisher), (bootstrap, mixture)):
            assert abs(frame.pvalue[row] - min(6 * exact, 1)) <= 4 * frame.pvalue_se[row]


def test_over_mean_rank_pairs():
    results = example(Tests, "billing")
    z = (1 / 13 - 0.8) / np.sqrt(0.8 * 0.2 / 10 + 12 / 13**3)
    assert results.pairwise("over-mean-rank").pvalue[2] == pytest.approx(12 * stats.norm.cdf(z))
    row = results.pairwise("over-mean-rank-range").iloc[2]
    assert row.pvalue == pytest.approx(stats.studentized_range.sf(-z * 2**0.5, 4, row.df), abs=1e-8)
    apart = Tests().fit({"a": [2, 1, 3, 4], "b": [8, 7, 9, 6]}).pairwise("over-mean-rank").iloc[0]
    assert apart.pvalue == pytest.approx(2 * stats.norm.sf(8**0.5)) and "1/4" in apart.note


@pytest.mark.parametrize("method", Tests.pairwise_methods)
def test_intervals_agree_with_pvalues(method):
    frame = RESULTS.pairwise(method)
    assert frame.columns[:7].tolist() == ["group1", "group2", "meandiff", "pvalue", "lower", "upper", "reject"]
    if frame.lower.isna().any():
        assert frame.note.str.contains("no interval").all()
        return
    row = (frame.pvalue - 0.2).abs().idxmin()
    at_its_level = RESULTS.pairwise(method, alpha=frame.pvalue[row]).loc[row]
    assert min(abs(at_its_level.lower), abs(at_its_level.upper)) < 1e-6


@given(st.integers(2, 30), st.floats(0, 1), st.integers(0, 99))
def test_groups_share_a_letter_exactly_when_they_do_not_differ(k, density, seed):
    rng = np.random.default_rng(seed)
    different = np.triu(rng.random((k, k)) < density, 1)
    letters = compact_letters(different | different.T, rng.permutation(k))
    sets = [set(text.split() if "1" in "".join(letters) else text) for text in letters]
    assert all(sets)
    assert all(sets[i].isdisjoint(sets[j]) == different[i, j] for i, j in combinations(range(k), 2))
