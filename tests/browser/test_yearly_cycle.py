"""A program's years as its manager lives them: each from the file that the last one saved."""

import random
from pathlib import Path

from playwright.sync_api import expect
from pypdf import PdfReader

from goosemodel import adopt, load_scenario, review, save_scenario
from goosemodel.reporting.program import verdict
from goosemodel.storage import links
from tests.cycles import town, twenty_years
from tests.linked import parks

PLAN = {"name": "Round-ups", "nest_treatment": 0.7, "cull": [0.7, 0.15]}
BOXES = ("Geese counted", "Nests treated", "Birds removed", "Money spent")


def save(tab, path):
    saving = tab.page.locator(".st-key-saving")
    expect(saving).to_contain_text("Changes not saved yet")
    tab.download("Save the file").save_as(path)
    expect(saving).to_contain_text("Saved.")
    return path


def record(tab, *figures):
    for label, figure in zip(BOXES, figures, strict=False):
        tab.page.get_by_role("spinbutton", name=label).fill(str(figure))
    waiting = tab.page.get_by_text("A year's figures are only typed.")
    expect(waiting).to_be_visible()
    tab.click("button", "Add to the record")
    expect(waiting).to_be_hidden()


def test_three_years_each_from_the_saved_file(visit, url, tmp_path):
    tab = visit(f"{url}/compare?s={links.to_token(town(runs=500, plans=[PLAN]))}")
    tab.click("button", "Adopt this plan")
    path = save(tab, tmp_path / "adopted.json")
    first = load_scenario(path).program.latest

    rows = {2027: (300, 65, 0, 1900), 2028: (330, 70, 0, 2000), 2029: (320, 68, 170, 7000)}
    for year, row in rows.items():
        tab.go(url)
        tab.open_file(path)
        tab.click("link", f"Review it, or record {year}")
        expect(tab.page.get_by_role("spinbutton", name="Year", exact=True)).to_have_value(str(year))
        record(tab, *row)
        expect(tab.page.locator(".gm-remark")).to_contain_text(f"{year} is recorded.")
        if year == 2028:
            expect(tab.answer.first).to_contain_text("The program is behind.")
            expect(tab.page.get_by_text("work that was not done accounts for")).to_be_visible()
            tab.click("button", "Adopt the revision", exact=True)
            expect(tab.answer.first).to_contain_text("With the revision")
        path = save(tab, tmp_path / f"{year}.json")

    scenario = load_scenario(path)
    assert {
        x.year: (x.count, x.nests_treated, x.removed, x.spent) for x in scenario.counts.rows
    } == rows
    assert [x.first_season for x in scenario.program.adoptions] == [2027, 2029]
    assert scenario.program.adoptions[0] == first
    headline = verdict.headline(review(scenario))
    assert "the original deadline, spring 2033" in headline

    tab.go(tab.page.url)
    expect(tab.answer.first).to_have_text(headline)
    expect(tab.page.locator(".st-key-saving")).to_contain_text("Saved.")
    pages = PdfReader(Path(tab.download("Yearly report").path())).pages
    assert len(pages) == 2
    assert headline in " ".join(pages[0].extract_text().split())


def test_a_record_too_long_for_an_address_survives_a_reload(visit, url, tmp_path):
    letters = random.Random(1).choices([chr(x) for x in range(0x4E00, 0x9FA5)], k=38_000)
    words = {"background": "".join(letters[::2]), "recommendation": "".join(letters[1::2])}
    large = twenty_years().replace(report=words)
    save_scenario(large, path := tmp_path / "twenty.json")
    tab = visit(f"{url}/counts")
    tab.open_file(path)
    record(tab, 150)
    assert tab.page.url.endswith("#large=1")
    tab.go(tab.page.url)
    expect(tab.page.get_by_text("Changes not saved yet.")).to_be_visible()
    assert len(load_scenario(save(tab, tmp_path / "next.json")).counts.rows) == 21


def test_figures_pasted_for_a_year_are_not_called_saved(visit, url, tmp_path):
    save_scenario(adopt(parks(runs=100, start_year=2027)), path := tmp_path / "parks.json")
    tab = visit(f"{url}/counts")
    tab.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    tab.open_file(path)
    expect(tab.page.get_by_text("Your file holds the program as it is now.")).to_be_visible()
    tab.page.evaluate("navigator.clipboard.writeText('120\\t30')")
    grid = tab.page.locator(".st-key-card_season [data-testid=stDataFrame]")
    tab.come_to_rest()
    grid.hover(position={"x": 200, "y": 50})
    grid.click(position={"x": 200, "y": 50})
    tab.page.wait_for_timeout(300)
    tab.page.keyboard.press("ControlOrMeta+v")
    expect(tab.page.get_by_text("A year's figures are only typed.")).to_be_visible()
    tab.page.wait_for_timeout(1000)
    tab.click("button", "Add to the record")
    expect(tab.page.get_by_text("Changes not saved yet.")).to_be_visible()
    assert tab.scenario().counts.rows[-1].count > 0
