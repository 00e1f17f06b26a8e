"""The plans that the app starts from, what they are called, and a meeting's change to one."""

import pytest

from goosemodel import compare
from goosemodel.planning.sized_plans import sized_plans, with_sized_plans
from goosemodel.planning.what_if import Move, Questions, with_moves
from goosemodel.reporting.plans import comparison, names
from goosemodel.scenario.levels import Count, Share
from goosemodel.scenario.management import Plan
from tests.support import by_rates
from tests.test_keeping_work import opened, ran

PARK = by_rates(
    population=120,
    objective=50,
    refill=0.2,
    whole_birds=True,
    runs=400,
    start_year=2030,
    current={"nest_treatment": 0, "cull": 0},
)
ROUND_UPS = "Round-ups with nest treatment"


@pytest.mark.parametrize(
    ("keys", "after_no_action", "meeting"),
    [
        ({}, ["Nest treatment only", ROUND_UPS], ROUND_UPS),
        ({"objective": 100}, ["Nest treatment only"], "Nest treatment only"),
        ({"nest_reach": 0}, ["Round-ups"], "Round-ups"),
        (
            {"current": {"hazing": 0.3}},
            ["Current practice", "Nest treatment only", ROUND_UPS],
            ROUND_UPS,
        ),
        (
            {"objective": 1, "refill": 1},
            ["Nest treatment only", "Round-up with nest treatment"],
            None,
        ),
    ],
)
def test_the_plans_differ_and_one_meets_the_goal_if_any_can(keys, after_no_action, meeting):
    scenario = with_sized_plans(PARK.replace(**keys))
    plans = compare(scenario).plans
    assert [plan.name for plan in plans] == ["No action", *after_no_action]
    assert [x.name for x in plans if comparison.meets(scenario, x)] == [meeting] * bool(meeting)
    assert len({plan.total_cost.mean for plan in plans}) == len(plans)
    assert plans[0].total_cost.mean == 0
    assert all(comparison.goal_chance(scenario, plan) < 0.93 for plan in plans)


def test_a_flock_that_is_to_grow_gets_no_round_up():
    hunted = {"nest_treatment": 0, "cull": 0, "adult_harvest": 0.15}
    scenario = with_sized_plans(PARK.replace(objective=160, grow_to=True, current=hunted))
    assert [plan.name for plan in scenario.plans] == ["No action", "Less hunting"]
    assert comparison.meets(scenario, compare(scenario).plans[1])


def test_the_users_own_plans_are_kept_and_not_repeated():
    scenario = with_sized_plans(PARK.replace(plans=[{"name": "Wait", "cull": 0}]))
    assert [plan.name for plan in scenario.plans] == ["Nest treatment only", ROUND_UPS, "Wait"]
    assert with_sized_plans(scenario) == scenario


def test_a_file_with_no_plans_is_compared_with_the_sized_ones():
    assert compare(PARK) == compare(PARK.replace(plans=sized_plans(PARK)))


def test_the_headline_names_the_plans():
    scenario = with_sized_plans(PARK)
    text = comparison.headline(scenario, compare(scenario))
    assert text.startswith(f"Only “{ROUND_UPS}” has at least an 80% chance of being at or below 50")
    assert "Without a cull, “Nest treatment only” leaves" in text
    assert "“No action” leaves" in text


@pytest.mark.parametrize(
    ("given", "labels", "letters"),
    [
        (["No action", "Plan A"], ["B. No action", "Plan A"], "BA"),
        (
            ["Option C: eggs", "B) Dogs", "A cull"],
            ["Option C: eggs", "B) Dogs", "A. A cull"],
            "CBA",
        ),
        (["Plan A", "Plan A (2)"], ["Plan A", "A+. Plan A (2)"], ["A", "A+"]),
        (["Plan Alpha", "Plan 1"], ["A. Plan Alpha", "B. Plan 1"], "AB"),
    ],
)
def test_a_plan_never_has_two_letters(given, labels, letters):
    plans = [Plan(name=name) for name in given]
    assert (names.labels(plans), names.letters(plans)) == (labels, list(letters))


def tried(scenario, lever, start, now):
    move = Move(*(Share(rate=x) if x < 1 else Count(count=x) for x in (start, now)), scales=True)
    return with_moves(scenario, scenario.plans[0], Questions({lever: move})).plans[-1]


@pytest.mark.parametrize(
    ("plan", "move", "changes"),
    [
        ({"cull": [0, 0.5, 0.05]}, ("cull", 0.5, 0.4), {"cull": [0, 0.4, 0.04]}),
        (
            {"cull": 0.5, "maintenance": {"cull": 0.1}},
            ("cull", 0.5, 0),
            {"cull": 0, "maintenance": {"cull": 0}},
        ),
        (
            {"relocation": {"goslings": 30}},
            ("relocation", 30, 45),
            {"relocation": {"goslings": 45}},
        ),
        ({"hazing": 0.2}, ("cull", 0, 20), {"cull": {"count": 20}}),
    ],
)
def test_the_floor_scales_the_plan_and_keeps_its_years_and_ages(plan, move, changes):
    assert tried(PARK.replace(plans=[plan]), *move) == Plan(name="What if", **plan | changes)


def test_the_floor_keeps_a_plan_to_its_own_sites():
    sites = [{"name": "A", "population": 150}, {"name": "B", "population": 50}]
    city = by_rates(
        sites=sites, runs=50, current={"cull": 0}, plans=[{"sites": {"A": {"cull": [0.5, 0]}}}]
    )
    expected = Plan(name="What if", cull=0, sites={"A": {"cull": [0.6, 0]}})
    assert tried(city, "cull", 0.5, 0.6) == expected
    assert opened(city, "meeting").slider(key="meeting_cull").value == 50


def test_the_floor_may_ask_for_a_cull_in_sprag_mode():
    app = opened(
        by_rates(population=900, model="sprag", runs=50, plans=[{"cull": 0}, {"cull": 0.1}]),
        "meeting",
    )
    app.slider(key="meeting_cull").set_value(30)
    assert ran(app).session_state["visit"].views["questions"].moves["cull"].now == Share(rate=0.3)


def test_a_site_with_few_nests_in_reach_does_not_hold_the_others_back():
    sites = [{"name": "A", "population": 150}, {"name": "B", "population": 50, "nest_reach": 0.05}]
    plan = sized_plans(by_rates(sites=sites, runs=50, refill=0.2, objective=60))[-1]
    assert plan.model_dump()["nest_treatment"] == 1
    assert plan.model_dump()["sites"] == {"B": {"nest_treatment": 0.05}}
