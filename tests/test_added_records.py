"""Relocation, hazing and habitat change in a table of counts, and through the yearly cycle."""

from io import BytesIO

import pytest
from pypdf import PdfReader

from goosemodel import InputError, Scenario, adopt, compare, forecast, review, update
from goosemodel.monitoring.program.remarks import blank_at_sites
from goosemodel.monitoring.program.seasons import with_season, with_site_seasons
from goosemodel.monitoring.program.status import present_plan
from goosemodel.reporting.pdf import yearly
from goosemodel.reporting.program import next_season, record
from goosemodel.scenario.levels import NONE, Count
from goosemodel.tables.counts import read_counts
from tests.cycles import recorded, town
from tests.linked import parks
from tests.tables import read


def rows(text):
    return read(read_counts, text.encode())[0].rows


def test_the_columns_are_read():
    text = (
        "Year,Count,Adults relocated,Goslings relocated,Hazing (%),Habitat share\n"
        "2024,100,5,30,40,\n2025,90,,12,0,25%\n"
    )
    assert rows(text) == [
        {"year": 2024, "count": 100, "relocated": 35, "goslings_relocated": 30, "hazing": 0.4},
        {
            "year": 2025,
            "count": 90,
            "relocated": 12,
            "goslings_relocated": 12,
            "hazing": 0,
            "habitat": 0.25,
        },
    ]


def test_a_bare_hazing_or_habitat_column_is_not_taken_for_a_share():
    text = "Year,Count,Hazing,Habitat\n2024,100,12,lawn\n2025,90,yes,pond\n"
    assert rows(text) == [{"year": 2024, "count": 100}, {"year": 2025, "count": 90}]


def test_a_total_below_its_goslings_is_refused_by_its_cell():
    with pytest.raises(InputError, match="Cell C2"):
        rows("Year,Count,Birds relocated,Goslings relocated\n2024,100,5,30\n2025,90,0,0\n")


def counted(key, **more):
    table = [{"year": 2022 + n, "count": 300 - 25 * n, key: 60} for n in range(5)]
    keys = {"population": 200, "runs": 300, "refill": 0.2}
    return update(Scenario(**keys, counts={"rows": table}, **more))


def test_recorded_relocation_with_no_returns_is_weighed_as_a_cull_is():
    moved = counted("relocated", relocation_return={"adults": 0, "young": 0})
    assert (moved.current.relocation, moved.today.relocation) == (None, (Count(count=60),))
    ours, theirs = (forecast(x) for x in (moved, counted("removed")))
    assert ours.years[3].mean == pytest.approx(theirs.years[3].mean, rel=0.1)
    assert ours.totals.culled.mean == 0 < ours.totals.relocated.mean


def test_a_program_records_them_and_pays_for_what_is_done_once_only_once():
    plan = {
        "name": "Gentle",
        "relocation": {"goslings": 20},
        "habitat": 0.2,
        "extra_costs": [{"name": "signs", "amount": 500, "when": "once"}],
    }
    keys = {"population": 200, "objective": 150, "runs": 200, "start_year": 2027, "plans": [plan]}
    program = adopt(update(Scenario(**keys, current={"cull": 0, "nest_treatment": 0})))
    assert program.program.latest.years[0].cost.mean > 20_500
    program = with_season(program, 2027, {"goslings_relocated": 18, "habitat": 0.2, "spent": 9})
    program = update(with_season(program, 2028, {"count": 190}))
    result = review(program)
    assert program.costs_to_pay(present_plan(program)) == ()
    assert result.next_season.as_planned.cost.mean == pytest.approx(1500 + 8 * 20, rel=0.05)
    assert result.years[0].work["relocated"].done == 18
    assert "Moved away alive" in record.years_table(result).headings


def test_a_habitat_change_that_is_not_recorded_is_asked_about():
    keys = {"population": 200, "runs": 50, "start_year": 2027, "plans": [{"habitat": 0.3}]}
    program = with_season(adopt(update(Scenario(**keys))), 2027, {"removed": 20, "spent": 22_000})
    result = review(update(with_season(program, 2028, {"count": 190})))
    assert any("habitat change as made" in text for text in result.warnings)
    assert "pay for habitat change" in next_season.advice(result.next_season)


def test_hazing_that_ended_long_ago_is_not_todays_practice():
    table = [{"year": 2020, "count": 200, "hazing": 0.8}, {"year": 2025, "count": 210}]
    scenario = update(Scenario(population=200, runs=50, counts={"rows": table}))
    assert scenario.today.hazing == NONE


def test_shares_at_sites_are_weighed_by_their_counts():
    text = "Year,Site,Count,Hazing share\n2024,A,100,80%\n2024,B,300,\n2025,A,100,\n2025,B,300,\n"
    found = read(read_counts, text.encode(), site="all")[0].rows
    assert [row.get("hazing") for row in found] == [0.2, None]


def test_one_large_round_up_on_record_does_not_raise_the_clean_up_bill():
    def cleanup(removed):
        table = [{"year": 2020 + n, "count": 200, "removed": removed * (n == 5)} for n in range(6)]
        keys = {"population": 200, "runs": 200, "refill": 0.2, "nuisance": {"cleanup_cost": 10_000}}
        return compare(update(Scenario(**keys, counts={"rows": table}))).plans[0].cleanup_cost.mean

    assert cleanup(150) < cleanup(0)


def gentle_program():
    idle = {"name": "No action", "nest_treatment": 0, "cull": 0}
    gentle = {**idle, "name": "Gentle", "relocation": 0.3, "hazing": 0.5, "habitat": 0.2}
    gentle["extra_costs"] = [{"name": "Signs", "amount": 900, "when": "once"}]
    return adopt(town(plans=[idle, gentle], runs=300), "Gentle")


def test_no_action_does_not_take_over_the_methods_that_are_recorded():
    scenario = recorded(gentle_program(), 2027, relocated=90, hazing=0.5, habitat=0.2, spent=9)
    plans = [*scenario.plans, scenario.as_today("Current practice")]
    idle, _, carrying_on = compare(scenario.replace(plans=plans)).plans
    assert idle.total_cost.mean == 0 < carrying_on.total_cost.mean
    assert not [note for note in review(scenario).notes if "edited" in note]
    assert "one-off cost is taken as paid" in record.among_the_plans(scenario)


def test_a_saved_current_practice_that_recorded_work_has_overtaken_is_pointed_out():
    def warns(scenario):
        return "is not the work that is done now" in " ".join(compare(scenario).warnings)

    before = adopt(town(plans=[{"name": "Current practice"}], runs=50))
    assert not warns(before)
    assert warns(recorded(before, 2027, count=300, relocated=90))


def test_the_review_tells_of_hazing_and_habitat_change_that_were_not_done():
    def said(**cells):
        return " ".join(review(recorded(gentle_program(), 2027, relocated=90, **cells)).warnings)

    undone = said(hazing=0, habitat=0)
    assert "Less hazing is recorded than was planned for 2027" in undone
    assert "does not have the plan's habitat change as made" in undone
    assert said(hazing=0.5, habitat=0.2) == ""


def test_the_yearly_report_has_a_column_for_the_birds_moved():
    scenario = recorded(gentle_program(), 2027, relocated=91, spent=12345)
    page = PdfReader(BytesIO(yearly.to_pdf(scenario, review(scenario)))).pages[1]
    lines = page.extract_text(extraction_mode="layout").splitlines()
    first = next(line for line in lines if line.strip().startswith("2027"))
    assert "91" in first
    assert "$12,345" in first


def test_sites_whose_planned_work_is_left_empty_are_named():
    scenario = adopt(parks(plans=[{"name": "All", "nest_treatment": 0.5, "cull": 0.2}]))
    rows = {"Lake": {"nests_treated": 30, "removed": 70}, "Farm": {"removed": 20}}
    (said,) = blank_at_sites(with_site_seasons(scenario, 2027, rows), 2027)
    assert said.startswith("Nests treated at Pond and Farm: left empty, and so taken as 0,")


def test_more_goslings_than_birds_moved_is_refused_without_a_key():
    with pytest.raises(InputError) as refusal:
        with_season(gentle_program(), 2027, {"relocated": 5, "goslings_relocated": 9})
    said = refusal.value.problems[0].without_keys()
    assert said.startswith("Counts: In 2027 there are more goslings relocated than birds.")
