"""Bringing a scenario up to its latest count, by function, command and page."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from goosemodel import (
    InputError,
    Scenario,
    compare,
    forecast,
    load_scenario,
    save_scenario,
    solve,
    update,
)
from goosemodel.cli import main
from goosemodel.monitoring import update as updating
from goosemodel.monitoring.own_flock import with_new_counts
from goosemodel.reporting.forecast import narrative
from goosemodel.reporting.goal import answer
from goosemodel.reporting.plans import council, description
from goosemodel.scenario import edits
from goosemodel.scenario.basis import is_up_to_date
from goosemodel.scenario.examples import DEFAULT_EXAMPLE
from goosemodel.scenario.plans import starting_plans
from goosemodel.storage import files
from tests.programs import TOWN
from tests.sites import STEADY, counts, site
from tests.support import by_rates, real_flocks
from tests.test_keeping_work import edited_workbook, kept, opened, ran, remark


def test_update_starts_from_the_last_count_and_is_the_same_twice():
    assert (STEADY.start_year, STEADY.population) == (2022, 200)
    assert update(STEADY) == STEADY
    updating.forget()
    assert update(edits.as_rates(STEADY)) == STEADY
    first, *_, last = forecast(STEADY).years
    assert first.median == pytest.approx(200, rel=0.05)
    assert last.median == pytest.approx(200, rel=0.15)
    assert first.count.low < first.low < first.high < first.count.high


@settings(max_examples=12)
@given(real_flocks(), st.lists(st.sampled_from([0, 1, 40, 10**8]), max_size=4))
def test_any_flock_can_be_updated_and_forecast(scenario, sizes):
    scenario = scenario.replace(counts=counts(*sizes, first=2028) if sizes else None)
    updated = updating.ready(edits.as_real_flock(scenario), runs=500)
    assert update(updated) == updated
    json.dumps(forecast(updated).to_dict(), allow_nan=False)


def test_birds_harvested_count_as_their_rate_does():
    sizes = (1000, 1000, 1000)
    by_number = site(counts=counts(*sizes, goslings=[400] * 3, harvested=[120] * 3))
    exposed = 1000 + 400 * by_number.juvenile_harvest_line.slope
    assert by_number.so_far.adult_harvest[0].rate == pytest.approx(120 / exposed, abs=1e-4)
    assert forecast(by_number).actions[0].shot.mean == pytest.approx(120, rel=0.1)


def test_plans_and_the_deadline_stay_in_their_calendar_years():
    plans = [{"cull": [0, {"count": 50}, 0]}, {"cull": 0.2}]
    planned = TOWN.replace(start_year=2027, deadline=5, plans=plans)
    for last in (2025, 2028):
        updated = update(planned.replace(counts=counts(400, 400, first=last - 1)))
        assert (updated.start_year, updated.start_year + updated.due) == (last, 2032)
        once, yearly = (forecast(updated, plan.name).actions for plan in updated.plans)
        assert [x.calendar_year for x in once if x.culled.mean] == [2028]
        assert next(x.calendar_year for x in yearly if x.culled.mean) == max(last, 2027)


def test_work_after_the_last_count_is_history_to_every_plan():
    recorded = counts(400, 400, removed=[0, 250])
    done = site(400, counts=recorded, objective=250, years=5, whole_birds=False)
    idle, *_, round_up = compare(done.replace(plans=starting_plans(done))).plans
    assert idle.actions[0].culled.mean == pytest.approx(250, rel=0.02)
    assert (idle.culled.high, idle.total_cost.high) == (0, 0)
    assert round_up.actions[1].culled.share == pytest.approx(0.5)
    found = solve(done, "cull")
    chosen = forecast(done.replace(plans=[found.levers]))
    assert found.best.first_year.mean == pytest.approx(chosen.actions[1].culled.mean)
    assert chosen.objective.chance >= 0.8


def test_no_sentence_claims_work_in_years_that_are_history():
    plans = [{"cull": [{"count": 150}, 0]}, {"cull": {"count": 20}}]
    recorded = counts(200, 200, first=2024, removed=[0, 0])
    done = site(counts=recorded, objective=100, deadline=1, start_year=2025, plans=plans)
    assert description.describe(done, done.plans[0]) == "Treat no nests; no round-up."
    assert answer.headline(done, solve(done, "cull")).startswith("It is too late for cull")

    waiting = site(counts=counts(200, 200, first=2024), start_year=2027, plans=plans[1:])
    totals = narrative.actions_summary(waiting, forecast(waiting))
    assert totals.startswith("Over the 10 years from 2027")
    assert forecast(waiting).totals.culled.high == 10 * 20
    assert "the 10 years from 2027" in council.small_print(waiting, compare(waiting).plans)
    app = opened(waiting.replace(runs=100))
    app.radio(key="basis").set_value("rates")
    assert "Plans now start in 2025, the year of the count, and not in 2027." in remark(ran(app))


def test_an_estimate_that_has_missed_a_count_or_an_answer_catches_up():
    rows = [*STEADY.to_dict()["counts"]["rows"], {"year": 2023, "count": 90}]
    behind = STEADY.replace(counts={"rows": rows}, runs=100)
    answered = edits.with_answers(STEADY.replace(runs=100), nearby=0)
    for scenario in (behind, answered):
        assert not is_up_to_date(scenario)
        assert forecast(scenario) == forecast(update(scenario))
    assert forecast(behind).years[0].calendar_year == 2023
    assert update(answered).mean_refill == 0 < STEADY.mean_refill
    app = opened(behind)
    assert kept(app) == update(behind)
    assert "Population: 90 geese (was 200 geese)." in remark(app)


def test_the_one_count_is_kept_when_later_or_earlier_ones_come():
    first = site(150, start_year=2025)
    later = update(first.replace(counts=counts(400, first=2026)))
    assert later.counts.observed() == [(2025, 150, None), (2026, 400, None)]
    earlier = update(first.replace(counts=counts(400, 380, first=2023)))
    assert earlier.counts.observed() == [(2023, 400, None), (2024, 380, None), (2025, 150, None)]


def test_a_count_dated_far_ahead_is_refused():
    rows = [{"year": 2025, "count": 200}, {"year": 2162, "count": 190}]
    with pytest.raises(InputError, match="dated 2162"):
        site(counts={"rows": rows}, start_year=2027)


def test_the_commands(tmp_path, capsys):
    save_scenario(TOWN.replace(counts=counts(400, 380, 390)), old := tmp_path / "old.json")
    (table := tmp_path / "new.csv").write_text("Year,Count\n2018,300\n")
    assert main(["update", str(old), str(table), "-o", str(new := tmp_path / "new.json")]) == 0
    said = capsys.readouterr().out
    assert "From 4 counts, the spring flock of 2018" in said
    assert "- Population: 300 geese (was " in said
    assert main(["update", str(old), "-o", str(tmp_path / "new.xlsx")]) == 2
    assert "ends in .json" in capsys.readouterr().err
    assert update(load_scenario(new), table) == load_scenario(new)
    assert main(["backtest", str(new), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["forecasts"][0]["observed"] == 300


def test_answers_with_no_estimate_are_forecast_without_an_update():
    growing = Scenario(population=90, site_model={"trend": "growing"}, runs=200)
    assert growing.estimate is None
    assert forecast(growing) == forecast(update(growing))


def test_a_corrected_count_reaches_the_table_typed_or_in_a_workbook():
    small = STEADY.replace(runs=100)
    app = opened(small)
    app.number_input(key="population").set_value(150)
    typed = kept(ran(app))
    assert [row.count for row in typed.counts.rows[-2:]] == [210, 150]
    assert typed == files.from_bytes(edited_workbook(small, population=150))


def test_only_the_question_changes_the_model_of_ones_own_flock():
    app = opened(DEFAULT_EXAMPLE.scenario().replace(runs=100))
    app.number_input(key="population").set_value(2200)
    assert "It still shows what New Jersey's rates imply" in remark(ran(app))
    assert kept(app).basis == "rates"
    next(x for x in app.button if x.label == "Forecast my real flock").click()
    ran(app).segmented_control(key="trend").set_value("growing")
    ran(app).number_input(key="growth_rate").set_value(18)
    own = kept(ran(app))
    assert (own.population, own.site_model.growth_rate, is_up_to_date(own)) == (2200, 1.18, True)
    for wanted in ("rates", "site"):
        app.radio(key="basis").set_value(wanted)
        assert kept(ran(app)).basis == wanted
    assert kept(app) == own
    own_rate = updating.ready(edits.with_rate(own, "adult_survival", "mean", 0.85))
    assert own_rate.site_model.growth_rate == 1.18
    assert own_rate.estimate.quantiles != own.estimate.quantiles


@pytest.mark.parametrize("keys", [{"model": "sprag"}, {"rates": {"adult_survival": 0.85}}])
def test_new_counts_move_the_papers_model_without_replacing_it(keys):
    moved = with_new_counts(by_rates(population=900, counts=counts(800, 700), **keys))
    assert (moved.site_model, moved.population, moved.start_year) == (None, 700, 2016)


def test_the_page_forecasts_with_the_warnings_that_the_counts_call_for():
    for flock in (STEADY, site(counts=counts(200, 210, 0))):
        assert forecast(flock.for_forecasts(None)).warnings == forecast(flock).warnings


def test_an_objective_to_stay_below_is_still_one_when_it_is_edited():
    app = opened(STEADY.replace(runs=100, objective=300, stay_below=True))
    app.number_input(key="objective").set_value(310)
    edited = kept(ran(app))
    assert (edited.objective, edited.is_recovery) == (310, False)
