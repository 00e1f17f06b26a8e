"""One flock gets one answer by every route, and what the user gave stays as it was given."""

import json
import math
from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import goosemodel
from goosemodel import Scenario, adopt, compare, forecast, load_scenario, solve, update
from goosemodel.cli import main
from goosemodel.monitoring.own_flock import first_flock
from goosemodel.monitoring.update import ready
from goosemodel.scenario import edits
from goosemodel.scenario.parameters import RATES
from goosemodel.storage import files, json_text
from tests.support import FIXTURES, ROOT, by_rates

WORK = FIXTURES / "work"
RUNS = 2_000
CHANCE_ERROR = 4 * math.sqrt(2 * 0.25 / RUNS)
"""Four standard errors of the difference between two chances."""

answers = st.fixed_dictionaries(
    {
        "count": st.integers(25, 3_000),
        "count_type": st.sampled_from(["spring", "summer_adults", "summer_total"]),
        "trend": st.sampled_from(["unknown", "growing", "steady", "shrinking"]),
        "goal": st.floats(0.4, 0.7),
    }
)


def from_the_dialog(count, count_type, trend, goal):
    return first_flock(count, count_type, trend, round(goal * count)).replace(runs=RUNS)


def by_hand(count, count_type, trend, goal):
    keys = {"population": count, "count_type": count_type, "objective": round(goal * count)}
    return keys | {"runs": RUNS} | ({} if trend == "unknown" else {"site_model": {"trend": trend}})


def opened(keys):
    return files.from_bytes(json.dumps(keys).encode())


def assert_same_answer(found, expected, advice):
    """The same flock and chance, and the level advised for one does as well for the other."""
    ours, theirs = forecast(found), forecast(expected)
    assert ours.basis == theirs.basis == "site"
    last, other = ours.years[-1], theirs.years[-1]
    log_sd = math.log((other.upper_quartile + 1) / (other.lower_quartile + 1)) / 1.349
    error = 4 * 1.253 * log_sd * math.sqrt(2 / RUNS)
    assert math.log1p(last.median) == pytest.approx(math.log1p(other.median), abs=error)
    assert last.chance == pytest.approx(other.chance, abs=CHANCE_ERROR)
    advised = forecast(found.replace(plans=[advice.levers])).objective.chance
    assert advised == pytest.approx(advice.best.chance, abs=CHANCE_ERROR)


@settings(max_examples=6)
@given(answers, st.sampled_from(list(RATES)), st.sampled_from([0.999, 1.001]))
def test_every_route_gives_the_same_forecast_and_advice(said, rate, factor):
    park, keys = from_the_dialog(**said), by_hand(**said)
    one_site = keys | {"sites": [{"name": "The pond", "population": keys["population"]}]}
    edited = edits.with_rate(park, rate, "mean", getattr(park.rates, rate).mean * factor)
    saved = files.from_bytes(json_text.to_bytes(update(opened(keys))))
    advice = solve(park, "cull")
    for route in (opened(keys), saved, opened(one_site), edited):
        assert_same_answer(route, park, advice)


@pytest.mark.parametrize("rate", RATES)
def test_a_small_edit_of_a_rate_changes_neither_the_model_nor_the_advice(rate):
    park = from_the_dialog(210, "summer_adults", "unknown", 0.7)
    edited = edits.with_rate(park, rate, "mean", getattr(park.rates, rate).mean * 1.001)
    ours, theirs = (solve(x.replace(whole_birds=False), "cull") for x in (edited, park))
    assert ours.reachable
    assert ours.rate == pytest.approx(theirs.rate, abs=0.015)


def test_a_higher_gosling_survival_always_gives_more_geese():
    flocks = [
        forecast(Scenario(population=2_000, runs=RUNS, rates={"gosling_survival": x})).years[-1]
        for x in (0.35, 0.434, 0.5, 0.6, 0.667, 0.75)
    ]
    assert [x.median for x in flocks] == sorted(x.median for x in flocks)


def top(key):
    return lambda scenario, value: scenario.replace(**{key: value})


def edit_of(read, write, values):
    return st.tuples(st.just(read), st.just(write), values)


def rate_edit(name):
    def write(scenario, mean):
        return edits.with_rate(scenario, name, "mean", mean)

    values = st.floats(0.3, 0.9) if RATES[name].percent else st.floats(2, 7)
    return edit_of(lambda x: getattr(x.rates, name).mean, write, values)


def so_far_edit(name):
    def write(scenario, level):
        return edits.with_so_far(scenario, name, level)

    return edit_of(lambda x: x.today.of(name), write, st.floats(0, 0.3))


def answer_edit(key, values):
    def write(scenario, value):
        return edits.with_answers(scenario, **{key: value})

    return edit_of(lambda x: getattr(x.site_model, key), write, values)


EDITS = st.one_of(
    edit_of(lambda x: x.population, edits.with_count, st.integers(0, 50_000)),
    edit_of(lambda x: x.objective, edits.with_objective, st.none() | st.integers(0, 50_000)),
    edit_of(lambda x: x.is_recovery, edits.with_side, st.booleans()),
    edit_of(lambda x: x.years, top("years"), st.integers(1, 60)),
    edit_of(lambda x: x.due, edits.with_deadline, st.integers(1, 60)),
    edit_of(lambda x: x.start_year, top("start_year"), st.integers(1990, 2100)),
    edit_of(lambda x: x.preset, edits.with_preset, st.just("nj-rural")),
    edit_of(lambda x: x.nearby, edits.with_refill, st.sampled_from([None, 0, 0.4])),
    edit_of(lambda x: x.refill_to, top("refill_to"), st.integers(0, 900)),
    edit_of(lambda x: x.capacity, top("capacity"), st.integers(0, 900)),
    edit_of(lambda x: x.nest_reach, top("nest_reach"), st.floats(0, 1)),
    edit_of(lambda x: x.has_whole_birds, edits.with_whole_birds, st.booleans()),
    answer_edit("trend", st.sampled_from(["growing", "shrinking"])),
    answer_edit("nests_found", st.integers(0, 90)),
    *map(rate_edit, RATES),
    *map(so_far_edit, ["nest_treatment", "cull", "relocation", "adult_harvest"]),
)


@settings(max_examples=60)
@given(
    st.sampled_from([(40, "spring", "unknown", 0.5), (800, "summer_adults", "growing", 1.5)]),
    st.sampled_from([None, 4]),
    EDITS,
)
def test_an_edit_and_its_reverse_restore_the_scenario(said, deadline, edit):
    read, write, value = edit
    plans = [{"name": "Once", "cull": [0] * 9 + [0.5]}]
    before = from_the_dialog(*said).replace(deadline=deadline, plans=plans)
    edited = ready(write(before, value))
    assert edited.basis == "site"
    assert write is edits.with_side or not edited.is_recovery
    assert ready(write(edited, read(before))) == before


def test_a_count_and_its_correction_restore_a_table_of_counts():
    before = update(load_scenario(WORK / "typed-work.json"), WORK / "typed-work.csv")
    slipped = ready(edits.with_count(before, 3_000))
    assert slipped.counts.observed()[-1][:2] == (2026, 3_000)
    assert ready(edits.with_count(slipped, 300)) == before


@pytest.mark.parametrize("make", [Scenario, by_rates])
@pytest.mark.parametrize("objective", [50, 400])
@pytest.mark.parametrize("edit", [{"population": 10}, {"population": 900}, {"objective": 200}])
def test_no_number_turns_a_goal_round(make, objective, edit):
    scenario = make(population=100, objective=objective, runs=20)
    edited = files.from_bytes(json.dumps(scenario.to_dict() | edit).encode())
    for each in (scenario, scenario.replace(**edit), edited):
        assert forecast(each).objective.recovery == (objective > 100)


def killed(scenario):
    return {plan.name: plan.culled.mean for plan in compare(scenario).plans}


def test_recorded_round_ups_put_no_killing_into_a_plan():
    given = load_scenario(WORK / "no-killing.json")
    updated = update(given, WORK / "no-killing.csv")
    assert killed(updated) == {"No action": 0, "Eggs and goslings": 0, "Dogs and planting": 0}
    assert forecast(updated, "current").totals.culled.mean == 0
    assert (updated.current, updated.refill, updated.plans) == (given.current, 0.2, given.plans)


def test_only_current_practice_goes_on_with_recorded_work_that_was_left_open():
    given = load_scenario(WORK / "no-killing.json").replace(current={})
    updated = update(given, WORK / "no-killing.csv")
    assert set(killed(updated).values()) == {0}
    assert updated.current == given.current
    # The 150 of 2023 over the three years whose work is known.
    assert forecast(updated, "current").actions[0].culled.mean == pytest.approx(50, abs=0.5)


def test_a_real_flock_has_no_paid_work_that_it_does_not_list():
    assert set(killed(load_scenario(WORK / "oil-only.json")).values()) == {0}


def test_typed_work_stays_as_typed():
    current = update(load_scenario(WORK / "typed-work.json"), WORK / "typed-work.csv").to_dict()
    assert current["current"]["nest_treatment"] == {"count": 60}
    assert current["current"]["cull"] == {"count": 40}


def test_a_stated_trend_keeps_its_year_whether_or_not_a_plan_is_adopted():
    given = load_scenario(WORK / "stated-trend.json")
    plain, adopted = (update(x, WORK / "stated-trend.csv") for x in (given, adopt(given)))
    assert plain.site_model.trend_year == 2025
    assert forecast(plain).objective.chance == forecast(adopted).objective.chance
    # Read under the work done since, "growing" would say that round-ups do nothing.
    later = plain.replace(current={"nest_treatment": {"count": 60}, "cull": {"count": 80}})
    assert forecast(later).objective.chance == pytest.approx(
        forecast(plain).objective.chance, abs=CHANCE_ERROR
    )


@pytest.mark.parametrize("year", [2015, 2022])
def test_a_dated_count_is_kept_beside_a_table_that_lacks_its_year(year):
    rows = [{"year": x, "count": 500} for x in (2018, 2019)]
    updated = update(Scenario(population=300, start_year=year, counts={"rows": rows}))
    assert (year, 300, None) in updated.counts.observed()
    assert updated.start_year == max(year, 2019)


@pytest.mark.parametrize("count", [7, 210, 80_833])
def test_the_forecast_starts_at_the_count_that_was_typed(count):
    park = first_flock(count, "summer_adults", "growing", None)
    assert forecast(park).years[0].median == pytest.approx(count, abs=0.4)


@pytest.mark.parametrize(
    ("keys", "basis"),
    [
        ({}, "site"),
        ({"rates": {"clutch_size": 5}}, "site"),
        ({"model": "full", "site_model": {}}, "site"),
        ({"model": "full"}, "rates"),
        ({"model": "sprag"}, "rates"),
        ({"site_model": None}, "rates"),
    ],
)
def test_every_command_names_its_basis_and_needs_no_update(keys, basis, tmp_path, capsys):
    path, output = tmp_path / "flock.json", str(tmp_path / "out.json")
    path.write_text(json.dumps({"population": 900, "objective": 700, "runs": 50, **keys}))
    for command, *options in (
        ["forecast"],
        ["sensitivity"],
        ["solve", "--lever", "cull"],
        ["compare"],
        ["adopt", "-o", output],
    ):
        assert main([command, str(path), *options, "--json"]) == 0
        assert json.loads(capsys.readouterr().out)["basis"] == basis
    assert main(["review", output]) == 0
    question = {"site": "What will happen here?", "rates": "What do these rates imply?"}[basis]
    assert f"Basis: {question}" in capsys.readouterr().out
    assert load_scenario(output).basis == basis


def test_a_stale_estimate_is_made_again_by_whatever_needs_it():
    updated = update(Scenario(population=900, runs=RUNS))
    edited = updated.replace(current={"cull": 0.2})
    fresh = Scenario(population=900, runs=RUNS, current={"cull": 0.2})
    assert forecast(edited).years == forecast(fresh).years


@pytest.mark.parametrize(
    "analysis", [goosemodel.sensitivity, goosemodel.hindcast, goosemodel.backtest]
)
def test_one_site_gets_every_analysis_of_one_flock(analysis):
    counts = {"rows": [{"year": 2020 + n, "count": 600 + 30 * (n % 2)} for n in range(4)]}
    flock = partial(Scenario, population=630, runs=200)
    alone = analysis(flock(counts=counts))
    site = analysis(flock(sites=[{"name": "Pond", "counts": counts}]))
    assert site.to_dict() == alone.to_dict()


def test_a_hindcast_is_the_site_models_whichever_question_the_file_asks():
    counts = ROOT / "goosemodel" / "data" / "counts-simulated.csv"
    real, rates = (goosemodel.hindcast(x(population=100), counts) for x in (Scenario, by_rates))
    assert rates.basis == "site"
    assert rates.fewer_geese == real.fewer_geese


def test_a_goal_with_no_stated_side_is_judged_from_the_last_count():
    rows = [{"year": 2015, "count": 400}, {"year": 2016, "count": 400}]
    assert not update(Scenario(population=200, objective=250, counts={"rows": rows})).is_recovery


def test_a_flock_counted_as_empty_has_no_growth_rate():
    assert forecast(Scenario(population=0, runs=500)).lambda_ is None
