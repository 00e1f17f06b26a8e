from playwright.sync_api import expect

from goosemodel import forecast, load_scenario
from goosemodel.scenario.examples import EXAMPLES
from goosemodel.storage import links
from tests.browser.harness import headline
from tests.support import by_rates


def test_a_parks_director_gets_a_forecast_from_a_june_count(visit, url, tmp_path):
    tab = visit(url)
    tab.click("button", "Start here")
    tab.click("button", "A town park")
    expect(tab.answer).to_have_text(headline(EXAMPLES["town-park"].scenario()))
    panel = tab.page.locator(".st-key-panel")
    expect(panel).to_contain_text("Under 500 geese, so whole birds are on")
    expect(panel).not_to_contain_text("survival")

    tab.type("population", 400)
    tab.type("goslings", 70)
    tab.type("objective", 60)
    tab.type("nest_treatment", 60)
    expect(panel).to_contain_text("60% is about 53 nests")
    tab.choose("Nests")
    expect(tab.box("nest_treatment_count")).to_have_value("53")
    mine = tab.scenario()
    assert (mine.population, mine.goslings, mine.objective) == (400, 70, 60)
    assert mine.site_model
    assert mine.plans[0].nest_treatment[0].count == 53
    expect(tab.answer).to_have_text(headline(mine))

    tab.choose("Summer")
    expect(tab.page.get_by_text("Geese in summer, with goslings")).to_be_visible()
    tab.choose("No")
    expect(tab.page.locator(".gm-warning")).to_contain_text("treated as closed")
    tab.click("button", "Undo")
    expect(tab.answer).to_have_text(headline(mine))

    tab.click("button", "Save")
    tab.download("Save scenario file").save_as(path := tmp_path / "park.json")
    assert load_scenario(path) == mine

    # A count below the objective makes it a ceiling, not a flock to grow to.
    tab.page.keyboard.press("Escape")
    tab.type("population", 50)
    expect(tab.answer).to_contain_text("at or below the objective of 60")


def test_a_schedule_names_its_bad_cells_and_keeps_the_others(visit, url):
    town = by_rates(population=900, objective=400, refill=0.2, start_year=2030, current={"cull": 0})
    tab = visit(f"{url}/?s={links.to_token(town)}", height=1200)
    tab.choose("Year by year")
    tab.edit_cell(0, 2, "60")
    tab.edit_cell(1, 2, "lots")
    expect(tab.errors).to_contain_text('Cull, 2031: "lots" is not a number')
    tab.edit_cell(2, 1, "-4")
    tab.edit_cell(3, 3, "")
    tab.edit_cell(2, 2, "5,000 birds")
    expect(tab.errors).to_contain_text('Nest treatment, 2032: "-4" is negative')
    expect(tab.errors).to_contain_text("Adult harvest, 2033: The cell is blank")
    kept = town.replace(plans=[{"cull": [0.6, 0, {"count": 5000}, 0]}])
    expect(tab.answer).to_have_text(headline(kept))
    expect(
        tab.page.get_by_role("row", name="2032").filter(has_text="Too few birds")
    ).to_be_visible()

    tab.edit_cell(1, 2, "10%")
    expect(tab.errors).not_to_contain_text("lots")
    tab.page.reload()
    mended = town.replace(plans=[{"cull": [0.6, 0.1, {"count": 5000}, 0]}])
    expect(tab.answer).to_have_text(headline(mended))
    expect(tab.page.get_by_role("switch", name="Year by year")).to_be_checked()

    # A one-off in the last year stays one when years are added.
    tab.type("years", 5)
    tab.edit_cell(4, 2, "30%")
    tab.type("years", 10)
    culled = forecast(tab.scenario()).actions
    assert [x.culled.high > 0 for x in culled[5:]] == [False] * 5
    assert tab.scenario().plans[0].cull[4].rate == 0.3
