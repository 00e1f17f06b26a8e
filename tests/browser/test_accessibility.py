"""WCAG 2.1 AA, as far as a machine can tell."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from goosemodel.scenario.examples import EXAMPLES
from goosemodel.storage import links
from goosemodel.ui.framework.menu import SECTIONS
from tests.browser.harness import headline

PARK = EXAMPLES["town-park"].scenario().replace(runs=200)

MENUS = ("Start here", "Open", "Save", "Share", "Report")
CHANGED = dict.fromkeys(MENUS, "[data-testid=stPopoverBody]") | {"Year by year": ".st-key-panel"}
"""The part of the page that a click changes, where it is not the whole."""

FURTHER = {
    "forecast": [
        ("text", "Year by year"),
        ("tab", "Vital rates"),
        ("tab", "Model options"),
        *(("button", name) for name in MENUS),
    ],
    "compare": [
        ("tab", "Prices"),
        ("tab", "Nuisance"),
        ("radio", "Funding stops"),
        ("button", "Search"),
    ],
    "counts": [("button", "Try a simulated example"), ("radio", "Type")],
    "bands": [("button", "Try the snow goose example"), ("tab", "Harvest"), ("tab", "Models")],
    "collars": [("button", "Try a simulated example"), ("tab", "Periods"), ("tab", "Models")],
    "seasons": [("tab", "Rates"), ("tab", "More")],
    "meeting": [("button", "The plans")],
}

RUN_AXE = """async ([context, options]) => {
  const {passes, violations} = await axe.run(context ?? document, options);
  return {passes: passes.length, violations};
}"""


def violations(tab, within="body"):
    closed = tab.page.locator(f"{within} details:not([open]) > summary").filter(visible=True)
    closed.evaluate_all("all => all.forEach(summary => summary.click())")
    tab.come_to_rest()
    options = {
        "runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"],
        "resultTypes": ["violations"],
    }
    if not tab.page.evaluate("'axe' in window"):
        tab.page.evaluate(Axe().axe_script)
    found = tab.page.evaluate(RUN_AXE, [None if within == "body" else [within], options])
    assert found["passes"] > (10 if within == "body" else 1)
    return [
        (rule["id"], node["html"][:300], node["failureSummary"][:300])
        for rule in found["violations"]
        for node in rule["nodes"]
    ]


@pytest.mark.parametrize("section", SECTIONS, ids=lambda name: name or "Forecast")
def test_axe_finds_nothing(visit, url, section):
    """One tab walks through a section of the menu, as loading the app is the slow part."""
    first, found = next(iter(SECTIONS[section])), []
    tab = visit(f"{url}/{first.removeprefix('forecast')}?s={links.to_token(PARK)}")
    for page, title in SECTIONS[section].items():
        if page != first:
            tab.page.keyboard.press("Escape")
            tab.open_page(title)
        found += violations(tab)
        for role, name in FURTHER.get(page, []):
            tab.page.keyboard.press("Escape")
            tab.choose(name) if role == "text" else tab.click(role, name, exact=role == "button")
            found += violations(
                tab, CHANGED.get(name, ".st-key-panel" if role == "tab" else "body")
            )
    assert found == []


def test_the_main_task_needs_no_mouse(visit, url):
    tab = visit(url)
    keyboard = tab.page.keyboard

    def tab_to(target, key="Tab"):
        for _ in range(60):
            keyboard.press(key)
            if target.evaluate("node => node === document.activeElement"):
                return
        pytest.fail(f"The keyboard never reaches {target}")

    for key, value in (("population", 5000), ("objective", 2000), ("cull", 20)):
        tab_to(tab.box(key))
        keyboard.press("Control+A")
        keyboard.type(f"{value}\n")
        tab.settle()
    mine = tab.scenario()
    assert (mine.population, mine.objective, mine.plans[0].cull[0].rate) == (5000, 2000, 0.2)
    expect(tab.answer).to_have_text(headline(mine))

    tab_to(tab.page.get_by_role("button", name="Choose a plan"), "Shift+Tab")
    keyboard.press("Enter")
    tab_to(tab.page.get_by_role("menuitem", name="Meeting view"), "ArrowDown")
    keyboard.press("Enter")
    expect(tab.page.get_by_role("rowheader", name="My plan")).to_be_visible()
    tab_to(tab.page.get_by_role("slider", name="Nests treated"))
    keyboard.press("ArrowRight")
    expect(tab.page.get_by_role("rowheader", name="What if")).to_be_visible()
