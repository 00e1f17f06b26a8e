"""Sentences, tables and charts say what the numbers say."""

import csv

import pytest

from goosemodel import Scenario, forecast
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.forecast import charts, forecast_tables, narrative
from goosemodel.ui.parts.header import file_name
from tests.support import NO_SPREAD, by_rates, new_jersey


def headline(scenario):
    return narrative.headline(scenario, forecast(scenario))


@pytest.mark.parametrize(
    ("scenario", "expected"),
    [
        (new_jersey(), ["Under current management", "grow from 80,833", "at or below", "41,000"]),
        (new_jersey(plans=[{"cull": 0.2}]), ["With this plan", "fall from 80,833"]),
        (new_jersey(plans=[{"cull": 0.077}]), ["hold about steady"]),
        (new_jersey(objective=90_000), ["at or above"]),
        (by_rates(population=0), ["stays empty"]),
        (by_rates(population=100, plans=[{"cull": 0.9}]), ["fewer than 1 goose"]),
        (
            by_rates(population=400, objective=150, plans=[{"cull": [0.7, 0]}]),
            ["in 1 year, then rebound"],
        ),
        (Scenario(population=100, plans=[{"cull": 0.9}]), ["fall from 100 to about"]),
    ],
)
def test_the_headline(scenario, expected):
    sentence = headline(scenario)
    assert [text for text in expected if text not in sentence] == []
    assert sentence.count(". ") == 0


def test_a_chance_that_is_lost_again_is_given_at_its_best_and_at_the_end():
    scenario = by_rates(population=400, objective=150, plans=[{"cull": [0.7, 0]}])
    best, last = (forecast(scenario).years[year].chance for year in (1, 10))
    assert last == pytest.approx(0.125, abs=0.012)
    assert f"is {last:.0%}, down from {best:.0%} in year 1." in headline(scenario)


def test_no_range_is_given_where_there_is_no_spread():
    assert "range" not in headline(new_jersey(rates=NO_SPREAD))


@pytest.mark.parametrize(
    ("share", "text"), [(0, "under 1%"), (0.134, "13%"), (0.996, "over 99%"), (1, "over 99%")]
)
def test_a_chance_is_never_a_certainty(share, text):
    assert fmt.chance(share) == text


@pytest.mark.parametrize(
    ("number", "text"), [(0, "0"), (0.2, "fewer than 1"), (86.6, "87"), (124_567, "125,000")]
)
def test_birds_are_rounded_to_what_a_forecast_can_tell(number, text):
    assert fmt.about(number) == text


def test_the_download_holds_the_charts_own_numbers():
    result = forecast(new_jersey())
    lines = forecast_tables.projection_table(result).to_csv().decode("utf-8-sig").splitlines()
    traces = {trace.name: trace for trace in charts.fan_chart(result).data}
    assert [float(row["Median"]) for row in csv.DictReader(lines)] == list(traces["Median"].y)
    assert traces["Objective: 41,000"].y == (41_000, 41_000)


def test_a_runaway_range_goes_on_a_log_axis():
    assert charts.fan_chart(forecast(new_jersey(years=80, runs=200))).layout.yaxis.type == "log"
    assert charts.fan_chart(forecast(new_jersey())).layout.yaxis.type is None


@pytest.mark.parametrize(
    ("name", "expected"),
    [("Mill Pond", "mill-pond"), ("../../x", "x"), ("", "goose"), ("=SUM(A1) 湖", "sum-a1-湖")],
)
def test_a_name_makes_a_safe_file_name(name, expected):
    assert file_name(name) == f"{expected}-scenario.json"
