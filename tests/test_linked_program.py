"""Linked sites through the years: update, adopt and review."""

import io
from functools import cache

import numpy as np
import pytest
from pypdf import PdfReader

from goosemodel import InputError, adopt, allocate, forecast, nests, review, solve, update
from goosemodel.monitoring.program.revision import next_seasons_work, with_revision
from goosemodel.monitoring.program.seasons import with_season, with_site_seasons
from goosemodel.reporting.export import workbook_bytes, yearly_report_bytes
from goosemodel.reporting.program import next_season
from goosemodel.scenario.linked.flocks import flocks
from goosemodel.scenario.site_edits import with_site_rows, with_sites
from goosemodel.storage import files, json_text
from tests.linked import PARKS, parks
from tests.support import years_of

BY_SITE = """Year,Site,Count,Removed
2024,Lake,260,
2024,Pond,150,
2024,Farm,90,
2025,Lake,290,
2025,Pond,135,
2025,Farm,70,
2026,lake,320,40
2026,Pond,120,
"""
PLAN = {
    "name": "Lake first",
    "nest_treatment": 0.6,
    "sites": {"Lake": {"cull": [0.5, 0.2]}, "Farm": {"cull": 0}},
}


@pytest.fixture
def table(tmp_path):
    def written(text):
        (path := tmp_path / "counts.csv").write_text(text)
        return path

    return written


@cache
def adopted():
    return adopt(update(parks(plans=[PLAN], deadline=5)))


def test_counts_by_site_bring_every_site_up_to_the_latest_year(table):
    scenario = update(parks(plans=[PLAN], deadline=5, whole_birds=False), table(BY_SITE))
    assert [(x.population, x.site_model.estimate.counts) for x in flocks(scenario)] == [
        (320, 3),
        (120, 3),
        (70, 2),
    ]
    last = scenario.counts.rows[-1]
    assert (last.year, last.count, last.filled, last.removed) == (2026, 510, 70, 40)
    assert (scenario.start_year, scenario.start_year + scenario.due) == (2026, 2032)
    lake = forecast(scenario).sites[0]
    assert lake.work[0]["culled"] == pytest.approx(40, abs=0.5)
    assert lake.work[1]["culled"] == pytest.approx(0.5 * lake.years[1].summer.mean)
    assert update(scenario) is scenario
    assert update(files.from_bytes(json_text.to_bytes(scenario)), table(BY_SITE)) == scenario


def test_an_unknown_site_is_refused(table):
    with pytest.raises(InputError, match='No site is named "Sea"'):
        update(parks(), table(BY_SITE + "2026,Sea,5,\n"))


def test_totals_alone_are_shared_among_the_sites(table):
    scenario = update(parks(), table("Year,Count,Removed\n2027,1000,38\n"))
    rows = [flock.counts.rows[0] for flock in flocks(scenario)]
    assert [x.count for x in rows] == pytest.approx([600, 240, 160])
    assert [x.removed for x in rows] == pytest.approx([30, 0, 8])


def test_a_corrected_total_scales_the_sites_counts(table):
    scenario = update(parks(), table(BY_SITE))
    corrected = update(scenario, table("Year,Count\n2024,1000\n"))
    assert [x.counts.rows[0].count for x in flocks(corrected)] == [520, 300, 180]


def test_geese_from_a_listed_site_are_not_taken_for_refill_from_outside_as_well():
    sites = [{"name": "Pond", "population": 100}, {"name": "Lake", "population": 2000}]
    moves = [{"from": "Lake", "to": "Pond", "young": 0.04, "adults": 0.04}]
    keys = {"sites": sites, "mixing": "none", "refill": 0, "start_year": 2018}
    rows = {
        "Pond": [{"year": 2018 + n, "count": 100, "removed": 95} for n in range(8)],
        "Lake": [{"year": 2018 + n, "count": 2000} for n in range(8)],
    }
    linked, apart = (update(with_site_rows(parks(**keys, movement=x), rows)) for x in (moves, []))
    assert flocks(linked)[0].mean_refill < 0.7 * flocks(apart)[0].mean_refill
    assert np.median(years_of(linked)[0].sites[0].end.flock) == pytest.approx(100, rel=0.25)


def test_a_year_by_site_is_reviewed_in_all_and_at_each_site():
    first = {"Lake": {"count": 300, "nests_treated": 30, "removed": 20, "spent": 2900}}
    second = {"Lake": {"count": 420}, "Pond": {"count": 110}, "Farm": {"count": 70}}
    scenario = update(with_site_seasons(with_site_seasons(adopted(), 2027, first), 2028, second))
    result = review(scenario)
    year = result.years[1]
    assert (result.status, result.deadline_year, year.observed) == ("behind", 2032, 600)
    assert vars(year.predicted) == vars(forecast(adopted()).years[1].count)
    assert [(x.name, x.observed) for x in year.sites] == [
        ("Lake", 420),
        ("Pond", 110),
        ("Farm", 70),
    ]
    assert result.causes.from_work > 0.5 * result.causes.gap
    assert result.chance == forecast(scenario).years[4].chance
    planned = result.next_season.as_planned
    assert sum(x["culled"] for x in planned.sites.values()) == pytest.approx(
        planned.work["culled"].mean
    )

    pages = PdfReader(io.BytesIO(yearly_report_bytes(scenario, result))).pages
    assert (len(pages), "Site by site" in pages[1].extract_text()) == (2, True)
    assert files.from_bytes(workbook_bytes(scenario, reviewed=result)) == scenario


def test_a_revision_keeps_to_the_sites_that_the_plan_works():
    scenario = update(with_season(adopted(), 2028, {"count": 520, "removed": 10}))
    found = next_seasons_work(scenario)
    assert (found.lever, found.calendar_year) == ("cull", 2029)
    assert [x["culled"] > 0 for x in found.revised.sites.values()] == [True, False, False]
    revised = with_revision(scenario, found)
    assert review(revised).chance == found.revised.chance
    assert revised.program.adoptions[0] == adopted().program.latest


def test_an_allocation_can_be_adopted_and_solved_from():
    scenario = update(parks(runs=200))
    scenario = scenario.replace(plans=[allocate(scenario, 4000).best.levers])
    assert review(adopt(scenario)).chance == forecast(scenario).objective.chance
    solution = solve(scenario, "cull", chance=0.3)
    assert (
        forecast(scenario.replace(plans=[solution.levers])).objective.chance == solution.best.chance
    )


def test_a_sites_own_summer_total_stays_one(table):
    sites = [site | {"count_type": "summer_total"} for site in PARKS]
    counts = table("Year,Site,Count\n2027,Lake,300\n2027,Pond,120\n2027,Farm,80\n")
    own, shared = (
        update(parks(**x), counts) for x in ({"sites": sites}, {"count_type": "summer_total"})
    )
    assert forecast(own).years[0] == forecast(shared).years[0]
    assert forecast(own).years[0].median < 430
    assert adopt(parks(sites=sites)).program.latest.with_goslings
    with pytest.raises(InputError, match="same kind of count"):
        adopt(parks(sites=[sites[0], *PARKS[1:]]))


def test_a_total_given_for_a_year_with_a_missed_site_is_kept(table):
    scenario = update(parks(), table(BY_SITE))
    last = update(scenario, table("Year,Count\n2026,340\n")).counts.rows[-1]
    assert (last.count, last.filled) == (340, None)


def test_a_site_missed_in_the_first_year_stands_at_the_count_adopted_on(table):
    counts = "Year,Site,Count\n2027,Lake,300\n2027,Pond,120\n"
    counts += "2028,Lake,200\n2028,Pond,110\n2028,Farm,95\n"
    assert review(adopted(), table(counts)).years[0].observed == 500


def test_a_nest_log_goes_to_the_sites_that_it_names(table):
    scenario = update(parks(), table("Year,Site,Count,Nests treated\n2025,Lake,300,40\n"))
    log = "Date,Site,Nest,Eggs,Action\n2025-03-28,pond,1,3,oiled\n2025-03-28,Pond,2,5,none\n"
    filled = nests(table(log), scenario).scenario
    assert [x.counts.rows[0].nests_treated for x in flocks(filled)] == [40, 1, 0]
    assert (filled.counts.rows[0].nests_treated, filled.counts.nest_months[0].nests) == (41, 1)
    with pytest.raises(InputError, match='No site is named "Island"'):
        nests(table(log.replace("Pond", "Island")), scenario)
    elsewhere = nests(table(log.lower().replace("pond", "isle").replace("lake", "bay")), scenario)
    assert "its totals are shared" in elsewhere.changes[-1]


def test_a_revision_that_would_even_out_the_sites_is_not_pressed():
    scenario = adopt(update(parks(plans=[{"sites": {"Lake": {"cull": 0.2}}}], objective=400)))
    found = next_seasons_work(scenario)
    assert (found.reachable, found.already_met, next_season.is_advised(found)) == (
        True,
        False,
        False,
    )
    assert "Work chosen site by site may cost much less" in next_season.advice(found)
    assert "at Lake and Farm each year" in next_season.revision(found)


@pytest.mark.parametrize("number", [0, 30])
def test_a_total_under_management_so_far_stays_one_through_an_update(number, table):
    scenario = parks(current={"cull": 0, "nest_treatment": {"count": number}})
    updated = update(
        scenario, table("Year,Site,Count\n2027,Lake,100\n2027,Pond,300\n2027,Farm,80\n")
    )
    assert not any(site.current.of("nest_treatment") for site in updated.sites)
    assert update(updated) is updated


def test_an_edit_at_one_site_leaves_the_others_estimates_alone():
    scenario = update(parks())
    edited = update(
        with_sites(
            scenario, [{"name": "Lake", "nest_reach": 0.3}, {"name": "Pond"}, {"name": "Farm"}]
        )
    )
    assert edited.sites[1:] == scenario.sites[1:]
    assert edited.sites[0].site_model != scenario.sites[0].site_model


def test_a_sites_corrected_count_is_no_longer_said_to_be_partly_filled_in():
    first = {"year": 2025, "count": 290, "se": 20, "filled": 50, "filled_se": 10, "removed": 40}
    counted = with_site_rows(parks(), {"Lake": [first]})
    corrected = with_site_rows(counted, {"Lake": [{"year": 2025, "count": 310}]})
    rows = corrected.to_dict()["sites"][0]["counts"]["rows"]
    assert rows == [{"year": 2025, "count": 310, "removed": 40}]
