"""Totals over sites with gaps: the model, the reader's use of it, and each site's own trend."""

import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st

from goosemodel import InputError, Scenario, trend, update
from goosemodel.estimation.site_totals import fill_gaps
from goosemodel.reporting.export import workbook_bytes
from goosemodel.scenario import edits
from goosemodel.storage import files, json_text, links
from goosemodel.tables.counts import adding, read_counts
from goosemodel.tables.dialogue import Unanswered
from tests.support import FIXTURES, public_file
from tests.tables import read, rows, sizes

CASES = FIXTURES / "cases"
ALL = {"site": "all"}
_ = None


def long_form(heading="Site", first=2015, **sites):
    lines = (
        f"{first + at},{name},{x}\n"
        for name, counts in sites.items()
        for at, x in enumerate(counts)
        if x is not None
    )
    return f"Year,{heading},Count\n{''.join(lines)}"


def scenario_of(text, to=None, **answers):
    table = read(read_counts, text, **ALL, **answers)[0]
    return adding.with_table(to or Scenario(population=9, runs=50), table, "", add=bool(to))


@pytest.mark.parametrize("take_turns", [False, True])
def test_the_filling_and_its_error_are_those_of_a_poisson_regression(take_turns):
    rng = np.random.default_rng(3)
    counts = 1.0 + rng.negative_binomial(8, 8 / (8 + np.outer([9, 30, 70, 15], range(5, 13))))
    site, year = np.indices(counts.shape)
    counts[(site + year) % 2 == 0 if take_turns else rng.random(counts.shape) < 0.3] = np.nan
    terms = year.reshape(-1, 1) if take_turns else np.eye(8)[year.ravel(), 1:]
    design, seen = np.column_stack([np.eye(4)[site.ravel()], terms]), ~np.isnan(counts.ravel())
    fit = sm.GLM(counts.ravel()[seen], design[seen], sm.families.Poisson()).fit(
        scale="X2", tol=1e-12
    )
    missing = np.where(seen, 0, fit.predict(design))
    gradients = np.eye(8)[year.ravel()].T @ (design * missing[:, None])
    variances = np.diag(gradients @ fit.cov_params() @ gradients.T)
    variances = variances + fit.scale * missing.reshape(4, 8).sum(axis=0)

    found = fill_gaps(counts, np.arange(8.0))
    assert found.is_steady == take_turns
    assert found.expected.ravel() == pytest.approx(missing, rel=1e-6)
    assert found.errors == pytest.approx(variances**0.5, rel=1e-5)


@settings(max_examples=60)
@given(st.lists(st.sampled_from([np.nan, np.nan, 0, 1, 7, 1e6]), min_size=12, max_size=12))
def test_any_table_gets_finite_fillings_or_none(cells):
    counts = np.reshape(cells, (3, 4))
    found = fill_gaps(counts, np.arange(4.0))
    assert not found.expected[~np.isnan(counts)].any()
    assert not np.isinf(found.expected).any()
    assert not (found.expected < 0).any()
    assert np.isfinite(found.errors).all()


def test_hidden_counts_of_real_plots_fall_within_the_fillings_range():
    flyway = pd.read_csv(public_file("flyway_counts.csv")).query("scale == 'site'")
    real = flyway.pivot(index="series", columns="year", values="count").dropna().to_numpy(float)
    rng, misses, errors = np.random.default_rng(1), [], []
    for _ in range(100):
        counts = np.where(rng.random(real.shape) < 0.4, np.nan, real)
        found = fill_gaps(counts, np.arange(real.shape[1], dtype=float))
        misses.append(np.nansum(counts, axis=0) + found.by_year - real.sum(axis=0))
        errors.append(found.errors)
    assert np.mean(np.abs(misses) <= 1.96 * np.array(errors)) == pytest.approx(0.93, abs=0.005)
    assert np.nanmean(misses / real.sum(axis=0)) == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize("answers", [ALL, {"repeats": "sum"}])
def test_a_county_that_is_missing_is_no_decline(answers):
    found = trend(CASES / "county-rows.csv", answers=answers)
    assert found.lambda_.mean == pytest.approx(1.030, abs=5e-4)
    assert [x.filled for x in found.years] == [_, _, _, _, 563, 580]
    assert "filled in for 2019, 2020" in found.warnings[0]
    cedar = found.sites[0]
    assert cedar.name == "Cedar"
    assert [x.filled for x in cedar.years] == [False] * 4 + [True] * 2
    slope = np.polyfit(range(4), np.log([500, 515, 530, 546]), 1)[0]
    assert cedar.lambda_.mean == pytest.approx(np.exp(slope))


def test_a_site_seen_once_costs_no_year():
    found = trend(CASES / "stray-site.csv", answers=ALL)
    assert len(found.years) == 6
    assert found.lambda_.mean == pytest.approx(1.100, abs=1e-3)
    assert found.sites[-1].lambda_ is None
    alone = long_form(A=[_, 100, 200, _], B=[_, 50, 100, 150], C=[40])
    assert sizes(alone, **ALL) == [_, 150, 300, 450]


@pytest.mark.parametrize(("gaps", "total"), [("estimate", 60), ("zero", 20), ("skip", None)])
def test_the_user_says_what_a_gap_means(gaps, total):
    assert sizes(long_form(A=[10, 20], B=[20]), gaps=gaps, **ALL) == [30, total]
    wide = "Year,A,B\n2015,10,20\n2016,20,\n2017,,\n"
    assert sizes(wide, gaps=gaps, sites_across="yes") == [30, total, _]


def test_goslings_are_filled_in_with_their_parents():
    text = "Year,Site,Adults,Goslings\n2019,A,10,5\n2019,B,30,15\n2020,A,20,4\n"
    assert {"count": 80, "goslings": 16}.items() <= rows(text, **ALL)[1].items()


def test_sites_that_nothing_links_are_refused_and_a_renamed_one_is_pointed_out():
    with pytest.raises(InputError, match="Were the sites renamed"):
        rows(long_form(Old=[10, 11], New=[_, _, 12, 13]), **ALL)
    account = read(read_counts, long_form(A=[5] * 4, Old=[9, 8], New=[_, _, 7, 9]), **ALL)[1]
    assert '"Old" stops in 2016 and "New" starts in 2017' in account
    assert sizes(long_form(A=[10, _, 40], B=[_, 40, _, 160]), **ALL) == [30, 60, 120, 240]


def test_a_column_that_may_not_be_places_is_asked_about_only_where_it_matters():
    whole = long_form("Observer", A=[10, 20, 30], B=[20, 40, _], C=[_, _, 60])
    assert sizes(whole, repeats="sum") == [30, 60, 90]
    short = long_form("Observer", A=[10, 20, 30], B=[20, 40])
    with pytest.raises(Unanswered, match='"B", under "Observer", has no count for 2017'):
        rows(short, repeats="sum")
    assert sizes(short, repeats="sum", gaps="estimate") == [30, 60, 90]
    assert sizes(short, repeats="highest") == [20, 40, 30]
    unnamed = "Year,Count\n2015,10\n2015,20\n2016,20\n"
    assert "too low" in read(read_counts, unnamed, repeats="sum")[1]


def test_parts_of_a_site_and_titled_tables_are_filled_in_too():
    parts = (
        "Year,Site,Zone,Count\n2015,A,x,10\n2015,A,y,20\n2016,A,x,20\n2016,A,y,40\n2017,A,x,30\n"
    )
    assert sizes(parts, repeats="sum") == [30, 60, 90]
    titled = "Mill\nYear,Count\n2015,10\n2016,20\n2017,30\n\nWeir\nYear,Count\n2015,20\n2016,40\n"
    with pytest.raises(Unanswered, match='"Mill", "Weir"'):
        rows(titled)
    assert sizes(titled, **ALL) == [30, 60, 90]


def test_a_subtotal_is_counted_once():
    found = trend(CASES / "nested-regions.csv", answers=ALL)
    assert found.lambda_.mean == pytest.approx(1.0408, abs=5e-5)
    assert [site.name for site in found.sites] == ["River", "North pond", "South pond"]


def test_a_sum_under_an_ordinary_name_is_asked_about():
    sites = {"A": [51, 60, 70], "Ponds": [82, 99, 114], "B": [9, 8, 7], "C": [31, 39, 44]}
    sites["Town"] = [91, 107, 121]
    with pytest.raises(Unanswered, match=r'"Ponds" equals "A" \+ "C" in every year, and 1 more'):
        rows(long_form(**sites), **ALL)
    assert sizes(long_form(**sites), subtotals="yes", **ALL) == [91, 107, 121]
    assert sizes(long_form(**sites), subtotals="no", **ALL) == [264, 313, 356]
    wide = pd.DataFrame({"Year": [2015, 2016, 2017], **sites}).to_csv(index=False)
    assert sizes(wide, sites_across="yes", subtotals="yes") == [91, 107, 121]


def test_a_subtotal_of_many_sites_is_found_and_keeps_the_work_that_it_alone_records():
    counts = np.random.default_rng(1).integers(5, 90, (30, 4))
    sites = {f"S{at}": list(x) for at, x in enumerate(counts)}
    lines = long_form(**sites, **{"All east": list(counts[10:].sum(axis=0))}).splitlines()
    text = "\n".join([f"{lines[0]},Removed", *lines[1:-1], f"{lines[-1]},7"])
    found = rows(text, **ALL)
    assert [row["count"] for row in found] == list(counts.sum(axis=0))
    assert found[-1]["removed"] == 7


def test_sites_and_marks_travel_with_the_scenario():
    scenario = scenario_of((CASES / "county-rows.csv").read_text())
    assert trend(scenario).sites == trend(CASES / "county-rows.csv", answers=ALL).sites
    assert links.from_token(links.to_token(scenario)) == scenario
    assert files.from_bytes(workbook_bytes(scenario)) == update(scenario)
    assert update(scenario).counts == scenario.counts
    plain = edits.with_counts(scenario, [{"year": 2019, "count": 5}], "", adults_only=False)
    assert "sites" not in json.loads(json_text.to_bytes(plain))["counts"]


def test_correcting_one_total_keeps_the_sites_and_the_other_marks():
    scenario = scenario_of((CASES / "county-rows.csv").read_text())
    typed = [{"year": x.year, "count": x.count + (x.year == 2020)} for x in scenario.counts.rows]
    counts = edits.with_counts(scenario, typed, "", adults_only=False).counts
    assert [x.filled for x in counts.rows[-2:]] == [563, None]
    assert counts.sites == scenario.counts.sites


def test_a_year_that_is_added_is_filled_in_from_the_earlier_ones():
    before = scenario_of(long_form(A=[10, 20], B=[20, 40]))
    after = scenario_of(long_form(first=2017, a=[30]), before).counts
    assert [(x.count, x.filled) for x in after.rows] == [(30, _), (60, _), (90, 60)]
    later = scenario_of(long_form(first=2017, B=[70]), before.replace(counts=after)).counts
    assert (later.rows[-1].count, later.rows[-1].filled) == (100, None)
    wider = scenario_of(long_form(first=2017, A=[30], B=[60], C=[9]), before).counts
    assert [x.count for x in wider.rows] == [33, 66, 99]


def test_the_forecast_doubts_a_total_that_is_filled_in():
    scenario = scenario_of(long_form(A=[30, 50, 28, 45, 40], B=[300, 220, 340, 260]))
    totals = [{"year": x.year, "count": x.count} for x in scenario.counts.rows]
    known = scenario.replace(counts={"rows": totals})
    doubted, sure = (update(x).site_model.estimate for x in (scenario, known))
    assert np.ptp(doubted.quantiles.flock) > np.ptp(sure.quantiles.flock)


def test_too_many_sites_for_a_scenario_are_still_analysed(tmp_path):
    counts = np.random.default_rng(2).poisson(40, (150, 8))
    text = long_form(**{f"S{at}": list(x) for at, x in enumerate(counts)})
    (path := tmp_path / "plots.csv").write_text(text)
    assert len(trend(path, answers=ALL).sites) == 150
    assert scenario_of(text).counts.sites == ()


def test_two_spellings_are_not_two_sites():
    text = long_form(**{"Mill Pond": [10, 20, _], "Weir": [5, 5, 5], "{}": [_, _, 30]})
    assert sizes(text.format("mill-pond."), **ALL) == [15, 25, 35]
    with pytest.raises(Unanswered, match='"Mil Pond" and "Mill Pond"'):
        rows(text.format("Mil Pond"), **ALL)
    assert sizes(text.format("Mil Pond"), same_site="yes", **ALL) == [15, 25, 35]
    assert sizes(text.format("Mil Pond"), same_site="no", **ALL)[0] > 15
    assert sizes(text.format("Mill Pond 2"), **ALL)[0] > 15


@pytest.mark.parametrize("name", ["Ponds total", "Both ponds"])
def test_a_subtotal_stands_in_for_parts_that_were_not_yet_told_apart(name):
    parts = {"North": [_, 110, 165, 248], "South": [_, 70, 105, 157], "River": [200] * 4}
    assert sizes(long_form(**parts, **{name: [80, 180, 270, 405]}), **ALL) == [280, 380, 470, 605]


def test_a_total_that_only_adds_up_what_was_counted_is_no_stand_in():
    text = long_form(A=[100, 200, 300], B=[200, 400, _], Total=[300, 600, 300])
    assert sizes(text, **ALL) == [300, 600, 900]


def test_a_site_that_is_nearly_a_sum_is_pointed_out():
    text = long_form(A=[210, 311, 52, 336], B=[224, 382, 91, 70], Ponds=[434, 694, 143, 406])
    assert '"Ponds" about equals "A" + "B"' in read(read_counts, text, **ALL)[1]
    assert sizes(text, near_subtotals="yes", **ALL) == [434, 693, 143, 406]


def test_places_that_take_turns_under_an_unused_heading_are_pointed_out():
    text = long_form("County", A=[10, _, 40], B=[_, 40, _, 160])
    assert 'under "County" change from year to year' in read(read_counts, text)[1]
    assert sizes(text, **ALL) == [30, 60, 120, 240]


def test_a_year_that_is_added_follows_the_rules_of_the_earlier_ones():
    emptied = scenario_of(long_form("County", A=[10, 20], B=[5, 6], C=[9]), gaps="zero")
    added = scenario_of(long_form("County", first=2017, A=[30], B=[7]), emptied)
    assert [x.count for x in added.counts.rows] == [24, 26, 37]
    nested = scenario_of(long_form(A=[51, 60], B=[31, 39], Ponds=[82, 99]), subtotals="yes")
    with pytest.raises(InputError, match='"Ponds" is left out of the earlier totals'):
        scenario_of(long_form(first=2017, A=[70], B=[44], Ponds=[114]), nested)
    unnamed = read(read_counts, "Year,Count\n2017,40\n")[0]
    assert "names none of them" in adding.sites_missed(nested, unnamed)[0]


def test_adding_one_site_keeps_the_work_of_the_others():
    top = "Year,Site,Count,Removed\n"
    scenario = scenario_of(f"{top}2019,A,10,1\n2019,B,20,2\n2020,A,10,4\n")
    scenario = scenario_of(f"{top}2020,B,25,8\n", scenario)
    scenario = scenario_of(f"{top}2019,A,11,1\n", scenario)
    assert [(x.count, x.removed) for x in scenario.counts.rows] == [(31, 3), (35, 12)]
