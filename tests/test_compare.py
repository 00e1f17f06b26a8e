"""Costs, plans side by side, and the stress tests."""

import csv
import json
import re

import pytest
from hypothesis import given, settings

from goosemodel import InputError, compare, forecast
from goosemodel.planning.stress import FUNDING, NEWCOMERS, stress_test
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.plans import comparison, description, drawing, stress
from goosemodel.reporting.plot import ON_A_PAGE
from goosemodel.scenario import edits, plans
from goosemodel.scenario.levers import PRICES as EVERY_PRICE
from goosemodel.scenario.management import Plan
from tests.support import by_rates, real_flocks, scenarios

PRICES = {"nest_fixed": 300, "per_nest": 10, "cull_fixed": 2000, "per_adult": 20, "per_gosling": 5}
TOWN = by_rates(
    population=800, objective=400, runs=500, start_year=2030, current={"cull": 0}, costs=PRICES
)


def test_costs_are_the_fixed_prices_of_years_with_work_and_the_prices_a_head():
    plan = {"nest_treatment": {"count": 12}, "cull": [{"adults": 30, "goslings": 8}, 0]}
    scenario = TOWN.replace(years=3, plans=[plan], costs=PRICES | {"discount_rate": 0.05})
    (found,) = compare(scenario).plans
    nests, round_up = 300 + 12 * 10, 2000 + 30 * 20 + 8 * 5
    assert [cost.mean for cost in found.costs] == [nests + round_up, nests, nests]
    assert found.yearly_cost.mean == pytest.approx(nests + round_up / 3)
    assert found.total_cost.high == pytest.approx(round_up + nests * (1 + 1 / 1.05 + 1 / 1.05**2))
    assert found.killed.mean == pytest.approx(38 + found.shot.mean)


def test_nobody_is_paid_once_the_geese_are_gone():
    (found,) = compare(TOWN.replace(plans=[{"cull": 1, "nest_treatment": 0}])).plans
    assert [cost.high for cost in found.costs[1:]] == [0] * 9


def test_maintenance_years_are_billed_run_by_run():
    plan = {"nest_treatment": 0, "cull": 0.3, "maintenance": {"cull": 0}}
    only_fixed = dict.fromkeys(PRICES, 0) | {"cull_fixed": 1}
    (found,) = compare(TOWN.replace(plans=[plan], costs=only_fixed)).plans
    above = [1 - year.chance for year in found.years[:-1]]
    assert [cost.mean for cost in found.costs] == pytest.approx(above)


def test_each_row_is_that_plans_own_forecast_on_the_same_years():
    scenario = TOWN.replace(plans=[{"cull": 0.1}, {"cull": 0.2}])
    first, second = compare(scenario).plans
    assert second.years == forecast(scenario, "Plan 2").years
    # On shared years, a cull scales every run by the same factor.
    ratio = (0.8 / 0.9) ** 10
    assert second.final_population.low == pytest.approx(first.final_population.low * ratio)


def test_the_goal_is_judged_at_the_deadline():
    plans = [{"nest_treatment": 0.8}, {"nest_treatment": 0, "cull": [0.7, 0]}]
    for deadline, who in ((None, "Only “Plan 1” has"), (2, "Only “Plan 2” has")):
        scenario = TOWN.replace(plans=plans, deadline=deadline)
        assert who in comparison.headline(scenario, compare(scenario))


def test_a_deadline_after_the_last_year_lengthens_the_comparison():
    late = TOWN.replace(plans=[{"cull": 0.1}], deadline=12)
    assert late.years == 10
    assert compare(late) == compare(late.replace(years=12))


def test_the_starting_plans_kill_only_where_they_say_so():
    rows = compare(by_rates(population=800, runs=100)).plans
    assert [row.culled.mean > 0 for row in rows] == [False, True, False, True]
    assert [row.nests_treated.mean > 0 for row in rows] == [False, True, True, True]


def test_a_price_is_a_placeholder_until_it_is_given():
    bare = by_rates(population=9)
    assert bare.costs.placeholders == tuple(EVERY_PRICE)
    quoted = edits.with_price(bare, "per_adult", bare.costs.per_adult)
    assert "per_adult" not in quoted.costs.placeholders
    assert edits.with_price(quoted, "per_adult", None) == bare
    edited_by_hand = bare.to_dict()["costs"] | {"per_nest": 3}
    assert "per_nest" not in bare.replace(costs=edited_by_hand).costs.placeholders
    assert comparison.placeholders(TOWN) is None


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"costs": {"per_nest": -5}}, r"costs.per_nest \(Each nest treated\): -5 is out of range"),
        ({"costs": {"discount_rate": 3}}, "for 3%, write 0.03"),
        ({"costs": {"per_bird": 3}}, "Unknown key"),
        ({"costs": {"placeholders": "all"}}, "Give a list"),
        ({"costs": 7}, "does not fit here"),
        ({"deadline": 101}, r"deadline .*1 to 100"),
        ({"budget": -1}, "Yearly budget"),
    ],
)
def test_bad_planning_input_is_named(keys, expected):
    with pytest.raises(InputError, match=expected):
        by_rates(population=9, **keys)


def test_plans_are_added_under_free_names_up_to_six():
    scenario = TOWN
    for _ in range(6):
        scenario = plans.with_new_plan(scenario, Plan(name="x" * 300))
    assert scenario.plans[-1].name.endswith("x (6)")
    with pytest.raises(InputError, match="Remove one"):
        plans.with_new_plan(scenario, Plan(name="More"))


def stressed(scenario, kind):
    return stress_test(scenario, compare(scenario).plans, kind)


OIL_OR_CULL = [{"nest_treatment": 0.8}, {"nest_treatment": 0, "cull": [0.6, 0]}]


def test_stopped_funding_is_the_same_plan_with_nothing_after_that_year():
    scenario = TOWN.replace(plans=OIL_OR_CULL, funded_years=2)
    test = stressed(scenario, FUNDING)
    written_out = scenario.replace(plans=[{"nest_treatment": [0.8, 0.8, 0], "cull": [0, 0, 0]}])
    assert test.after[0].years == forecast(written_out).years
    assert (test.places_before, test.places_after) == ((1, 2), (2, 1))
    assert "size changes: B overtakes A. Plan A no longer" in stress.verdict(scenario, test)


def test_a_plan_that_is_never_funded_spares_no_counted_gosling():
    plans = [{"nest_treatment": 0}, {"nest_treatment": 0.9}]
    scenario = TOWN.replace(count_type="summer_adults", goslings=500, plans=plans, funded_years=0)
    nothing, oiling = stressed(scenario, FUNDING).after
    assert oiling.years == nothing.years


def test_more_geese_is_the_same_scenario_with_more_refill_and_newcomers():
    scenario = TOWN.replace(plans=[{"cull": 0.1}, {"cull": 0.5}], refill=0.2, immigrants=4)
    test = stressed(scenario, NEWCOMERS)
    assert test.after == compare(scenario.replace(refill=0.4, immigrants=8)).plans
    assert "size does not change" in stress.verdict(scenario, test)


@pytest.mark.parametrize(
    ("plan", "expected"),
    [
        ({"nest_treatment": 0}, "Treat no nests; no round-up."),
        (
            {"nest_treatment": {"eggs": 90}, "cull": [0.5, 0.5, {"count": 20}]},
            "Treat up to 90 eggs a year; round up and kill 50% of the summer flock a year in "
            "2030–2031, then up to 20 birds a year.",
        ),
        (
            {"nest_treatment": 0, "cull": 0.3, "maintenance": {"cull": 0, "adult_harvest": 0.1}},
            "Treat no nests; round up and kill 30% of the summer flock a year. In years that start "
            "at the objective: no round-up; have hunters shoot 10% of adults a year.",
        ),
    ],
)
def test_a_plan_in_words(plan, expected):
    assert description.describe(TOWN, Plan(name="x", **plan)) == expected


@pytest.mark.parametrize(
    ("amount", "currency", "text"),
    [(12_345, "$", "$12,300"), (86.6, "CHF", "CHF\xa087"), (0.2, "€", "€0"), (5, "", "5")],
)
def test_money(amount, currency, text):
    assert fmt.money(amount, currency) == text


def drawn(outcomes):
    names, looks = [plan.name for plan in outcomes], range(len(outcomes))
    return drawing.lines(outcomes, names, looks, ON_A_PAGE, tags="ABCDEF"[: len(outcomes)])


def test_names_stay_text_in_downloads_and_charts():
    names = ["=SUM(A1)", "＝1+1", "<b>x</b>", "-2"]  # noqa: RUF001
    scenario = TOWN.replace(runs=10, plans=[{"name": name} for name in names])
    rows = compare(scenario).plans
    lines = comparison.download(scenario, rows).to_csv().decode("utf-8-sig").splitlines()
    assert [row[0] for row in csv.reader(lines)][1:] == [
        f"'{names[0]}",
        f"'{names[1]}",
        names[2],
        "'-2",
    ]
    assert "&lt;b&gt;x&lt;/b&gt;" in drawn(rows)


@settings(max_examples=40)
@given(scenarios() | real_flocks())
def test_any_scenario_compares_and_stands_both_tests(scenario):
    scenario = scenario.replace(plans=scenario.plans or plans.starting_plans(scenario))
    result = compare(scenario)
    json.dumps(result.to_dict(), allow_nan=False)
    assert all(plan.total_cost.low >= 0 for plan in result.plans)
    texts = [comparison.headline(scenario, result), comparison.table(scenario, result.plans).rows()]
    for kind in (FUNDING, NEWCOMERS):
        test = stress_test(scenario, result.plans, kind)
        texts += [stress.verdict(scenario, test), stress.table(scenario, test).rows()]
    texts.append(re.findall(r'points="[^"]*', drawn(result.plans)))
    assert "nan" not in str(texts)


def test_plans_of_whole_birds_give_the_same_side_by_side_as_alone():
    scenario = TOWN.replace(whole_birds=True, runs=100, plans=[{"cull": 0.2}, {}, {"hazing": 0.5}])
    alone = [compare(scenario.replace(plans=[plan])).plans[0] for plan in scenario.plans]
    assert list(compare(scenario).plans) == alone
