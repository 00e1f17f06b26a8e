"""The Hunting seasons and Collar sightings pages."""

import pytest
from playwright.sync_api import expect

from goosemodel import seasons
from goosemodel.estimation.collars.simulated import Truth, tables
from goosemodel.reporting.seasons import hunting
from tests.browser.harness import headline


def test_a_rule_is_compared_with_a_fixed_season_and_survives_a_reload(visit, url):
    tab = visit(f"{url}/seasons")
    tab.type("seasons_population", 11_000)
    tab.select("seasons_recruitment", "Low")
    tab.type("seasons_rule_close_below", 9_000)
    mine = tab.scenario()
    assert (mine.seasons.population, mine.seasons.periods[0].older.nest_success) == (11_000, 0.35)
    tab.go(tab.page.url)
    expect(tab.answer).to_have_text(hunting.headline(seasons(mine)))
    expect(tab.page.get_by_text("ever counting fewer than 9,000")).to_be_visible()

    tab.click("button", "Dusky geese, 1956–90")
    tab.type("seasons_years", 10)
    expect(tab.answer).to_contain_text("from 11,370 to about 17,200 geese by 1966")


def test_from_a_log_to_an_updated_forecast(visit, url, tmp_path):
    files = tables(Truth(birds=400, population=3_000, flocks=60))
    for name, content in zip(("log.csv", "flocks.csv"), files, strict=True):
        (tmp_path / name).write_bytes(content)
    tab = visit(f"{url}/collars")
    tab.upload("sightings", tmp_path / "log.csv")
    expect(tab.answer).to_contain_text("of the collared geese live through a year")
    tab.upload("flocks", tmp_path / "flocks.csv")
    expect(tab.answer).to_contain_text("In Feb 2024 there were")
    tab.click("tab", "Periods")
    tab.select("collars_periods", "Each quarter")
    expect(tab.figures).to_contain_text("In 6 periods")

    tab.click("button", "Use in my scenario")
    after = tab.scenario()
    assert after.population == pytest.approx(3_000, rel=0.15)
    assert after.rates.adult_survival.mean == pytest.approx(0.78, abs=0.08)
    tab.click("link", "See the updated forecast")
    expect(tab.answer).to_have_text(headline(after))
