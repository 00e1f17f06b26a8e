"""The model run through past counts."""

import json

import pytest

from goosemodel import InputError, Scenario, forecast, hindcast, save_scenario
from goosemodel.cli import main
from goosemodel.monitoring.history import recent_work
from goosemodel.monitoring.record import record_of
from goosemodel.reporting.counts import hindcast as hindcast_words
from goosemodel.reporting.export import workbook_bytes
from goosemodel.scenario.levels import Count
from goosemodel.scenario.sources import source
from goosemodel.storage import files, json_text, links
from tests.programs import UNMANAGED, program, simulated_counts
from tests.support import by_rates

OWN = Scenario(population=400, whole_birds=True, current=UNMANAGED, runs=500)


def counted(*sizes, **columns):
    rows = [
        {"year": 2010 + at, "count": size} | {key: cells[at] for key, cells in columns.items()}
        for at, size in enumerate(sizes)
    ]
    return {"rows": rows}


def test_it_weighs_what_was_done_before_the_last_count():
    work = {"removed": [300, 0, 100, 70], "nests_treated": [0, 90, 50, 20]}
    found = hindcast(OWN.replace(population=9, counts=counted(2000, 1700, None, 1500, **work)))
    assert [x.observed for x in found.years] == [2000, 1700, None, 1500]
    assert (found.counts_tested, found.culled.mean, found.nests_treated.mean) == (2, 400, 140)
    first, *_, last = found.years
    assert first.no_action == first.flock
    assert found.fewer_geese.mean == pytest.approx(last.no_action.mean - last.flock.mean)
    assert "fewer geese in 2013" in hindcast_words.headline(found)


def test_the_errors_a_year_ahead_by_hand():
    found = hindcast(OWN.replace(counts=counted(1000, 1200, 1100, None, 900)))
    first, second, third, *after_a_gap = (x.one_year_ahead for x in found.years)
    assert (first, after_a_gap) == (None, [None, None])
    ahead = found.one_year_ahead
    assert (ahead.pairs, ahead.same_as_last_year_error) == (2, 150)
    assert ahead.model_error == pytest.approx((abs(1200 - second) + abs(1100 - third)) / 2)


def test_the_band_holds_most_of_a_simulated_programs_counts():
    """A quick check. benchmarks/site_coverage.py measures the ranges on many more programs."""
    programs = simulated_counts(program(6, 6, population=3000, whole_birds=False))
    found = [hindcast(OWN.replace(counts=counts)) for counts, _ in programs]
    assert sum(x.counts_inside for x in found) / sum(x.counts_tested for x in found) > 0.88


def test_round_ups_that_the_counts_do_not_show_leave_the_flock_where_it_was_counted():
    found = hindcast(OWN.replace(counts=counted(180, 170, 175, 180, removed=[90, 90, 90, 0])))
    assert found.years[-1].flock.median == pytest.approx(180, rel=0.15)
    assert "cannot tell" in hindcast_words.headline(found)


def test_a_summer_total_comes_after_its_own_years_nest_treatment():
    def totals(first, last):
        counts = counted(*[1000] * 4, nests_treated=[first, 0, 0, last], removed=[0, 0, 10, 99])
        return hindcast(OWN.replace(whole_birds=False, counts=counts | {"with_goslings": True}))

    none, first, last = totals(0, 0), totals(50, 0), totals(0, 50)
    assert first.years[0].flock.median == pytest.approx(1000, rel=0.05)
    prevented = first.years[0].no_action.mean - first.years[0].flock.mean
    prevented /= 1 - first.chance_no_effect
    assert prevented > 50
    fewer = none.years[-1].predicted.mean - last.years[-1].predicted.mean
    assert fewer == pytest.approx(prevented, rel=0.05)
    assert (last.nests_treated.mean, last.culled.mean) == pytest.approx((50, 10))


def test_years_of_eggs_count_beside_years_of_nests():
    eggs = 40 * OWN.rates.clutch_size.mean
    counts = counted(*[300] * 6, nests_treated=[40] * 2 + [None] * 4, eggs=[None] * 2 + [eggs] * 4)
    assert recent_work(OWN.replace(counts=counts)).nest_treatment == (Count(count=40),)


def test_gaps_in_harvest_rates_are_drawn_around_a_line():
    counts = counted(*[900] * 6, harvest_rate=[0.02, 0.05, None, 0.07, 0.10, None])
    gap = record_of(OWN.replace(counts=counts)).done.plan.adult_harvest[2]
    assert (gap.rate, gap.sd) == pytest.approx((0.06, (2e-5 * 8 / 2) ** 0.5))
    nearest = record_of(OWN.replace(counts=counts | {"harvest_gaps": "nearest"}))
    assert nearest.done.plan.adult_harvest[2].rate == 0.05


def test_the_values_doubt_and_source_that_a_fit_once_wrote_are_still_read():
    origin = "Fitted to 16 counts from 2000 to 2015."
    fitted = by_rates(
        population=400,
        runs=500,
        refill=0.3,
        refill_se=0.1,
        rates={"gosling_survival": {"mean": 0.6, "se": 0.1}},
        doubt_link={"first": "refill", "second": "gosling_survival", "correlation": -0.4},
        fitted=[
            {"key": key, "value": value, "source": origin}
            for key, value in {"refill": 0.3, "gosling_survival": 0.6, "population": 400}.items()
        ],
    )
    for path in (("refill",), ("rates", "gosling_survival"), ("population",)):
        assert source(fitted, path).text == origin
    assert source(fitted.replace(refill=0.1), ("refill",)).kind == "Assumption"

    sure = fitted.replace(refill_se=0, doubt_link=None, rates={"gosling_survival": 0.6})
    assert forecast(fitted).years[-1].high > forecast(sure).years[-1].high
    assert links.from_token(links.to_token(fitted)) == fitted
    assert files.from_bytes(json_text.to_bytes(fitted)) == fitted
    assert files.from_bytes(workbook_bytes(fitted)) == fitted


def test_adults_listed_apart_from_goslings_are_never_taken_for_totals():
    apart = OWN.replace(counts=counted(400, 410, goslings=[90, 95]))
    with pytest.raises(InputError, match="lists goslings apart"):
        hindcast(apart, with_goslings=True)


def test_management_that_is_only_assumed_is_no_program():
    found = hindcast(OWN.replace(current={"cull": 0.04}, counts=counted(9000, 9500, 9900)))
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
    assert [year["observed"] for year in years] == [100, 110, 121]
    assert years[0]["flock"]["low"] < 100 < years[0]["flock"]["high"]
    assert main(arguments) == 0
    assert "no program to weigh" in " ".join(capsys.readouterr().out.split())
    assert main([*arguments, "--answer", "sight=A"]) == 2
