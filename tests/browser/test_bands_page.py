"""The Band recoveries page, from uploads to an updated forecast."""

import numpy as np
import pytest
from playwright.sync_api import expect

from tests import banding
from tests.browser.harness import headline


def test_from_two_exports_to_an_updated_forecast(visit, url, tmp_path):
    rng = np.random.default_rng(1)
    truth = banding.matrices(rng, {"adult": 0.72, "young": 0.55}, {"adult": 0.06, "young": 0.1})
    (tmp_path / "recoveries.csv").write_bytes(banding.export(banding.records(truth, rng)))
    (tmp_path / "bandings.csv").write_bytes(banding.bandings(truth))

    tab = visit(f"{url}/bands")
    tab.upload("bands", tmp_path / "recoveries.csv")
    expect(tab.answer).to_contain_text("were in New Jersey")
    tab.upload("bandings", tmp_path / "bandings.csv")
    expect(tab.answer).to_contain_text("young birds lived through each year")
    expect(tab.page.get_by_text("of the date uses latitude")).to_be_visible()

    tab.click("button", "Use in my scenario")
    after = tab.scenario()
    assert after.rates.adult_survival.mean == pytest.approx(0.72, abs=0.03)
    assert after.current.juvenile_harvest[0].rate == pytest.approx(0.1 / 0.8, abs=0.01)
    tab.click("link", "See the updated forecast")
    expect(tab.answer).to_have_text(headline(after))


def test_the_example_goes_on_to_a_trend(visit, url):
    tab = visit(f"{url}/bands")
    tab.click("button", "Try the snow goose example")
    expect(tab.answer).to_contain_text("87% of adults (north)")
    expect(tab.figures).to_contain_text("19,600,000")
    tab.click("button", "Find their trend")
    expect(tab.answer).to_contain_text("From 1989 to 2006")
    assert len(tab.scenario().counts.rows) == 16
