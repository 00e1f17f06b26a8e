"""The site model: update, what a town knows, credit, and the track record."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from goosemodel import (
    InputError,
    Scenario,
    backtest,
    compare,
    forecast,
    hindcast,
    load_scenario,
    save_scenario,
    sensitivity,
    solve,
    update,
)
from goosemodel.cli import main
from goosemodel.engine.site import draw_unknowns
from goosemodel.monitoring import update as updating
from goosemodel.monitoring.backtest import starting_years
from goosemodel.monitoring.choice import kept_up, with_new_counts
from goosemodel.monitoring.filtering import filtered
from goosemodel.monitoring.record import record_of
from goosemodel.planning.briefing import briefing
from goosemodel.planning.finalists import CHEAPEST
from goosemodel.planning.search import search
from goosemodel.reporting.counts import hindcast as hindcast_words
from goosemodel.reporting.forecast import narrative
from goosemodel.reporting.goal import answer
from goosemodel.reporting.pdf import appendix
from goosemodel.reporting.plans import council, description
from goosemodel.scenario import edits
from goosemodel.scenario.examples import DEFAULT_EXAMPLE
from goosemodel.scenario.site import SiteModel
from goosemodel.storage import files, json_text, links
from tests.programs import TOWN, UNMANAGED, halved_by_work, idle_work
from tests.support import real_flocks
from tests.test_keeping_work import edited_workbook, kept, opened, ran, remark


def counts(*sizes, first=2015, **columns):
    rows = [
        {"year": first + n, "count": size, **{key: cells[n] for key, cells in columns.items()}}
        for n, size in enumerate(sizes)
    ]
    return {"rows": rows}


def site(population=200, *, answers=None, **keys):
    keys = {"current": UNMANAGED, "runs": 2000, "site_model": answers or {}, **keys}
    return update(Scenario(population=population, **keys))


STEADY = site(counts=counts(205, 190, 212, 198, 201, 186, 210, 200), objective=120, years=6)


def test_update_starts_from_the_last_count_and_is_the_same_twice():
    assert (STEADY.start_year, STEADY.population) == (2022, 200)
    assert update(STEADY) == STEADY
    assert update(updating.in_papers_model(STEADY)) == STEADY
    first, *_, last = forecast(STEADY).years
    assert first.median == pytest.approx(200, rel=0.05)
    assert last.median == pytest.approx(200, rel=0.15)
    assert first.count.low < first.low < first.high < first.count.high


def test_the_papers_model_has_no_counting_error():
    for spring in forecast(TOWN).years:
        assert vars(spring.count).items() <= vars(spring).items()


def test_a_saved_site_reopens_with_the_same_numbers_and_fits_in_a_link():
    long = site(counts=counts(*range(300, 600, 10), first=1990, removed=range(30)))
    for copy in (
        files.from_bytes(json_text.to_bytes(long)),
        links.from_token(links.to_token(long)),
    ):
        assert updating.is_up_to_date(copy)
        assert forecast(copy) == forecast(long)


@settings(max_examples=12)
@given(real_flocks(), st.lists(st.sampled_from([0, 1, 40, 10**8]), max_size=4))
def test_any_flock_can_be_updated_and_forecast(scenario, sizes):
    scenario = scenario.replace(counts=counts(*sizes, first=2028) if sizes else None)
    updated = updating.update(scenario, runs=500)
    assert update(updated) == updated
    json.dumps(forecast(updated).to_dict(), allow_nan=False)


def test_the_stored_estimate_gives_back_the_filters_runs():
    record = record_of(updating.in_papers_model(STEADY), STEADY.site_model)
    runs = filtered(record, record.done).state
    drawn = draw_unknowns(STEADY, STEADY.site_model.estimate, 20_000)
    for ours, theirs in (
        (drawn["level"] / drawn["flock"], runs.level / runs.flock),
        (drawn["nesting"] * drawn["brood"], runs.traits.nesting * runs.traits.brood),
    ):
        shares = [0.1, 0.5, 0.9]
        assert np.quantile(ours, shares) == pytest.approx(np.quantile(theirs, shares), rel=0.05)


def test_a_site_is_drawn_to_its_level_from_above_and_below():
    full = {"room": "no", "counted": "fully"}
    for now in (100, 400):
        years = forecast(site(now, refill=0.4, refill_to=200, answers=full)).years
        assert years[0].median == pytest.approx(now, rel=0.05)
        assert years[-1].median == pytest.approx(200, rel=0.15)


def test_a_site_trapped_at_98_percent_keeps_about_40():
    trapped = site(400, refill=0.4, whole_birds=True, plans=[{"cull": 0.98}])
    assert forecast(trapped).years[5].median / 400 == pytest.approx(0.4, abs=0.04)


def test_a_site_with_no_neighbours_stays_closed():
    closed = site(answers={"nearby": 0}, plans=[{"cull": 1}])
    assert forecast(closed).years[1].high == 0


def test_a_series_that_starts_at_zero_recovers():
    years = forecast(site(counts=counts(0, 0, 900, 1100, 1000, 1050))).years
    assert years[1].median == pytest.approx(1020, rel=0.2)


@pytest.mark.parametrize("last", [0, 10])
def test_a_round_up_that_empties_a_site_gets_the_credit_and_the_geese_return(last):
    cleared = counts(200, 210, 200, last, removed=[0, 0, 260, 0])
    flock = site(counts=cleared, answers={"nearby": 0.4, "counted": "fully"})
    assert hindcast(flock).fewer_geese.median == pytest.approx(200 - last, rel=0.15)
    assert forecast(flock.replace(current=UNMANAGED)).years[-1].median > 150


def test_one_count_of_zero_is_not_taken_for_the_end_of_a_flock():
    result = forecast(flock := site(counts=counts(200, 210, 190, 205, 195, 0)))
    assert result.years[3].low < 10 < 200 < result.years[3].high
    assert "count again before you act" in " ".join(result.warnings)
    assert "about fewer" not in narrative.headline(flock, result)


def test_vancouver_grows_as_it_has_only_if_there_is_room():
    def after_seven_years(**answers):
        return forecast(site(2200, answers={"growth_rate": 1.18, **answers})).years[7].median

    assert after_seven_years(room="yes") == pytest.approx(2200 * 1.18**7, rel=0.07)
    assert after_seven_years(room="no") < after_seven_years() < 5000


def test_each_answer_moves_the_forecast_its_own_way():
    def middle(answers=None, **keys):
        return forecast(site(answers=answers, **keys)).years[3].median

    growing, steady, shrinking = (middle({"trend": x}) for x in ("growing", "steady", "shrinking"))
    assert shrinking < 0.92 * steady < steady < 0.9 * growing
    assert steady == pytest.approx(200, rel=0.05)
    assert middle({"nests_found": 20}) < 0.9 * middle({"nests_found": 80})
    few, many = (middle(count_type="summer_adults", goslings=n) for n in (20, 160))
    assert few < 0.85 * many
    once, fully = (forecast(site(answers={"counted": x})).years[0] for x in ("once", "fully"))
    assert once.high - once.low > 2 * (fully.high - fully.low)


@pytest.mark.parametrize(
    ("answers", "goslings", "expected"),
    [
        ({"nests_found": 150}, None, "150 nests take 300 adults"),
        ({"nests_found": 5}, 90, "too many for the 5 nests"),
        ({"trend": "shrinking"}, 130, "shrinking about 8% a year, but 130 goslings"),
        ({"growth_rate": 1.18}, 4, "moving in, or living longer"),
        ({"trend": "steady", "nests_found": 45}, 65, None),
    ],
)
def test_answers_that_conflict_are_pointed_out(answers, goslings, expected):
    flock = site(answers=answers, count_type="summer_adults", goslings=goslings, whole_birds=True)
    warnings = " ".join(forecast(flock).warnings)
    assert expected in warnings if expected else warnings == ""


@pytest.mark.parametrize(
    ("answers", "keys", "expected"),
    [
        (
            {"growth_rate": 1.18},
            {"counts": counts(1000, 200)},
            "counts have it shrinking about 80%",
        ),
        ({"growth_rate": 1.2, "nearby": 0}, {"current": {"cull": 0.5}}, "less is done than you"),
        ({"growth_rate": 1.25}, {"current": {"nest_treatment": 1}}, "less is done than you"),
        ({"growth_rate": 1.18, "nests_found": 5}, {}, "5 nests for 900 geese"),
        ({"growth_rate": 1.18, "trend": "shrinking"}, {}, "also that it has been shrinking"),
        ({"trend": "steady"}, {"counts": counts(1000, 800)}, None),
        ({"trend": "shrinking"}, {}, None),
        ({"growth_rate": 1.18, "trend": "growing"}, {}, None),
    ],
)
def test_a_stated_trend_is_set_against_all_else_that_is_known(answers, keys, expected):
    warnings = " ".join(forecast(site(900, answers=answers, **keys)).warnings)
    assert expected in warnings if expected else "You said" not in warnings


def test_birds_harvested_count_as_their_rate_does():
    sizes = (1000, 1000, 1000)
    by_number = site(counts=counts(*sizes, goslings=[400] * 3, harvested=[120] * 3))
    exposed = 1000 + 400 * by_number.juvenile_harvest_line.slope
    assert by_number.current.adult_harvest[0].rate == pytest.approx(120 / exposed, abs=1e-4)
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
    done = site(counts=counts(400, 400, removed=[0, 250]), objective=250, years=5)
    idle, *_, round_up = compare(done).plans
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
    app.segmented_control(key="site_model").set_value(False)
    assert "Plans now start in 2025, the year of the count, and not in 2027." in remark(ran(app))


def test_an_estimate_that_has_missed_a_count_says_so_and_catches_up_in_the_app():
    rows = [*STEADY.to_dict()["counts"]["rows"], {"year": 2023, "count": 90}]
    behind = STEADY.replace(counts={"rows": rows}, runs=100)
    answered = edits.with_entry(STEADY, "site_model", "nearby", 0)
    for scenario in (behind, answered):
        assert "these figures ignore that" in " ".join(forecast(scenario).warnings)
    assert "ignore" not in " ".join(forecast(STEADY.replace(refill=0.9)).warnings)
    app = opened(behind)
    assert kept(app) == update(behind)
    assert "Population: 90 geese (was 200 geese)." in remark(app)


def test_the_one_count_is_kept_when_later_ones_come():
    first = site(150, start_year=2025)
    later = update(first.replace(counts=counts(400, first=2026)))
    assert later.counts.observed() == [(2025, 150, None), (2026, 400, None)]
    earlier = update(first.replace(counts=counts(400, 380, first=2023)))
    assert [row.year for row in earlier.counts.rows] == [2023, 2024]


def test_a_count_dated_far_ahead_is_refused():
    rows = [{"year": 2025, "count": 200}, {"year": 2162, "count": 190}]
    with pytest.raises(InputError, match="dated 2162"):
        site(counts={"rows": rows}, start_year=2027)


def test_the_doubt_reaches_the_solver_search_stress_tests_and_report():
    small = STEADY.replace(runs=300)
    papers = updating.in_papers_model(small).replace(rates={"gosling_survival": 0.5})
    assert solve(small, "cull").rate > solve(papers, "cull").rate
    best = small.replace(plans=[search(small, CHEAPEST).best.plan])
    assert forecast(best).objective.chance >= 0.8
    newcomers = briefing(best).tests[1]
    assert newcomers.after[0].final_population.median > newcomers.before[0].final_population.median
    assert sensitivity(small).lambda_deterministic == forecast(small).lambda_deterministic
    assert "What the site model estimates" in dict(appendix.input_tables(small))


def test_a_goal_that_doubt_puts_out_of_reach_says_what_would_narrow_it():
    doubtful = site(objective=150)
    found = solve(doubtful, "nest_treatment")
    assert not found.reachable
    assert "To narrow the ranges: make a full count" in answer.headline(doubtful, found)


def test_useless_work_gets_no_sure_credit():
    found = [hindcast(update(TOWN.replace(counts=x))) for x, _ in idle_work(6)]
    assert [result.fewer_geese.low for result in found] == [0] * 6
    assert "cannot tell" in hindcast_words.headline(found[0])


def test_a_park_that_stays_at_200_is_not_told_that_it_would_have_thousands():
    sizes = np.random.default_rng(3).normal(200, 15, 20).round().tolist()
    result = hindcast(site(counts=counts(*sizes, removed=[20] * 20, nests_treated=[30] * 20)))
    assert result.fewer_geese.low == 0
    assert result.fewer_geese.median < 150
    assert result.years[-1].no_action.high < 1000


def test_a_real_halving_is_recovered():
    for records, truth in halved_by_work(3):
        fewer = hindcast(update(TOWN.replace(counts=records))).fewer_geese
        assert fewer.low <= truth <= fewer.high
    sizes, removed = (410, 395, 400, 405, 400, 200), (0, 0, 0, 0, 280, 0)
    result = hindcast(site(counts=counts(*sizes, removed=removed)))
    assert result.fewer_geese.low > 0
    assert result.fewer_geese.median == pytest.approx(200, rel=0.2)


def test_neither_a_fit_nor_a_wide_band_is_called_a_test():
    result = hindcast(TOWN.replace(counts=counts(*[400] * 25, first=1995)))
    assert "no real test" in hindcast_words.key_figures(result)[0].details[0]
    assert "fitted to these counts" in hindcast_words.key_figures(result, fitted=True)[0].details[0]


def test_a_backtest_never_sees_the_counts_that_it_forecasts():
    sizes = [200, 210, 190, 205, 195]
    first, second = (backtest(TOWN.replace(counts=counts(*sizes, x))) for x in (200, 900))
    assert [x.predicted for x in first.forecasts] == [x.predicted for x in second.forecasts]
    misses = [
        [
            abs(np.log((1 + guess) / (1 + x.observed)))
            for guess in (x.predicted.median, x.last_count)
        ]
        for x in second.forecasts
    ]
    ours, rival = np.mean(misses, axis=0)
    assert second.error == pytest.approx(ours / rival)
    assert (first.inside_95, second.inside_95 < 1) == (1, True)


def test_a_backtest_starts_at_the_tenth_count_and_every_fourth():
    long = TOWN.replace(counts=counts(*[50] * 13, 0, *[50] * 9, first=1993))
    assert starting_years(long.counts) == [2002, 2010, 2014]
    with pytest.raises(InputError, match="needs 4 or more"):
        backtest(TOWN.replace(counts=counts(50, 50, 50)))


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


def test_answers_with_no_estimate_are_refused_with_the_remedy():
    with pytest.raises(InputError, match="goosemodel update"):
        forecast(Scenario(population=90, site_model={"trend": "growing"}))


def test_a_corrected_count_reaches_the_table_typed_or_in_a_workbook():
    small = STEADY.replace(runs=100)
    app = opened(small)
    app.number_input(key="population").set_value(150)
    typed = kept(ran(app))
    assert [row.count for row in typed.counts.rows[-2:]] == [210, 150]
    assert typed == files.from_bytes(edited_workbook(small, population=150))


def test_ones_own_flock_is_in_the_site_model_until_it_has_its_own_rates():
    app = opened(DEFAULT_EXAMPLE.scenario().replace(runs=100))
    app.number_input(key="population").set_value(2200)
    assert "Model: the site model (was the paper's model)." in remark(ran(app))
    app.segmented_control(key="trend").set_value("growing")
    ran(app).number_input(key="growth_rate").set_value(18)
    own = kept(ran(app))
    assert (own.site_model.growth_rate, updating.is_up_to_date(own)) == (1.18, True)
    for wanted in (False, True):
        app.segmented_control(key="site_model").set_value(wanted)
        assert bool(kept(ran(app)).site_model) == wanted
    assert kept(app) == own
    assert kept_up(own, edits.with_rate(own, "adult_survival", "mean", 0.85)).site_model is None


@pytest.mark.parametrize("keys", [{"model": "sprag"}, {"rates": {"adult_survival": 0.85}}])
def test_new_counts_move_the_papers_model_without_replacing_it(keys):
    moved = with_new_counts(Scenario(population=900, counts=counts(800, 700), **keys))
    assert (moved.site_model, moved.population, moved.start_year) == (None, 700, 2016)


def test_a_site_at_a_known_size_has_no_doubt_about_it():
    settled = STEADY.replace(population=80, site_model=STEADY.site_model.at_size(80))
    first = forecast(settled).years[0]
    assert (first.low, first.high) == pytest.approx((80, 80))
    assert SiteModel().at_size(80) == SiteModel()
