"""The matrix results against general linear algebra, and at the edges."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from goosemodel import forecast, sensitivity
from goosemodel.engine.matrix import Matrix
from goosemodel.engine.sensitivity import generation_time, net_reproductive_rate
from goosemodel.scenario.levers import TAKING
from goosemodel.scenario.parameters import RATES
from tests.support import NO_MANAGEMENT, NO_SPREAD, inner_shares, new_jersey, with_plan

coarse = st.integers(0, 100).map(lambda percent: percent / 100)
breeding = st.lists(coarse, min_size=2, max_size=6).map(tuple)


@given(coarse.map(lambda x: 5 * x), coarse, breeding)
def test_growth_rate_and_stable_ages_are_the_dominant_eigenpair(recruitment, survival, propensity):
    matrix = Matrix(recruitment, survival, propensity)
    growth, ages = matrix.growth_rate(), matrix.stable_ages()
    assert growth == pytest.approx(np.abs(np.linalg.eigvals(matrix.dense())).max(), abs=1e-7)
    assert ages.sum() == pytest.approx(1)
    assert ages.min() >= 0
    if survival:
        assert matrix.dense() @ ages == pytest.approx(growth * ages, abs=1e-7)


def test_many_matrices_at_once():
    rng, propensity = np.random.default_rng(0), (0.039, 0.336, 0.71, 0.93, 0.975, 1.0)
    recruitment, survival = rng.uniform(0, 3, 300), rng.uniform(0, 1, 300)
    recruitment[:20], survival[10:30] = 0, 0
    expected = [
        np.abs(np.linalg.eigvals(Matrix(f, s, propensity).dense())).max()
        for f, s in zip(recruitment, survival, strict=True)
    ]
    assert Matrix(recruitment, survival, propensity).growth_rate() == pytest.approx(expected)


@given(breeding)
def test_thousands_of_matrices_at_once_have_the_roots_of_each_alone(propensity):
    survival, recruitment = (x.ravel() for x in np.mgrid[0:1:41j, 0:5:31j])
    expected = [
        float(Matrix(f, s, propensity).growth_rate())
        for f, s in zip(recruitment[::7], survival[::7], strict=True)
    ]
    found = Matrix(recruitment, survival, propensity).growth_rate()
    assert found[::7] == pytest.approx(expected, abs=1e-7)


@given(st.fixed_dictionaries(dict.fromkeys([*RATES, *TAKING], inner_shares)))
def test_sensitivities_are_the_slopes_of_lambda(values):
    def scenario(values):
        rates, levers = ({key: values[key] for key in keys} for keys in (RATES, TAKING))
        return new_jersey(runs=1, years=1, rates=rates, current=levers)

    def growth(values):
        both_culls = values | {"cull_young": values["cull"]}
        moved = values["relocation"]
        lost = {"relocation": moved * (1 - 0.83), "relocation_young": moved * (1 - 0.11)}
        return Matrix.of(both_culls | lost, propensity).growth_rate()

    propensity = scenario(values).rates.breeding_propensity
    result = sensitivity(scenario(values))
    for name, value in values.items():
        up, down = (growth(values | {name: value + step}) for step in (1e-6, -1e-6))
        assert result.sensitivity[name] == pytest.approx((up - down) / 2e-6, abs=1e-5)
    elasticity = result.elasticity
    assert elasticity["adult_survival"] + elasticity["juvenile_survival"] == pytest.approx(1)
    assert sum(elasticity["breeding_propensity"]) == pytest.approx(elasticity["nest_success"])


def test_generation_time_is_smooth_through_a_growth_rate_of_one():
    propensity = (0.039, 0.336, 0.71, 0.93, 0.975, 1.0)
    steady = 1 / net_reproductive_rate(Matrix(1, 0.75, propensity))
    below, at, above = (
        generation_time(Matrix(steady * k, 0.75, propensity)) for k in (0.9999, 1, 1.0001)
    )
    assert at == pytest.approx((below + above) / 2, abs=1e-5)


def test_variance_shares_add_up_where_plain_r_squared_does_not():
    result = sensitivity(new_jersey())
    assert sum(result.variance_explained.values()) == pytest.approx(1.3, abs=0.05)
    assert sum(result.variance_share.values()) == pytest.approx(1)
    assert max(result.variance_share, key=result.variance_share.get) == "adult_survival"
    assert result.variance_share["cull"] == 0


def test_without_correlation_the_shares_are_the_r_squared_values():
    result = sensitivity(
        with_plan(new_jersey(survival_correlation=0), cull={"rate": 0.2, "sd": 0.1})
    )
    assert result.variance_share == pytest.approx(result.variance_explained, abs=0.02)
    assert result.variance_share["cull"] > 0.2


def test_with_no_spread_there_is_no_variation_to_explain():
    assert set(sensitivity(new_jersey(rates=NO_SPREAD)).variance_share.values()) == {None}


def test_a_complete_cull_leaves_the_matrix_results_undefined():
    scenario = with_plan(new_jersey(), cull=1)
    result, analysis = forecast(scenario), sensitivity(scenario)
    assert (result.lambda_deterministic, result.lambda_.mean, result.stable_stage) == (0, 0, None)
    assert (analysis.net_reproductive_rate, analysis.generation_time) == (0, None)
    assert analysis.elasticity["cull"] is None


@pytest.mark.parametrize(
    "keys",
    [
        {"current": NO_MANAGEMENT | {"nest_treatment": 1}},
        {"current": NO_MANAGEMENT, "rates": {"breeding_propensity": [0] * 6}},
    ],
)
def test_with_no_young_the_flock_ages_and_shrinks_at_adult_survival(keys):
    result, analysis = forecast(new_jersey(**keys)), sensitivity(new_jersey(**keys))
    assert result.lambda_deterministic == pytest.approx(0.758)
    assert result.stable_stage == pytest.approx([0, 0, 0, 0, 0, 1])
    assert analysis.elasticity["adult_survival"] == pytest.approx(1)
    assert (analysis.net_reproductive_rate, analysis.reproductive_value) == (0, None)
