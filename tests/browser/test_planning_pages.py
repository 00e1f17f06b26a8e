from base64 import b64decode
from xml.etree import ElementTree

from playwright.sync_api import expect

from goosemodel import Scenario, compare, solve
from goosemodel.monitoring.update import ready
from goosemodel.planning.sized_plans import with_sized_plans
from goosemodel.reporting.goal import answer
from goosemodel.reporting.plans import comparison
from goosemodel.storage import links

TOWN = Scenario(
    population=900,
    objective=450,
    refill=0.2,
    start_year=2030,
    runs=1000,
    current={"nest_treatment": 0.05},
)


def test_a_goal_is_solved_and_becomes_a_plan(visit, url):
    tab = visit(f"{url}/?s={links.to_token(TOWN)}")
    tab.open_page("Reach a goal")
    expect(tab.box("objective")).to_have_value("450")
    expect(tab.box("adult_harvest")).to_have_value("2.52")
    expect(tab.answer).to_contain_text("No level of nest treatment")
    tab.select("lever", "Cull")
    tab.type("deadline", 2029)
    expect(tab.errors).to_contain_text("Give a year from 2031 to 2130")
    tab.type("deadline", 2035)
    mine = ready(TOWN.replace(deadline=5))
    found = solve(mine, "cull")
    expect(tab.answer).to_have_text(answer.headline(mine, found))
    expect(tab.page.locator(".js-plotly-plot")).to_have_count(2)
    expect(tab.page.locator(".st-key-reaching .scatterlayer .trace")).to_have_count(12)

    tab.click("button", "Make this a plan")
    tab.click("link", "See its forecast")
    expect(tab.answer).to_contain_text("With this plan")
    assert tab.scenario().plans[0].cull == found.levers.cull


def test_plans_are_edited_costed_stressed_and_searched(visit, url):
    tab = visit(f"{url}/compare?s={links.to_token(TOWN)}")
    mine = with_sized_plans(ready(TOWN))
    expect(tab.answer).to_have_text(comparison.headline(mine, compare(mine)))
    table = tab.page.get_by_role("region", name="The plans side by side")

    tab.click("button", "Copy")
    tab.type("plan_name", "<b>$5 to $10</b>")
    tab.type("cull", 70)
    expect(table).to_contain_text("E. <b>$5 to $10</b>")
    drawn = tab.page.locator(".st-key-card_plans img").get_attribute("src").split(",")[1]
    assert "E. <b>$5 to $10</b>" in ElementTree.fromstring(b64decode(drawn)).itertext()
    expect(tab.answer).to_contain_text("have at least an 80% chance")
    tab.select("plan", "B. Current practice")
    tab.click("button", "Remove")
    expect(table).not_to_contain_text("Current practice")

    tab.click("tab", "Prices")
    tab.type("per_adult", -3)
    expect(tab.errors).to_contain_text("Each adult killed: -3 is out of range")
    tab.type("per_adult", 30)
    tab.type("currency", "€")
    mine = tab.scenario()
    assert (mine.costs.per_adult, len(mine.plans)) == (30, 4)
    expect(tab.answer).to_have_text(comparison.headline(mine, compare(mine)))

    finding = tab.page.locator(".gm-finding")
    tab.choose("Funding stops")
    expect(finding).to_contain_text("Plans C and D no longer have an 80% chance")
    tab.click("button", "Search")
    expect(finding.last).to_contain_text("The cheapest plan that we found")
    expect(tab.page.get_by_text("Checked on 1,000 fresh simulated futures")).to_be_visible()
    tab.click("button", "Add it to the plans")
    expect(table).to_contain_text("E. From the search for low cost")


def test_a_method_is_added_and_weighed_against_the_clean_up(visit, url):
    tab = visit(f"{url}/compare?s={links.to_token(TOWN)}")
    table = tab.page.get_by_role("region", name="The plans side by side")
    expect(tab.page.locator(".st-key-panel")).not_to_contain_text("Hazing")
    tab.click("button", "Add a method")
    tab.page.locator(".st-key-add_hazing button").click()
    expect(table).to_contain_text("keep geese off the site 50% of the time")
    expect(tab.page.locator(".st-key-panel")).to_contain_text("The share is an assumption")
    tab.click("tab", "Nuisance")
    tab.enter("cleanup_cost", 30_000)
    expect(table).to_contain_text("Pays back")
    tab.click("button", "Relocation")
    kept = tab.scenario()
    assert (kept.nuisance.cleanup_cost, list(kept.search_with.named())) == (30_000, ["relocation"])
    tab.page.reload()
    tab.settle()
    tab.click("button", "Remove hazing")
    expect(table).not_to_contain_text("keep geese off")


def test_what_matters_shows_the_papers_table(visit, url):
    tab = visit(f"{url}/what-matters")
    expect(tab.answer).to_contain_text("Adult survival matters most")
    rates = tab.page.get_by_role("region", name="Sensitivity and elasticity of every rate")
    expect(rates.get_by_role("row", name="Adult survival")).to_contain_text("1.0960.787")
