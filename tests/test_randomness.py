"""The drawn rates have the distributions that they are meant to have."""

import numpy as np
import pytest
from scipy import stats

from goosemodel.engine import distributions, draws
from goosemodel.engine.draws import draw_rates
from goosemodel.runs.streams import normals
from tests.support import new_jersey

EVEN_SCORES = stats.norm.ppf((np.arange(200_000) + 0.5) / 200_000)


@pytest.mark.parametrize(
    ("mean", "sd"),
    [(0.758, 0.105), (0.853, 0.138), (0.02, 0.05), (0.99, 0.07), (0.5, 0.499), (0.5, 1e-5)],
)
def test_the_tabulated_beta_has_the_mean_and_spread_asked_for(mean, sd):
    values = distributions.beta(EVEN_SCORES, mean, sd)
    assert values.mean() == pytest.approx(mean, abs=1e-4)
    assert values.std() == pytest.approx(sd, rel=2e-3)
    assert 0 <= values.min() <= values.max() <= 1


def test_the_tabulated_beta_follows_scipys_quantiles():
    size = 0.853 * 0.147 / 0.019 - 1
    exact = stats.beta.ppf(stats.norm.cdf(EVEN_SCORES[::100]), 0.853 * size, 0.147 * size)
    ours = distributions.beta(EVEN_SCORES[::100], 0.853, 0.019**0.5)
    assert ours == pytest.approx(exact, abs=5e-5)


def test_clutch_size_is_lognormal_with_its_own_mean_and_spread():
    values = distributions.lognormal(EVEN_SCORES, 4.699, 0.5)
    assert (values.mean(), values.std()) == pytest.approx((4.699, 0.5), abs=1e-3)
    assert stats.skew(np.log(values)) == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("correlation", [-0.5, 0, 0.5, 1])
def test_the_survivals_are_joined_and_keep_their_margins(correlation):
    rates = draw_rates(new_jersey(survival_correlation=correlation)).rates
    young, adult = rates["juvenile_survival"].ravel(), rates["adult_survival"].ravel()
    rank_correlation = 6 / np.pi * np.arcsin(correlation / 2)
    assert stats.spearmanr(young, adult).statistic == pytest.approx(rank_correlation, abs=0.01)
    assert young.mean() == pytest.approx(0.853, abs=0.002)
    assert young.var() == pytest.approx(0.019, rel=0.03)
    assert abs(np.corrcoef(adult, rates["nest_success"].ravel())[0, 1]) < 0.01


@pytest.mark.parametrize(
    ("name", "mean", "sd", "se"),
    [("adult_survival", 0.8, 0.1, 0.06), ("hatchability", 0.9, 0, 0.2), ("clutch_size", 5, 1, 0.7)],
)
def test_doubt_is_drawn_once_a_run_and_adds_to_the_yearly_swing(name, mean, sd, se):
    scenario = new_jersey(years=40, rates={name: {"mean": mean, "sd": sd, "se": se}})
    drawn = draw_rates(scenario).rates[name]
    within = drawn.var(axis=0, ddof=1).mean()
    between = drawn.mean(axis=0).var() - within / 40
    assert drawn.mean() == pytest.approx(mean, abs=4 * se / 100)
    assert within**0.5 == pytest.approx(sd, rel=0.02, abs=1e-9)
    assert between**0.5 == pytest.approx(se, rel=0.04)


def test_a_longer_horizon_keeps_the_earlier_years():
    assert np.array_equal(normals(1, "cull", 5, 100), normals(1, "cull", 9, 100)[:5])


def test_changing_one_rate_leaves_the_others_draws_alone():
    before = draw_rates(new_jersey()).rates
    draws.forget()
    after = draw_rates(new_jersey(rates={"nest_success": 0.4})).rates
    assert [n for n in before if not np.array_equal(before[n], after[n])] == ["nest_success"]
