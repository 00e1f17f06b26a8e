"""The yearly model, against an independent calculation and as properties."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from goosemodel import forecast, sensitivity
from goosemodel.engine import draws
from goosemodel.reporting.console import scenarios as console
from goosemodel.reporting.forecast import charts
from goosemodel.scenario.levers import LEVERS
from tests.support import (
    NO_MANAGEMENT,
    NO_SPREAD,
    by_rates,
    new_jersey,
    real_flocks,
    scenarios,
    shares,
    with_plan,
)


def figure_1(rates, levers, propensity=(0.039, 0.336, 0.71, 0.93, 0.975, 1)):
    """The paper's matrix, written out with none of the engine's code."""
    young = rates["nest_success"] * (1 - levers["nest_treatment"]) * rates["clutch_size"] / 2
    young *= rates["hatchability"] * rates["gosling_survival"] * rates["juvenile_survival"]
    young *= (1 - levers["cull"]) * (1 - levers["juvenile_harvest"])
    matrix = np.zeros((6, 6))
    matrix[0] = np.array(propensity) * young
    adults = rates["adult_survival"] * (1 - levers["cull"]) * (1 - levers["adult_harvest"])
    matrix[[1, 2, 3, 4, 5, 5], [0, 1, 2, 3, 4, 5]] = adults
    return matrix


def test_each_run_is_a_product_of_the_papers_matrices():
    ages, culls = [0.3, 0.2, 0.2, 0.1, 0.1, 0.1], [0.5, 0.1, 0.2, 0.2, 0.2]
    levers = {"nest_treatment": 0.3, "adult_harvest": 0.05, "juvenile_harvest": 0.11}
    scenario = new_jersey(years=5, runs=40, start_ages=ages, plans=[levers | {"cull": culls[:3]}])
    drawn = draws.draw_rates(scenario).rates
    totals, first_matrices = np.zeros((5, 40)), []
    for run in range(40):
        birds = 80_833 * np.array(ages)
        first_matrices.append(
            figure_1({k: v[0, run] for k, v in drawn.items()}, levers | {"cull": 0.2})
        )
        for year, cull in enumerate(culls):
            rates = {name: values[year, run] for name, values in drawn.items()}
            birds = figure_1(rates, levers | {"cull": cull}) @ birds
            totals[year, run] = birds.sum()

    result = forecast(scenario)
    for year, expected in zip(result.years[1:], totals, strict=True):
        assert year.mean == pytest.approx(expected.mean())
        ours = [year.low, year.lower_quartile, year.median, year.upper_quartile, year.high]
        assert ours == pytest.approx(np.percentile(expected, [2.5, 25, 50, 75, 97.5]))
        assert year.chance == np.mean(expected <= 41_000)
    assert result.lambda_.mean == pytest.approx(np.mean((totals[-1] / 80_833) ** (1 / 5)))
    assert result.next_year.mean == pytest.approx(totals[0].mean())
    eigenvalues = np.abs(np.linalg.eigvals(first_matrices)).max(axis=1)
    assert result.lambda_annual.mean == pytest.approx(eigenvalues.mean())
    first_years = np.where(
        (totals <= 41_000).any(axis=0), (totals <= 41_000).argmax(axis=0) + 1, 99
    )
    assert result.objective.years_median == np.quantile(first_years, 0.5, method="inverted_cdf")


def test_with_no_spread_the_three_growth_rates_are_one():
    result = forecast(new_jersey(rates=NO_SPREAD))
    rates = [*vars(result.lambda_).values(), *vars(result.lambda_annual).values()]
    assert rates == pytest.approx([result.lambda_deterministic] * 6)


def test_the_same_scenario_gives_the_same_numbers_and_another_seed_does_not():
    first = forecast(new_jersey())
    draws.forget()
    forecast(new_jersey(preset="nj-rural", seed=5))
    assert forecast(new_jersey()) == first
    assert forecast(new_jersey(seed=2)).lambda_ != first.lambda_


def test_a_longer_forecast_begins_like_a_shorter_one():
    plan = {"cull": {"rate": 0.1, "sd": 0.05}}
    short, long = (forecast(new_jersey(years=years, plans=[plan])) for years in (5, 20))
    assert long.years[:6] == short.years


@given(scenarios() | real_flocks())
def test_any_scenario_gives_ordered_finite_results_that_can_be_shown(scenario):
    result, analysis = forecast(scenario), sensitivity(scenario)
    json.dumps([result.to_dict(), analysis.to_dict()], allow_nan=False)
    for year in result.years:
        assert 0 <= year.low <= year.lower_quartile <= year.median <= year.high
    assert sum(result.starting_stage) == pytest.approx(1)
    text = console.forecast_text(scenario, result) + console.sensitivity_text(scenario, analysis)
    assert not {"nan", "inf", "None"} & set(text.split())
    assert charts.fan_chart(result).data


@given(st.sampled_from(list(LEVERS)), shares, shares)
def test_more_effort_never_leaves_more_geese(lever, one, other):
    less, more = (
        forecast(with_plan(new_jersey(runs=50), **{lever: level})) for level in sorted([one, other])
    )
    for a, b in zip(less.years, more.years, strict=True):
        assert b.median <= a.median * (1 + 1e-12)
        assert b.chance >= a.chance


def test_variable_management_and_doubt_widen_the_range():
    def width(scenario):
        growth = forecast(scenario).lambda_
        return growth.high - growth.low

    steady = with_plan(new_jersey(), cull=0.2)
    assert width(with_plan(steady, cull={"rate": 0.2, "sd": 0.1})) > 1.2 * width(steady)
    assert width(steady.replace(rates={"adult_survival": {"se": 0.05}})) > 1.2 * width(steady)


def test_reaching_is_not_staying():
    outlook = forecast(
        by_rates(population=400, objective=150, plans=[{"cull": [0.7, 0]}])
    ).objective
    assert outlook.years_median == 1
    assert outlook.chance == pytest.approx(0.13, abs=0.015)


def test_an_objective_above_the_flock_is_a_recovery_goal():
    result = forecast(new_jersey(objective=100_000, rates=NO_SPREAD))
    assert result.objective.recovery
    assert result.objective.years_median == np.ceil(np.log(100_000 / 80_833) / np.log(1.05566))
    assert result.objective.chance == 1


def test_an_objective_out_of_reach_has_no_time():
    outlook = forecast(new_jersey(objective=10)).objective
    assert (outlook.chance, outlook.years_low, outlook.years_median) == (0, None, None)


def test_an_empty_flock_stays_empty_and_has_no_growth_rate():
    result = forecast(by_rates(population=0, objective=0))
    assert result.lambda_ is None
    assert {year.high for year in result.years} == {0}
    assert (result.objective.chance, result.objective.years_median) == (1, 0)


def test_runs_start_from_the_ages_that_current_management_left():
    current = forecast(new_jersey())
    oiling = with_plan(new_jersey(), nest_treatment=0.6)
    assert forecast(oiling).starting_stage == pytest.approx(current.stable_stage)
    settled = forecast(oiling.replace(start_ages="plan"))
    assert settled.starting_stage == pytest.approx(settled.stable_stage)


def test_above_80_percent_nest_treatment_the_start_is_as_at_80_and_says_so():
    at_80, at_95 = (forecast(new_jersey(current={"nest_treatment": x})) for x in (0.8, 0.95))
    assert at_95.starting_stage == at_80.starting_stage
    assert "80%" in at_95.notes[0]
    assert not at_80.notes


def test_juvenile_harvest_follows_its_line_only_where_adult_harvest_is_set_alone():
    line = {"slope": 2, "intercept": 0.01}
    scenario = new_jersey(runs=20, juvenile_harvest_line=line)

    def end(**plan):
        return forecast(with_plan(scenario, **plan)).years[-1].mean

    assert end(adult_harvest=0.1) == pytest.approx(end(adult_harvest=0.1, juvenile_harvest=0.21))
    assert end(adult_harvest=0.6) == pytest.approx(end(adult_harvest=0.6, juvenile_harvest=1))
    assert end(cull=0.1) == pytest.approx(end(cull=0.1, juvenile_harvest=0.0135))
    alone = forecast(scenario.replace(current={"adult_harvest": 0.1}, start_ages="plan"))
    assert alone.lambda_deterministic == pytest.approx(
        forecast(with_plan(scenario, adult_harvest=0.1)).lambda_deterministic
    )


@given(st.fixed_dictionaries(dict.fromkeys(LEVERS, shares)))
def test_sprag_mode_has_two_stages_and_the_same_deterministic_growth(levers):
    full = new_jersey(runs=5, plans=[levers])
    sprag = forecast(full.replace(model="sprag"))
    assert len(sprag.starting_stage) == 2
    assert sprag.lambda_deterministic == pytest.approx(forecast(full).lambda_deterministic)


def test_sprag_mode_ignores_the_survival_correlation():
    one, other = (new_jersey(model="sprag", survival_correlation=x) for x in (0, 0.9))
    assert forecast(one) == forecast(other)


def test_the_first_plan_is_the_default_and_current_can_be_named():
    scenario = new_jersey(
        runs=20, plans=[{"name": "A", "cull": 0.3}, NO_MANAGEMENT | {"name": "B"}]
    )
    assert forecast(scenario) == forecast(scenario, "A") != forecast(scenario, "B")
    assert forecast(scenario, "current") == forecast(new_jersey(runs=20))
