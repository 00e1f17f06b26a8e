"""The monthly model: the thesis's figures, a month-by-month check, and the harvest rule."""

import json
from itertools import islice

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from goosemodel import InputError, forecast, save_scenario, seasons
from goosemodel.cli import main
from goosemodel.monthly import step
from goosemodel.monthly.inputs import Seasons
from goosemodel.monthly.presets import HISTORY, RECRUITMENT, SURVIVAL
from goosemodel.reporting.console import scenarios as console
from goosemodel.reporting.export import workbook_bytes
from goosemodel.reporting.seasons import charts
from goosemodel.scenario import season_edits
from goosemodel.storage import files, links
from goosemodel.validation import sheaffer, table
from tests.support import by_rates, shares


def dusky(runs=2000, **keys):
    return by_rates(population=0, runs=runs, seasons=keys)


def test_every_figure_of_the_thesis_is_held_but_that_of_1984():
    rows = sheaffer.comparisons()
    assert [x.figure for x in rows if x.verdict != table.AGREES] == ["Geese in 1984"]
    assert [len(cells) for cells in sheaffer.details().values()] == [72, 12, 12]


def test_the_presets_give_the_thesis_recruitment():
    periods = [dusky(periods=[{"recruitment": x}]).seasons.periods[0] for x in RECRUITMENT]
    young = [x.older.young_if_successful * x.older.nest_success for x in periods]
    assert young == pytest.approx([0.54, 0.71, 1.07, 1.80], abs=0.005)
    assert [season_edits.preset_of(x, "recruitment") for x in periods] == list(RECRUITMENT)


def test_a_year_is_twelve_single_months():
    given = Seasons.model_validate(HISTORY)
    period, birds, killed = given.periods[0], [11_370 * x for x in given.ages], []

    def survival(rate, month):
        closed = 1 - (1 - rate.season_share) * (1 - rate.survival)
        return (rate.survival / closed) ** (1 / 3) if month in (11, 12, 1) else closed ** (1 / 9)

    for month in [*range(2, 13), 1]:
        if month == 6:
            birds = [0, birds[0], birds[1], birds[2] + birds[3]]
            parents = zip(birds[2:], (period.two_year_olds, period.older), strict=True)
            young = sum(n * x.young_if_successful * x.nest_success for n, x in parents)
        if month == 8:
            birds[0] = young
        immature = (0, 1) if month in (6, 7) else (0,)
        rates = [period.immatures if age in immature else period.adults for age in range(4)]
        after = [n * survival(rate, month) for n, rate in zip(birds, rates, strict=True)]
        killed.append(sum(birds) - sum(after))
        birds = after
    first = seasons(dusky(1, **HISTORY)).years[1]
    assert np.array(first.ages) * first.mean == pytest.approx(birds)
    assert first.season.kill_by_month == pytest.approx(killed[-3:])


def test_a_rule_trades_harvest_for_safety():
    found = seasons(dusky())
    assert found.with_rule.chance_ever_below < found.chance_ever_below
    assert found.with_rule.years[-1].median > found.years[-1].median
    assert found.with_rule.total_kill.mean < found.total_kill.mean
    idle = seasons(dusky(rule={"limit_at": 0, "close_below": 0}))
    assert idle.with_rule.years == idle.years == found.years


def test_the_count_sets_the_next_season():
    def first_kill(population):
        found = seasons(dusky(50, population=population))
        return found.with_rule.years[1].season.kill.mean / found.years[1].season.kill.mean

    assert [first_kill(x) for x in (9_999, 10_000, 13_000, 13_001)] == pytest.approx(
        [0, 0.5, 0.5, 1], abs=0.02
    )


def test_a_longer_run_keeps_its_years_and_leaves_the_forecast_alone():
    assert seasons(dusky(years=14)).years[:11] == seasons(dusky()).years
    plain = by_rates(population=900, runs=50)
    assert forecast(plain.replace(seasons=HISTORY)) == forecast(plain)


@settings(max_examples=40)
@given(shares, shares, st.none() | shares, shares, st.sampled_from([0, 1, 12_000, 10**8]))
def test_birds_are_conserved_through_any_season(adult, immature, share, limited, population):
    period = {
        "adults": {"survival": adult, "season_share": share},
        "immatures": {"survival": immature},
    }
    scenario = dusky(20, population=population, periods=[period], rule={"limited_share": limited})
    for year in islice(step.project(scenario.seasons, step.draw_conditions(1, 3, 20)), 3):
        assert year.midwinter.min() >= 0
        left = np.add(*year.before_season) - np.add(*year.kill).sum(axis=0)
        assert year.midwinter.sum(axis=0) == pytest.approx(left, abs=1e-6)
    found = seasons(scenario)
    json.dumps(found.to_dict(), allow_nan=False)
    charts.midwinter_chart(found)
    assert "nan" not in console.seasons_text(scenario, found)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"periods": [{"adults": {"survival": 78}}]}, r"adults.survival \(Survival\).*write 0.78"),
        ({"periods": [{"recruitment": "great"}]}, "sub-moderate"),
        ({"periods": [{}, {}]}, "each later one later"),
        ({"ages": [0.5, 0.5, 0.5, 0]}, "add up to 150"),
        ({"rule": {"close_below": 20_000}}, "close below 20,000 geese, yet be limited"),
        ({"years": 100, "runs": 100_000}, "run-years"),
    ],
)
def test_bad_settings_are_named(keys, message):
    with pytest.raises(InputError, match=message):
        dusky(**keys)


def test_it_is_saved_shared_and_run_by_the_command(tmp_path, capsys):
    scenario = dusky(20, **HISTORY)
    scenario = season_edits.with_preset(
        1, "hunting", season_edits.with_new_period(scenario), "high"
    )
    assert scenario.seasons.periods[1].adults.survival == SURVIVAL["high"]["adults"]["survival"]
    assert links.from_token(links.to_token(scenario)) == scenario
    assert files.from_bytes(workbook_bytes(scenario)).seasons == scenario.seasons
    save_scenario(scenario, path := tmp_path / "dusky.json")
    assert main(["seasons", str(path), "--json"]) == 0
    years = json.loads(capsys.readouterr().out)["years"]
    assert (len(years), years[10]["calendar_year"], round(years[10]["mean"])) == (36, 1966, 17_160)
