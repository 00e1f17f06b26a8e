"""The solver and the mixes, held to the forecast itself."""

import json
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from goosemodel import InputError, forecast, solve
from goosemodel.engine.model import build_model
from goosemodel.planning.mixes import HARVESTS, both_mixes
from goosemodel.planning.roots import first_met
from goosemodel.planning.solve import aim_for
from goosemodel.reporting.goal import answer
from goosemodel.reporting.goal import mixes as mix_wording
from goosemodel.scenario.levers import TAKING
from tests.support import (
    NO_MANAGEMENT,
    NO_SPREAD,
    by_rates,
    new_jersey,
    real_flocks,
    scenarios,
    with_plan,
)

STATE = new_jersey(runs=2000)
TOWN = by_rates(population=400, objective=150, refill=0.2, runs=2000, current={"cull": 0})


def chance(scenario, year=-1, **levers):
    return forecast(with_plan(scenario, **levers)).years[year].chance


@pytest.mark.parametrize(
    ("scenario", "lever"),
    [
        *((STATE, lever) for lever in TAKING),
        (TOWN, "cull"),
        (TOWN.replace(whole_birds=True), "cull"),
        (STATE.replace(model="sprag"), "nest_treatment"),
    ],
)
def test_the_answer_meets_the_goal_and_a_step_less_does_not(scenario, lever):
    found = solve(scenario, lever, chance=0.8)
    assert chance(scenario, **{lever: found.rate}) == found.best.chance >= 0.8
    assert chance(scenario, **{lever: round(found.rate - 0.001, 3)}) < 0.8


def test_with_no_luck_the_cull_follows_from_the_eigenvalue():
    scenario = new_jersey(rates=NO_SPREAD, current=NO_MANAGEMENT, runs=2)
    growth = forecast(scenario).lambda_deterministic
    found = solve(scenario, "cull", growth_rate=0.93)
    assert found.rate == pytest.approx(1 - 0.93 / growth + 0.0005, abs=0.0005)
    assert found.holding.rate == pytest.approx(1 - 1 / growth + 0.0005, abs=0.0005)
    summer = forecast(scenario).years[0].summer.mean
    assert found.best.first_year.mean == pytest.approx(found.rate * summer)


def test_the_answer_as_a_plan_reaches_the_objective_by_the_deadline_and_stays_near_it():
    scenario = TOWN.replace(deadline=4, years=20)
    found = solve(scenario, "cull")
    result = forecast(scenario.replace(plans=[found.levers]))
    assert result.years[4].chance == found.best.chance == pytest.approx(0.8, abs=0.01)
    assert result.years[-1].median == pytest.approx(150, rel=0.03)
    assert result.actions[-1].culled.mean == pytest.approx(found.holding.yearly.mean, rel=0.1)


def test_a_lever_that_is_not_enough_shows_its_best():
    scenario = TOWN.replace(nest_reach=0.6)
    found = solve(scenario, "nest_treatment")
    assert (found.reachable, found.rate, found.best.rate) == (False, None, 0.6)
    assert found.best.chance == chance(scenario, nest_treatment=1)
    assert "No level of nest treatment" in answer.headline(scenario, found)
    assert "all that can be reached" in answer.headline(scenario, found)


def test_a_deadline_that_is_too_soon_names_one_that_works():
    scenario = STATE.replace(deadline=1, start_year=2030)
    found = solve(scenario, "nest_treatment")
    needed = found.years_needed
    assert (
        chance(STATE, needed - 1, nest_treatment=1) < 0.8 <= chance(STATE, needed, nest_treatment=1)
    )
    assert f"too soon: that would take until {2030 + needed}" in answer.headline(scenario, found)


def test_a_goal_already_met_is_said_to_be():
    rural = new_jersey(preset="nj-rural", runs=500)
    found = solve(rural, "cull", growth_rate=1)
    assert (found.rate, found.already_met) == (0, True)
    assert answer.headline(rural, found).startswith("No cull is needed")
    heavy = with_plan(STATE, cull=0.4)
    assert "already meets" in answer.headline(heavy, solve(heavy, "cull"))


def test_a_recovery_gets_the_most_that_the_flock_can_stand():
    scenario = STATE.replace(objective=85_000, grow_to=True)
    found = solve(scenario, "cull")
    assert chance(scenario, cull=found.rate) >= 0.8 > chance(scenario, cull=found.rate + 0.001)
    assert not solve(scenario.replace(objective=10**6), "cull").reachable


@pytest.mark.parametrize(
    ("scenario", "goal_keys", "expected"),
    [
        (by_rates(population=400), {"chance": 0.8}, "objective"),
        (by_rates(population=0), {"growth_rate": 1}, "empty flock"),
        (STATE, {"growth_rate": 1, "chance": 0.5}, "not both"),
    ],
)
def test_a_question_with_no_answer_is_refused(scenario, goal_keys, expected):
    with pytest.raises(InputError, match=expected):
        solve(scenario, "cull", **goal_keys)


@given(st.lists(st.floats(-1, 1), min_size=21, max_size=21), st.booleans())
def test_the_root_finder_ends_on_an_edge_of_any_jagged_gap(gaps, backwards):
    ends, step = ((1, 0), -1) if backwards else ((0, 1), 1)
    found = first_met(lambda x: gaps[round(x * 20)], *ends, 0.05)
    if found is None:
        assert min(gaps[0], gaps[-1]) >= 0
    else:
        assert gaps[round(found * 20)] < 0
        assert found == ends[0] or gaps[round(found * 20) - step] >= 0


@pytest.mark.parametrize(("before", "after"), [(1, -1), (0, -1), (0.1, -1e-12)])
def test_a_gap_with_no_slope_takes_few_trials(before, after):
    tried = []
    assert (
        first_met(lambda x: tried.append(x) or (before if x < 0.317 else after), 0, 1, 0.001)
        == 0.317
    )
    assert len(tried) <= 14


def mixes_of(scenario, **goal_keys):
    model = build_model(scenario, scenario.find_plan())
    return both_mixes(model, aim_for(model, goal_keys.get("growth_rate"), None))


@pytest.mark.parametrize(
    "scenario",
    [
        STATE,
        TOWN,
        TOWN.replace(refill=0.05, capacity=420, count_type="summer_adults", goslings=150),
        STATE.replace(start_ages="plan", objective=20_000),
    ],
)
def test_the_curves_agree_with_the_solver(scenario):
    reaching, holding = mixes_of(scenario)
    assert tuple(curve.adult_harvest for curve in reaching.curves) == HARVESTS
    for index, nests in [(0, 0), (3, 0.17), (7, 0.4), (10, 0.9)]:
        plan = with_plan(scenario, adult_harvest=HARVESTS[index], nest_treatment=nests)
        found = solve(plan, "cull")
        assert reaching.curves[index].cull_at(nests) == pytest.approx(found.rate, abs=0.005)
        assert holding.curves[index].cull_at(nests) == pytest.approx(found.holding.rate, abs=0.005)


def test_the_no_hunting_curve_ends_at_the_papers_two_figures():
    reaching, _ = mixes_of(new_jersey(start_ages="plan"), growth_rate=0.93)
    curve = reaching.curves[0]
    assert (curve.nest_treatment[0], curve.cull[0]) == pytest.approx((0, 0.166), abs=0.005)
    assert (curve.nest_treatment[-1], curve.cull[-1]) == pytest.approx((0.619, 0), abs=0.03)
    today = mix_wording.mixes_chart(reaching).data[-1]
    assert (today.name, today.x, today.y) == ("Today", (0.015,), (0.0369,))


@settings(max_examples=40)
@given(scenarios() | real_flocks(), st.sampled_from(list(TAKING)), st.sampled_from([None, 0.93, 1]))
def test_any_scenario_gets_an_answer_in_words_or_our_own_error(scenario, lever, rate):
    if (scenario.objective is None and rate is None) or (not scenario.population and rate):
        with pytest.raises(InputError):
            solve(scenario, lever, growth_rate=rate)
        return
    found = solve(scenario, lever, growth_rate=rate)
    json.dumps(found.to_dict(), allow_nan=False)
    assert scenario.replace(plans=[found.levers.model_dump()]).plans[0].named()[lever]
    texts = [answer.headline(scenario, found), str(answer.key_figures(scenario, found))]
    for mixes in filter(None, mixes_of(scenario, growth_rate=rate)):
        texts += [mix_wording.mixes_summary(mixes), str(mix_wording.mixes_table(mixes).rows())]
        mix_wording.mixes_chart(mixes)
    assert "nan" not in " ".join(texts)


def test_where_no_mix_works_the_summary_speaks_of_no_lines():
    reaching, _ = mixes_of(by_rates(population=100, objective=15, immigrants=40, runs=200))
    assert not mix_wording.has_lines(reaching)
    assert mix_wording.mixes_summary(reaching) == (
        "Hunters now take 2.5% of adults. At 3%, no mix of cull and nest treatment does it."
    )


def test_a_goal_that_newcomers_alone_defeat_says_so():
    park = by_rates(population=100, objective=15, refill=0.2, runs=200)
    assert "all newcomers" in answer.headline(park, solve(park, "cull"))
    assert "newcomers" not in answer.headline(park, solve(park, "nest_treatment"))


@given(st.floats(0, 1), st.floats(0, 0.02), st.booleans())
def test_a_jagged_gap_ends_on_a_level_that_meets_it(root, noise, up):
    def gap(level):
        return (root - level) * (1 if up else -1) + noise * math.sin(9e4 * level)

    ends, step = ((0, 1), 0.001) if up else ((1, 0), -0.001)
    found = first_met(gap, *ends, 0.001)
    if found is None:
        assert gap(ends[1]) >= 0
    else:
        assert gap(found) < 0
        assert found == ends[0] or gap(round(found - step, 10)) >= 0


@pytest.mark.parametrize(
    "plan", [{}, {"nest_treatment": 0.7, "maintenance": {"nest_treatment": 0}}]
)
def test_whole_birds_get_the_least_level_that_has_the_chance(plan):
    park = by_rates(population=90, objective=55, refill=0.2, whole_birds=True, years=3, runs=5000)
    found = solve(park.replace(plans=[plan]), "cull")
    less = chance(park, **plan, cull=round(found.rate - 0.001, 3))
    assert less < 0.8 <= found.best.chance < 0.8 + 2 * math.sqrt(0.8 * 0.2 / park.runs)


@pytest.mark.parametrize("cull", [0, 0.3, 0.36, 0.42, 0.7])
def test_whether_many_whole_birds_already_meet_the_goal_is_as_their_forecast_has_it(cull):
    park = by_rates(population=90, objective=55, refill=0.2, whole_birds=True, years=3, runs=5000)
    park = park.replace(plans=[{"cull": cull}])
    assert solve(park, "cull").already_met == (forecast(park).years[3].chance >= 0.8)
