"""Adopting a plan: what is frozen, what keeps its calendar year, and what a file holds."""

import json
from datetime import date

import pytest

from goosemodel import (
    InputError,
    Scenario,
    __version__,
    adopt,
    compare,
    forecast,
    load_scenario,
    nests,
    review,
    save_scenario,
    update,
    write_report,
)
from goosemodel.cli import main
from goosemodel.monitoring.program.adoption import with_adoption, without_last_adoption
from goosemodel.monitoring.program.seasons import with_season
from goosemodel.scenario.program import MOST_ADOPTIONS
from goosemodel.storage import files, json_text, links
from goosemodel.tables.counts import adding, read_counts
from goosemodel.tables.reading import attempt
from tests.cycles import adopted, as_planned, recorded, revised, town, twenty_years
from tests.sampling import beyond_chance
from tests.support import FIXTURES, by_rates, differences, new_jersey
from tests.test_cli import printed_json

ONE_OFF = {"name": "Round-up", "cull": [{"count": 100}, 0, {"count": 40}, 0]}


def culls(scenario):
    return {x.calendar_year: x.culled.mean for x in forecast(scenario).actions if x.culled.mean}


def test_the_stored_forecast_and_costs_are_those_that_were_shown():
    adoption, shown = adopt(town()).program.latest, compare(town()).plans[0]
    assert (adoption.date, adoption.version) == (date.today().isoformat(), __version__)
    assert [dict(x.count) for x in adoption.years] == [vars(x.count) for x in shown.years]
    assert adoption.in_year(2033).chance == shown.years[6].chance
    for stored, actions, cost in zip(adoption.years, shown.actions, shown.costs, strict=False):
        assert stored.culled.mean == pytest.approx(actions.culled.mean, rel=1e-4)
        assert stored.cost.high == pytest.approx(cost.high, rel=1e-4)


def test_an_adoption_changes_no_forecast():
    assert forecast(adopted()).years == forecast(town()).years


def test_no_later_edit_count_or_revision_touches_a_stored_forecast():
    first = adopted().program.latest
    edited = adopted().replace(seed=9, runs=200, objective=99, plans=[{"name": "Other"}])
    later = revised(recorded(edited, 2028, count=400, removed=0))
    assert later.program.adoptions[0] == first
    years = review(later).years
    assert [vars(x.original) for x in years[:9]] == [dict(x.count) for x in first.years]
    assert without_last_adoption(later).program == adopted().program


def test_a_review_reads_the_stored_forecast_and_does_not_make_it_again():
    keys = as_planned(adopted(), 2028).to_dict()
    keys["program"]["adoptions"][0]["years"][1]["count"] |= {"low": 1, "median": 2, "high": 2}
    year = review(Scenario(**keys)).years[1]
    assert (year.predicted.high, year.inside) == (2, False)


def test_a_one_off_round_up_is_not_ordered_again_and_the_deadline_does_not_slide():
    scenario = adopt(town(plans=[ONE_OFF]))
    assert culls(scenario) == pytest.approx({2027: 100, 2029: 40}, abs=0.5)
    later = recorded(recorded(scenario, 2027, removed=100), 2028, count=230)
    assert culls(later) == pytest.approx({2029: 40}, abs=0.5)
    assert later.start_year + later.due == review(later).deadline_year == 2033


def test_older_counts_do_not_move_a_round_up_into_their_years():
    rows = [{"year": 2024, "count": 280}, {"year": 2025, "count": 300}]
    scenario = Scenario(population=300, start_year=2027, deadline=6, runs=300, plans=[ONE_OFF])
    later = update(scenario.replace(current={"cull": 0}, counts={"rows": rows}))
    assert culls(later) == pytest.approx({2027: 100, 2029: 40}, abs=0.5)
    assert later.start_year + later.due == 2033
    assert adopt(later).program.latest.first_season == 2027


def test_a_plan_keeps_the_management_that_it_took_over_when_that_changes():
    scenario = adopt(town(current={"nest_treatment": 0.5, "cull": 0}, plans=[ONE_OFF]))
    later = recorded(recorded(scenario, 2027, nests_treated=0), 2028, count=230)
    assert review(later).next_season.as_planned.work["nests_treated"].mean > 15
    assert forecast(later).years[later.due].chance == review(later).chance


def test_commands_then_take_the_adopted_plan():
    scenario = town(plans=[{"name": "Nothing"}, ONE_OFF])
    assert forecast(adopt(scenario, "Round-up")).plan == "Round-up"
    assert forecast(adopt(scenario, "current")).plan == "Current practice"


@pytest.mark.parametrize("make", [Scenario, by_rates])
def test_a_count_that_was_known_is_taken_in_before_adopting(make):
    rows = [{"year": 2027, "count": 1000}, {"year": 2028, "count": 700}]
    scenario = make(population=1000, start_year=2027, runs=200, counts={"rows": rows})
    assert adopt(scenario).program.latest.start_year == 2028


def test_a_program_needs_its_first_year():
    with pytest.raises(InputError, match=r"start_year.*A plan has been adopted"):
        adopted().replace(start_year=None)


def test_the_first_season_can_come_as_work_alone_or_as_a_nest_log(tmp_path):
    (path := tmp_path / "work.csv").write_text("Year,Nests treated,Removed\n2027,40,120\n")
    year = review(adopted(), path).years[0]
    assert (year.observed, year.work["culled"].done) == (300, 120)
    path.write_text("Date,Site,Nest,Eggs,Action\n2027-04-20,Pond,A1,5,oiled\n")
    (row,) = nests(path, adopted()).scenario.counts.rows
    assert (row.count, row.nests_treated) == (300, 1)


def test_a_summer_total_is_held_to_a_forecast_with_goslings():
    scenario = town(count_type="summer_total", plans=[{"name": "Nothing"}])
    stored, spring = adopt(scenario).program.latest.years[0], forecast(scenario).years[0]
    assert stored.count.median == pytest.approx(300, rel=0.05)
    assert stored.count.median > 1.2 * spring.median


def test_the_summer_total_that_a_plan_was_adopted_on_is_no_miss():
    keys = {"count_type": "summer_total", "start_year": 2027, "runs": 200}
    scenario = adopt(by_rates(population=1000, plans=[{"nest_treatment": 0.8}], **keys))
    assert review(recorded(scenario, 2028, count=700)).years[0].inside is None


@pytest.mark.parametrize("model", ["full", "sprag"])
def test_the_papers_models_can_be_adopted_and_reviewed(model):
    plans = [{"name": "Cull", "cull": 0.2}]
    scenario = adopt(new_jersey(model=model, start_year=2027, runs=300, plans=plans))
    assert scenario.site_model is None
    counted = with_season(scenario, 2028, {"count": 120_000})
    kept, real = review(counted), review(update(counted))
    for result in (kept, real):
        assert (result.status, result.as_of, result.years[1].inside) == ("behind", 2028, False)
    assert [(x.basis, x.same_model) for x in (kept, real)] == [("rates", True), ("site", False)]
    assert any("takes each count as exact" in note for note in kept.notes)
    assert any("first adopted on what its rates imply" in note for note in real.notes)


def test_twenty_years_with_five_revisions_save_reopen_and_report_whole(tmp_path):
    scenario = twenty_years()
    assert (len(scenario.program.adoptions), len(scenario.counts.rows)) == (6, 20)
    save_scenario(scenario, tmp_path / "program.json")
    write_report(scenario, tmp_path / "program.xlsx")
    assert load_scenario(tmp_path / "program.json") == scenario
    assert load_scenario(tmp_path / "program.xlsx") == scenario
    assert links.from_token(links.to_token(scenario)) == scenario


def test_the_longest_record_that_is_allowed_can_be_opened_again():
    scenario = adopt(town(years=14, runs=50))
    full = scenario.replace(program={"adoptions": [scenario.program.latest] * MOST_ADOPTIONS})
    assert files.from_bytes(json_text.to_bytes(full)) == full
    with pytest.raises(InputError, match="40 adopted plans, the limit"):
        with_adoption(full, scenario.program.latest)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda x: x["years"].pop(), "no longer fits its forecast"),
        (lambda x: x["assumed"].update(plans=[]), "no longer fits its forecast"),
        (lambda x: x.update(first_season=1990), "no longer fits its forecast"),
        (lambda x: x["years"][6].update(chance=None), "no longer fits its forecast"),
        (lambda x: x["years"][1]["count"].update(low=9999), "no longer fits its forecast"),
        (lambda x: x["years"][0].update(sites=[[]]), "is required"),
        (lambda x: x.update(date="last March"), "Write it like 2027-03-15"),
        (lambda x: x["years"][0]["count"].update(low="few"), "low"),
    ],
)
def test_an_edited_adoption_is_refused_with_the_cause(edit, message):
    keys = adopted().to_dict()
    edit(keys["program"]["adoptions"][0])
    with pytest.raises(InputError, match=message):
        Scenario(**keys)


def test_a_saved_program_gives_its_old_review():
    saved = FIXTURES / "saved"
    scenario = load_scenario(saved / "format-1-program.scenario.json")
    found = review(scenario).to_dict()
    then = json.loads((saved / "format-1-program.review.json").read_text("utf-8"))
    assert not list(differences(found, {key: then[key] for key in ("years", "adoptions")}))

    # These come with no range. Their runs vary by about a fifth, or by 20 geese for the causes.
    error, coming = 4 * (2 / scenario.runs) ** 0.5, then["next_season"]
    for key in ("from_work", "from_geese"):
        then["causes"][key] = pytest.approx(then["causes"][key], abs=20 * error)
    for course in (coming["as_planned"], coming["revised"]):
        course["cost_left"] = pytest.approx(course["cost_left"], rel=error / 5)
        for key, number in course["work_left"].items():
            course["work_left"][key] = pytest.approx(number, rel=error / 5)
    coming["revised"]["levers"]["cull"][:4] = [found["next_season"]["rate"]] * 4
    assert not list(beyond_chance(found, then, scenario))


def test_the_commands_run_a_year(tmp_path, capsys):
    town_file, first, second, counts = (
        str(tmp_path / name) for name in ("town.json", "2027.json", "2028.json", "counts.csv")
    )
    save_scenario(town(), town_file)
    written = printed_json(capsys, "adopt", town_file, "--plan", "Round-ups", "-o", first)
    assert written["adopted"]["deadline_year"] == 2033
    assert load_scenario(first).program.latest.years == adopted().program.latest.years

    (tmp_path / "counts.csv").write_text("Year,Count,Removed\n2027,300,0\n2028,420,0\n")
    result = printed_json(capsys, "review", first, counts)
    year = result["years"][1]
    assert (year["calendar_year"], year["observed"], year["inside"]) == (2028, 420, False)
    assert year["predicted"] == dict(adopted().program.latest.years[1].count)
    assert (result["deadline_year"], result["status"]) == (2033, "behind")

    assert main(["update", first, counts, "-o", second]) == 0
    assert main(["adopt", second, "--revision", "-o", second]) == 0
    assert "Revised on" in capsys.readouterr().out
    after = printed_json(capsys, "review", second)
    assert after["chance"] == result["next_season"]["revised"]["chance"] >= 0.8 > result["chance"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["review"], "No plan has been adopted"),
        (["adopt", "--plan", "Dogs", "-o", "out.json"], "Round-ups"),
        (["adopt", "--revision", "-o", "out.json"], "No plan has been adopted"),
        (["adopt", "--lever", "cull", "-o", "out.json"], "It goes with --revision"),
        (["adopt", "-o", "out.pdf"], "ends in .json"),
    ],
)
def test_a_command_that_cannot_work_says_why_and_writes_nothing(
    arguments, message, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    save_scenario(town(), "town.json")
    assert main([arguments[0], "town.json", *arguments[1:]]) == 2
    assert message in capsys.readouterr().err
    assert [x.name for x in tmp_path.iterdir()] == ["town.json"]


def test_a_new_table_of_counts_alone_keeps_the_programs_work():
    scenario = recorded(adopted(), 2027, count=300, nests_treated=40, removed=130, spent=6000)
    table = attempt(read_counts, b"Year,Count\n2027,310\n2028,200\n", {})[0]
    row = adding.with_table(scenario, table, "all.csv", add=False).counts.rows[0]
    assert (row.count, row.nests_treated, row.removed, row.spent) == (310, 40, 130, 6000)
