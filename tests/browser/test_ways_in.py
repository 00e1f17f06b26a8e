"""The two ways from the first screen to one's own flock."""

import pytest
from playwright.sync_api import expect

from goosemodel import forecast
from goosemodel.scenario.edits import as_rates
from tests.browser.harness import first_screen, headline

FIRST_MEDIAN = "chart => chart.calcdata.find(line => line[0].trace.name == 'Median')[0].y"


def test_a_park_takes_three_questions(visit, url):
    tab = visit(url)
    tab.click("button", "My park or town")
    tab.box("park_goal").fill("80")
    tab.click("button", "Show my forecast")
    expect(tab.errors).to_contain_text("The count: The box is empty")
    tab.box("park_count").fill("180")
    tab.choose("Growing")
    tab.click("button", "Show my forecast")
    expect(tab.answer).to_contain_text("from 180")
    mine = tab.scenario()
    assert (mine.objective, mine.site_model.trend) == (80, "growing")
    tab.page.reload()
    expect(tab.answer).to_have_text(headline(mine))
    expect(tab.page.get_by_role("button", name="My park or town")).to_have_count(0)


def test_the_papers_forecast_then_a_parks_which_its_own_rates_leave_in_the_site_model(visit, url):
    tab = visit(url)
    basis = tab.page.locator(".gm-basis")
    expect(basis).to_have_text("What do these rates imply? (Paper's model)")
    expect(tab.answer).to_have_text(headline(first_screen()))
    expect(tab.figures).to_contain_text("λ = 1.043")

    tab.click("button", "My park or town")
    tab.box("park_count").fill("210")
    tab.box("park_goal").fill("100")
    tab.click("button", "Show my forecast")
    expect(basis).to_have_text("What will happen here? (Site model)")
    park = tab.scenario()
    expect(tab.answer).to_have_text(headline(park))
    tab.come_to_rest()
    assert tab.page.locator(".js-plotly-plot").first.evaluate(FIRST_MEDIAN) == 210

    tab.open_page("My own rates")
    expect(basis).to_have_text("What do these rates imply? (Paper's model)")
    assert tab.scenario() == park
    tab.type("clutch_size_mean", 4.7)
    mine = tab.scenario()
    assert (mine.basis, mine.rates.clutch_size.mean) == ("site", 4.7)
    # A median of these 10,000 runs has a standard error of about 1%.
    before, after = (forecast(x).years[-1].median for x in (park, mine))
    assert after == pytest.approx(before, rel=0.04)

    tab.go(tab.page.url)
    expect(tab.box("clutch_size_mean")).to_have_value("4.7")
    eigenvalue = forecast(as_rates(mine)).lambda_deterministic
    expect(tab.figures).to_contain_text(f"(eigenvalue): {eigenvalue:.3f}")
    expect(tab.page.locator(".gm-note").first).to_contain_text(f"site model: {headline(mine)}")
    tab.open_page("Forecast")
    expect(basis).to_have_text("What will happen here? (Site model)")
    expect(tab.answer).to_have_text(headline(mine))
    assert tab.scenario() == mine


def test_ones_own_rates_and_their_results_fit_a_laptops_screen(visit, url):
    tab = visit(url, 1366, 768)
    tab.click("button", "My own rates, as in SPRAG")
    for key, value in {
        "population": 5000,
        "objective": 2000,
        "adult_survival_mean": 80,
        "cull": 20,
    }.items():
        tab.type(key, value)
    tab.page.reload()
    expect(tab.box("cull")).to_have_value("20")
    result = forecast(tab.scenario())
    expect(tab.figures).to_contain_text(f"{result.lambda_.low:.3f} to {result.lambda_.high:.3f}")
    expect(tab.page.locator(".gm-stages")).to_contain_text(f"{result.stable_stage[0]:.1%}")
    tab.come_to_rest()
    parts = ".st-key-own_rates :is(input[type=number], .gm-figures, .gm-stages)"
    bottoms = tab.page.locator(parts).evaluate_all(
        "all => all.map(x => x.getBoundingClientRect().bottom)"
    )
    assert len(bottoms) == 27
    assert max(bottoms) <= 768
