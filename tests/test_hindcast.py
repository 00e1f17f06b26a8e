"""The model run through past counts, and fitted to them."""

import json

import numpy as np
import pytest

from goosemodel import InputError, Scenario, forecast, hindcast, save_scenario
from goosemodel.cli import main
from goosemodel.monitoring.calibrate import calibrate, with_calibration
from goosemodel.monitoring.history import history_of, recent_management
from goosemodel.reporting.counts import calibration
from goosemodel.reporting.counts import hindcast as hindcast_words
from goosemodel.reporting.export import workbook_bytes
from goosemodel.scenario.sources import source
from goosemodel.storage import files, json_text, links
from tests.programs import UNMANAGED, program, simulated_counts
from tests.support import NO_SPREAD

OWN = Scenario(population=400, whole_birds=True, current=UNMANAGED, runs=500)


def counted(*sizes, **columns):
    rows = [
        {"year": 2010 + at, "count": size} | {key: cells[at] for key, cells in columns.items()}
        for at, size in enumerate(sizes)
    ]
    return {"rows": rows}


def one_program(years=15, **keys):
    return OWN.replace(counts=next(simulated_counts(program(1, years, **keys)))[0])


def test_it_is_the_forecast_of_what_was_done():
    counts = counted(2000, 1700, None, 1500, removed=[300, 0, 100, 0], nests_treated=[0, 90, 50, 0])
    base = Scenario(population=2000, current=UNMANAGED, years=3, runs=500)
    done = {
        "cull": [{"count": x} for x in (300, 0, 100)],
        "nest_treatment": [{"count": x} for x in (0, 90, 50)],
    }
    found = hindcast(base.replace(population=9, counts=counts))
    for key, plans in (("predicted", [done]), ("no_action", [])):
        expected = [year.median for year in forecast(base.replace(plans=plans)).years]
        assert [getattr(x, key).median for x in found.years] == pytest.approx(expected)
    assert [x.observed for x in found.years] == [2000, 1700, None, 1500]
    assert (found.counts_tested, found.culled.mean) == (2, 400)
    assert "fewer geese in 2013" in hindcast_words.headline(found)


def test_the_errors_a_year_ahead_by_hand():
    steady = Scenario(population=1, rates=NO_SPREAD, current=UNMANAGED, runs=5)
    rate = forecast(steady).lambda_deterministic
    ahead = hindcast(steady.replace(counts=counted(1000, 1200, 1100, None, 900))).one_year_ahead
    assert (ahead.pairs, ahead.same_as_last_year_error) == (2, 150)
    assert ahead.model_error == pytest.approx((1200 - 1000 * rate + 1200 * rate - 1100) / 2)


def test_the_band_holds_most_of_a_true_models_counts():
    programs = simulated_counts(program(40, 6, population=3000, whole_birds=False), 0)
    found = [hindcast(OWN.replace(whole_birds=False, counts=counts)) for counts, _ in programs]
    assert 0.88 < sum(x.counts_inside for x in found) / sum(x.counts_tested for x in found) < 1


def test_a_model_far_from_the_counts_is_not_trusted():
    found = hindcast(OWN.replace(counts=counted(180, 170, 175, 180, removed=[90, 90, 90, 0])))
    headline = hindcast_words.headline(found)
    assert "too much credit. It has about 2 geese in 2013, where you counted 180." in headline


def test_a_summer_total_comes_after_its_own_years_nest_treatment():
    def totals(first, last):
        counts = counted(*[1000] * 4, nests_treated=[first, 0, 0, last], removed=[0, 0, 10, 99])
        return hindcast(OWN.replace(whole_birds=False, counts=counts | {"with_goslings": True}))

    none, first, last = totals(0, 0), totals(50, 0), totals(0, 50)
    assert first.years[0].predicted.mean == pytest.approx(1000, rel=0.01)
    prevented = first.years[0].no_action.mean - first.years[0].predicted.mean
    assert prevented > 75
    fewer = none.years[-1].predicted.mean - last.years[-1].predicted.mean
    assert fewer == pytest.approx(prevented, rel=0.05)
    assert (last.nests_treated.mean, last.culled.mean) == pytest.approx((50, 10))


def test_years_of_eggs_count_beside_years_of_nests():
    eggs = 40 * OWN.rates.clutch_size.mean
    counts = counted(*[300] * 6, nests_treated=[40] * 2 + [None] * 4, eggs=[None] * 2 + [eggs] * 4)
    assert recent_management(OWN.replace(counts=counts))["nest_treatment"] == {"count": 40}


def test_gaps_in_harvest_rates_are_drawn_around_a_line():
    counts = counted(*[900] * 6, harvest_rate=[0.02, 0.05, None, 0.07, 0.10, None])
    gap = history_of(OWN.replace(counts=counts)).done.plan.adult_harvest[2]
    assert (gap.rate, gap.sd) == pytest.approx((0.06, (2e-5 * 8 / 2) ** 0.5))
    nearest = history_of(OWN.replace(counts=counts | {"harvest_gaps": "nearest"}))
    assert nearest.done.plan.adult_harvest[2].rate == 0.05


@pytest.mark.parametrize(
    ("name", "value", "truth"),
    [("refill", 0.3, {"refill": 0.3}), ("adult_survival", 0.7, {"rates": {"adult_survival": 0.7}})],
)
def test_calibration_intervals_cover_the_truth(name, value, truth):
    """A quick check. benchmarks/coverage.py measures every quantity on many more programs."""
    hits = []
    for counts, flocks in simulated_counts(program(15, 10, **truth)):
        found = calibrate(OWN.replace(refill_to=400, counts=counts), [name])
        pairs = zip((*found.fits, found.latest_flock), (value, flocks[-1]), strict=True)
        hits += [x.low <= true <= x.high for x, true in pairs]
        assert found.latest_flock.high < 2.5 * found.latest_flock.low
    assert np.mean(hits) >= 0.85


def test_the_level_to_refill_to_is_judged_against_the_first_spring():
    totals = counted(650, 500, 450) | {"with_goslings": True}
    assert history_of(OWN.replace(counts=totals)).done.refill_to == 400
    assert history_of(OWN.replace(counts=counted(650, 500, 450))).done.refill_to == 650


def test_a_level_taken_from_the_first_count_shares_its_doubt():
    counts, _ = next(simulated_counts(program(1, refill=0.3)))
    counts["rows"][0] |= {"count": 280, "se": 100}
    unknown, taken_as_sure = (
        calibrate(OWN.replace(refill_to=level, counts=counts), ["refill"]) for level in (None, 280)
    )
    assert unknown.refill_to == unknown.first_flock.mean == pytest.approx(400, rel=0.2)
    assert unknown.fits[0].low < 0.3 < unknown.fits[0].high
    assert taken_as_sure.refill_to == 280


def test_two_explanations_that_look_alike_are_called_so():
    found = calibrate(one_program(), ["gosling_survival", "adult_survival"])
    assert found.correlation < -0.7
    assert "cannot tell gosling survival from adult survival" in calibration.cautions(found)[0]
    assert "adult_survival" in calibrate(one_program(), ["gosling_survival"]).rivals


def test_few_counts_are_refused_or_flagged():
    with pytest.raises(InputError, match="too few to fit"):
        calibrate(one_program(2), ["refill"])
    assert (
        "too few for a firm fit" in calibration.cautions(calibrate(one_program(4), ["refill"]))[0]
    )


def test_using_a_fit_carries_its_values_doubt_and_source():
    before, steps = one_program(refill=0.3).replace(refill=0.2), []
    found = calibrate(before, ["refill", "gosling_survival"], steps.append)
    after = with_calibration(before, found)
    assert steps == sorted(steps)
    assert len(steps) > 5
    refill, young = found.fits
    assert after.refill == pytest.approx(refill.mean, abs=refill.se / 6)
    doubts = (after.refill_se, after.rates.gosling_survival.se)
    assert doubts == pytest.approx((refill.se, young.se), rel=1 / 60)
    assert (after.population, after.start_year) == (round(found.latest_flock.mean), 2015)
    assert after.refill_to == history_of(before).done.refill_to
    for path in (("refill",), ("rates", "gosling_survival"), ("population",)):
        assert source(after, path).text == "Fitted to 16 counts from 2000 to 2015."
    assert source(after.replace(refill=0.1), ("refill",)).kind == "Assumption"

    sure = after.replace(refill_se=0, doubt_link=None, population_range=None)
    assert forecast(after).next_year.high > forecast(sure).next_year.high
    assert (
        links.from_token(links.to_token(after))
        == files.from_bytes(json_text.to_bytes(after))
        == after
    )
    assert files.from_bytes(workbook_bytes(after)).counts == after.counts


def test_using_a_fit_keeps_the_management_that_it_rests_on():
    counts = counted(*[2000] * 10, harvest_rate=[0.15] * 10, removed=[0, 40] * 5)
    before = Scenario(population=2000, current=UNMANAGED, runs=500, counts=counts)
    after = with_calibration(before, calibrate(before, ["gosling_survival"]))
    assert (after.current.cull[0].count, after.current.adult_harvest[0].rate) == (24, 0.15)
    assert forecast(after).lambda_.mean == pytest.approx(1, abs=0.04)
    assert "recent average" in source(after, ("current", "cull")).text


def test_a_round_up_after_the_last_count_is_not_forgotten():
    def used(removed):
        before = OWN.replace(counts=counted(400, 440, 480, 530, 580, removed=[0] * 4 + [removed]))
        return with_calibration(before, calibrate(before, ["gosling_survival"]))

    none, half = used(0), used(400)
    assert (none.start_year, half.start_year) == (2014, 2015)
    assert half.population == pytest.approx(none.population * 1.1 / 2, rel=0.15)
    assert source(half, ("population",)).text == "Fitted to 5 counts from 2010 to 2014."


def test_a_model_that_ends_well_below_the_last_count_says_so():
    counts = counted(400, 400, 400, 400, removed=[70, 70, 70, 0])
    assert "where you counted 400" in hindcast_words.headline(hindcast(OWN.replace(counts=counts)))


def test_adults_listed_apart_from_goslings_are_never_taken_for_totals():
    apart = OWN.replace(counts=counted(400, 410, goslings=[90, 95]))
    with pytest.raises(InputError, match="lists goslings apart"):
        hindcast(apart, with_goslings=True)


def test_management_that_is_only_assumed_is_no_program():
    found = hindcast(Scenario(population=9000, runs=100, counts=counted(9000, 9500, 9900)))
    assert (found.fewer_geese.high, found.culled.high) == (0, 0)
    assert "no program to weigh" in hindcast_words.headline(found)


def test_the_commands(tmp_path, capsys):
    save_scenario(OWN, scenario := tmp_path / "own.json")
    table = tmp_path / "counts.csv"
    table.write_text("Year,Site,Count\n2019,A,100\n2020,A,110\n2021,A,121\n2021,B,7\n")
    assert main(["trend", str(table)]) == 2
    assert "--answer site=" in capsys.readouterr().err
    assert main(["trend", str(table), "--answer", "site=A", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["lambda"]["mean"] == found["lambda_state_space"]["mean"] == pytest.approx(1.1)
    arguments = ["hindcast", str(scenario), str(table), "--answer", "site=A"]
    assert main([*arguments, "--json"]) == 0
    years = json.loads(capsys.readouterr().out)["years"]
    assert (years[2]["observed"], years[0]["predicted"]["median"]) == (121, 100)
    assert main(arguments) == 0
    assert "no program to weigh" in " ".join(capsys.readouterr().out.split())
    assert main([*arguments, "--answer", "sight=A"]) == 2
