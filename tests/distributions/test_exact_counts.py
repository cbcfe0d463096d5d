"""The exact law of counts, against enumeration and against sums that it does not use."""

import itertools
from fractions import Fraction
from math import comb, factorial, prod

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import special, stats

from hanomstats.distributions.count_margins import Binomial, Hypergeometric
from hanomstats.distributions.exact_counts import MaxCountScore


def enumerated(kind, sizes, total):
    """Every table with its adjusted p-values, in rational arithmetic."""
    heads = itertools.product(range(total + 1), repeat=len(sizes) - 1)
    tables = [(*head, total - sum(head)) for head in heads if sum(head) <= total]
    ways = comb if kind is Hypergeometric else lambda size, x: Fraction(size**x, factorial(x))
    weights = {table: weight for table in tables if (weight := prod(map(ways, sizes, table)))}
    chance = {table: Fraction(weight) / sum(weights.values()) for table, weight in weights.items()}
    own = []
    for i in range(len(sizes)):
        mass = [sum(p for table, p in chance.items() if table[i] == x) for x in range(total + 1)]
        own.append([min(1, 2 * sum(mass[: x + 1]), 2 * sum(mass[x:])) for x in range(total + 1)])
    least = {table: min(p[x] for p, x in zip(own, table, strict=True)) for table in chance}
    adjusted = {q: sum(p for table, p in chance.items() if least[table] <= q) for q in set(itertools.chain(*own))}
    return {table: [adjusted[p[x]] for p, x in zip(own, table, strict=True)] for table in chance}, chance


@pytest.mark.parametrize("kind", [Hypergeometric, Binomial])
@given(st.lists(st.integers(1, 12), min_size=2, max_size=4), st.integers(0, 8), st.sampled_from([1, 5, 10, 50]))
@example([3, 3], 3, 10)  # a p-value of exactly alpha
@example([6, 6, 6], 9, 5)  # ties between groups, and between tails
def test_pvalues_limits_and_level_match_a_full_enumeration(kind, sizes, total, percent):
    total, alpha = min(total, sum(sizes)), Fraction(percent, 100)
    pvalues, chance = enumerated(kind, sizes, total)
    law = MaxCountScore(kind, np.array(sizes), total)
    tables, expected = np.array(list(pvalues)), np.array(list(pvalues.values()))
    scores = np.abs([law.scores(table) for table in tables])
    assert_allclose(law.sf(scores), expected.astype(float), rtol=0, atol=law.resolution)
    lower, upper = law.limits(law.isf(float(alpha)))
    outside = (tables < lower) | (tables > upper)
    assert (outside == (expected <= alpha)).all()
    assert sum(np.array(list(chance.values()))[outside.any(axis=1)]) <= alpha


@pytest.mark.parametrize("count", [0, 590_000, 597_300, 599_000, 601_000, 603_700, 640_000])
def test_scores_of_large_groups_match_scipys_tails_however_far_out(count):
    size, others, total = 2_000_000, 6_000_000, 2_400_000
    tail = np.arange(max(count - 9000, 0), count + 1) if count < 600_000 else np.arange(count, count + 9000)
    for kind, law in (
        (Hypergeometric, stats.hypergeom(size + others, total, size)),
        (Binomial, stats.binom(total, 0.25)),
    ):
        score = kind(size, others, total).score(count)
        assert np.sign(score) == np.sign(count - 600_000)
        assert special.log_ndtr(-abs(score)) == pytest.approx(special.logsumexp(law.logpmf(tail)), rel=1e-7)


@pytest.mark.parametrize(("k", "low", "high"), [(3, 20_000, 40_000), (14, 500, 3000), (120, 5, 90)])
def test_many_or_large_groups_match_a_direct_convolution(k, low, high):
    sizes = np.random.default_rng(k).integers(low, high, k)
    total, points = int(0.07 * sizes.sum()), np.array([0.3, 2.2, 3.1, 4.5, 5.9])
    law = MaxCountScore(Hypergeometric, sizes, total)

    def chance(threshold):
        masses = np.ones(1)
        for size, lower, upper in zip(sizes, *law.limits(threshold), strict=True):
            x = np.arange(upper + 1)
            masses = np.convolve(masses, stats.binom.pmf(x, size, 0.07) * (x >= lower))
        return masses[total] if total < len(masses) else 0

    expected = [1 - chance(point) / stats.binom.pmf(total, sizes.sum(), 0.07) for point in points]
    assert_allclose(law.sf(points), expected, rtol=0, atol=2e-12)
