import re

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from goosemodel import Scenario, compare, load_scenario
from goosemodel.monitoring.update import ready
from goosemodel.planning.compare import outcomes
from goosemodel.progress import silent
from goosemodel.reporting import formatting as fmt
from goosemodel.scenario import edits
from goosemodel.storage import links
from tests.support import AWKWARD_NAMES, six_awkward_plans

TOWN = Scenario(
    population=900,
    objective=450,
    refill=0.2,
    start_year=2030,
    runs=1000,
    current={"cull": 0, "nest_treatment": 0},
    plans=[{"name": "Oil", "nest_treatment": 0.7}, {"name": "Round up", "cull": 0.4}],
)


def nudge(tab, name, steps):
    slider = tab.page.get_by_role("slider", name=name)
    slider.focus()
    for _ in range(steps):
        tab.page.keyboard.press("ArrowRight")
    tab.settle()
    expect(slider).to_be_focused()


def flock(scenario, **plan):
    return fmt.about(compare(scenario.replace(plans=[plan])).plans[0].final_population.median)


def test_questions_from_the_floor_leave_the_saved_plans_alone(visit, url, tmp_path):
    tab = visit(f"{url}/meeting?s={links.to_token(TOWN)}", 1280, 720)
    room, rows = tab.page.locator(".st-key-meeting"), tab.page.locator(".gm-room tbody tr")
    expect(rows.first).to_contain_text(f"A. Oil{flock(TOWN, nest_treatment=0.7)} ")
    expect(room).not_to_contain_text(re.compile("λ|median|interval|95%|cull|harvest", re.I))

    expect(tab.page.get_by_role("slider", name="Nests treated")).to_have_value("70")
    expect(tab.page.get_by_role("slider")).to_have_count(3)
    nudge(tab, "Nests treated", 2)
    nudge(tab, "Birds removed", 1)
    asked = {"nest_treatment": 0.8, "cull": {"count": 20}}
    expect(rows.last).to_contain_text(f"What if: plan A, as on the sliders{flock(TOWN, **asked)} ")
    nudge(tab, "Newcomers", 1)
    more = ready(edits.with_refill(TOWN, 0.25))
    oiled = outcomes(more, more.plans, silent)[0].final_population.median
    assert oiled > compare(TOWN).plans[0].final_population.median
    expect(rows.first).to_contain_text(f"Oil{fmt.about(oiled)} ")
    assert tab.scenario() == ready(TOWN)
    tab.click("button", "Report")
    expect(tab.page.locator(".gm-warning")).to_contain_text("leave out what you have tried")
    tab.page.keyboard.press("Escape")
    tab.click("button", "Reset")
    expect(rows).to_have_count(2)
    expect(tab.page.get_by_role("slider", name="Newcomers")).to_have_value("20")

    tab.click("radio", "B", exact=True)
    expect(tab.page.get_by_role("slider", name="Birds removed")).to_have_value("40")
    assert tab.scenario().showing.plan == "Round up"

    tab.click("button", "Report")
    expect(tab.page.locator(".gm-warning")).to_have_count(0)
    tab.box("title").fill("For the council")
    tab.click("button", "Make the PDF")
    tab.download("Download the PDF").save_as(tmp_path / "report.pdf")
    assert PdfReader(tmp_path / "report.pdf").metadata.title == "For the council"
    tab.click("button", "Make the workbook")
    tab.download("Download the workbook").save_as(tmp_path / "book.xlsx")
    tab.page.keyboard.press("Escape")
    tab.click("button", "Share")
    expect(tab.page.locator(".st-key-share_link")).to_contain_text(f"{url}/meeting#s=1.")
    assert load_scenario(tmp_path / "book.xlsx") == tab.scenario()


SPILLS = """() => {
  const box = (selector) => document.querySelector(selector).getBoundingClientRect();
  const main = document.querySelector('[data-testid="stMain"]');
  const cells = [...document.querySelectorAll('.gm-room :is(td, th), .gm-room-label')]
    .filter((cell) => innerWidth > 699 || !cell.closest('thead'))
    .filter((cell) => !cell.matches('thead th:first-child'));
  return [
    main.scrollHeight > main.clientHeight && 'page scrolls',
    main.scrollWidth > main.clientWidth && 'page scrolls sideways',
    box('.gm-room table').bottom > box('.gm-room-print').top + 1 && 'table runs over',
    box('.st-key-meeting_controls').bottom > innerHeight && 'controls cut off',
    ...cells.map((cell) => cell.scrollWidth > cell.clientWidth + 1 && cell.textContent),
  ].filter(Boolean);
}"""


SIX_PLANS = six_awkward_plans(nest_reach=0.5, costs={"discount_rate": 0.035})


EVERY_METHOD = TOWN.replace(
    nuisance={"cleanup_cost": 90_000},
    plans=[*TOWN.plans, {"relocation": 0.5}, {"hazing": 0.5, "habitat": 0.2}],
)


@pytest.mark.parametrize("scenario", [EVERY_METHOD, SIX_PLANS], ids=["every method", "six plans"])
def test_it_fits_the_screen(visit, url, scenario):
    tab = visit(f"{url}/meeting?s={links.to_token(scenario)}", 1280, 720)
    nudge(tab, "Nests treated", 1)
    expect(tab.page.locator(".gm-what-if")).to_be_visible()
    warning = "Plan F asks for more nests than can be found."
    assert (warning in tab.page.locator(".gm-room").inner_text()) == (scenario is SIX_PLANS)
    for width, height in ((1280, 720), (1920, 1080)):
        tab.page.set_viewport_size({"width": width, "height": height})
        tab.settle()
        assert tab.page.evaluate(SPILLS) == []
        assert tab.page.locator(".gm-room img").bounding_box()["width"] > width / 2
    tab.page.set_viewport_size({"width": 390, "height": 800})
    tab.settle()
    assert set(tab.page.evaluate(SPILLS)) <= {"page scrolls", "controls cut off"}
    assert tab.page.locator(".gm-room img").evaluate("image => image.naturalWidth") > 0
    for name in {plan.name for plan in scenario.plans} & set(AWKWARD_NAMES[:4]):
        expect(tab.page.get_by_role("rowheader", name=name)).to_be_visible()
