"""A coordinator's task: from a table of parks to the work that one budget buys at each."""

from playwright.sync_api import expect

from goosemodel import adopt, allocate, update
from goosemodel.reporting.sites import allocation
from goosemodel.storage import links
from tests.linked import parks
from tests.support import new_jersey

SITES = """Park,Count,Kind,Nests within reach,Methods allowed
Riverside,420,urban,60%,both
Mill Pond,260,urban,90%,no killing
Reservoir,180,rural,30%,both
"""


def test_from_upload_to_allocation(visit, url, tmp_path):
    (path := tmp_path / "parks.csv").write_text(SITES)
    start = new_jersey(name="New Jersey", runs=300, years=6)
    tab = visit(f"{url}/sites?s={links.to_token(start)}")
    tab.upload("sites", path)
    expect(tab.answer).to_contain_text("the total of the 3 sites")
    expect(tab.page.locator(".gm-sites img")).to_have_count(3)
    tab.click("button", "OK", exact=True)

    tab.edit_cell(1, 1, "1,250")
    tab.choose("A lot")
    tab.click("button", "Find where to work")
    expect(tab.errors).to_contain_text("Give the most that can be spent")
    tab.type("budget", 6000)
    tab.click("button", "Find where to work")
    scenario = tab.scenario()
    assert (scenario.name, scenario.objective, scenario.mixing) == ("My sites", None, "much")
    assert [site.population for site in scenario.sites] == [420, 1250, 180]
    expected = allocation.headline(scenario, allocate(scenario, 6000))
    expect(tab.page.locator(".st-key-card_where .gm-finding")).to_have_text(expected)
    expect(tab.page.get_by_role("row", name="Mill Pond")).to_contain_text("Not allowed")

    tab.click("button", "Add it to the plans")
    tab.go(tab.page.url)
    expect(tab.answer).to_contain_text("With this plan, the total of the 3 sites")
    assert tab.scenario().plans[0].sites == allocate(scenario, 6000).best.levers.sites


def test_a_year_is_recorded_site_by_site(visit, url):
    scenario = adopt(update(parks(runs=200, plans=[{"cull": 0.3}])))
    tab = visit(f"{url}/counts?s={links.to_token(scenario)}")
    waiting = tab.page.get_by_text("A year's figures are only typed.")
    expect(waiting).to_be_hidden()
    tab.edit_cell(2, 3, "25", is_sent=False)
    expect(waiting).to_be_visible()
    tab.click("button", "Add to the record")
    expect(tab.page.locator(".gm-remark")).to_contain_text("2027 is recorded.")
    expect(waiting).to_be_hidden()
    tab.come_to_rest()
    assert [site.counts.rows[0].removed for site in tab.scenario().sites] == [0, 0, 25]
