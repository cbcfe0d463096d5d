"""Simulating crossed factors."""

import numpy as np
import pytest

import hanomstats as hs
from hanomstats.planning.designs import grid

FACTORS = {"A": 2, "B": 3}


@pytest.mark.parametrize(
    "estimator", [hs.ANOM(), hs.HANOM(method="welch"), hs.HANOM(), hs.TwoWayHANOM(critical_rule="published")], ids=repr
)
def test_replicates_get_the_decisions_of_a_fit(estimator):
    arguments = {"nobs": [5, 6, 7, 5, 8, 5], "sd": [1, 1, 2, 1, 1, 2], "means": [2, 0, 0, 0, 0, 0]}
    design = grid(arguments | {"distribution": "normal", "factors": FACTORS}, None)[0]
    sample = design.sample(np.random.default_rng(0), 12)
    decisions = estimator.set_params(alpha=0.2)._effect_rejects(sample)
    for i, y in enumerate(sample.values):
        results = estimator.fit(y, sample.labels.repeat(sample.n))
        charts = {**results.main_effects, **getattr(results, "interactions", {}), "cells": results.cells}
        table = results.anova()
        for (test, effect), found in decisions.items():
            if test == "chart":
                assert found[i] == charts[effect].reject.any()
            else:
                assert found[i] == (results.anova(test) if test == "ats" else table).reject[effect]


def test_exact_procedures_hold_their_level_beside_a_main_effect():
    rates = hs.simulate([hs.ANOM, hs.HANOM], 4, means=[9, 9, 9, 0, 0, 0], factors=FACTORS, n_sim=20_000)
    null = rates[rates.effect.isin(["B", "A:B"])]
    assert len(null) == 7 and (abs(null.rejection_rate - 0.05) < 4 * null.se).all()
    assert (rates[rates.effect == "A"].rejection_rate > 0.9).all()


def test_refused_replicates_count_for_every_effect():
    def coin(rng, size):
        return rng.choice([-1.0, 1.0], size)

    rates = hs.simulate(hs.TwoWayHANOM, 5, distribution=coin, factors=FACTORS, n_sim=40)
    assert len(rates) == 6 and rates.n_undefined.nunique() == 1 and 0 < rates.n_undefined[0] < 40
    assert (rates.nobs_total == 30).all()


def test_listed_designs_may_cross_factors_or_use_the_word_as_a_label():
    rates = hs.simulate(
        hs.ANOM, n_sim=10, designs=[{"nobs": 3, "factors": FACTORS}, {"nobs": [3, 3], "factors": "one"}]
    )
    assert rates.factors.tolist() == ["2 x 3"] * 7 + ["one"]


@pytest.mark.parametrize(
    ("procedure", "nobs", "factors", "message"),
    [
        (hs.ANOM, [[4, 4, 4], [5, 5, 5]], FACTORS, "flat list"),
        (hs.ANOM, 4, (2, 3), "two or three names"),
        (hs.WelchMCC, 4, FACTORS, "takes one factor"),
        (hs.TwoStageHANOM(delta=1), 4, FACTORS, "cannot be simulated on crossed"),
    ],
)
def test_bad_designs(procedure, nobs, factors, message):
    with pytest.raises(hs.HanomError, match=message):
        hs.simulate(procedure, nobs, factors=factors)
