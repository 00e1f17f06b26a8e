"""Restarts, new tabs, Back, refused files and hasty clicks lose nothing."""

import json
from urllib.parse import urlsplit

from playwright.sync_api import expect
from pypdf import PdfReader

from benchmarks.protocol import Client
from goosemodel import save_scenario
from goosemodel.scenario.levels import Count
from goosemodel.storage import links
from tests.browser.harness import Visitor, free_port, server_process
from tests.sites import STEADY
from tests.support import the_park

PARK = the_park(runs=300, showing={"plan": "Cull"})
CONNECTED = '[data-test-connection-state="CONNECTED"]'
# Messages on the present line go nowhere until it drops, as after a laptop's sleep.
LOSE_THE_NEXT_MOVE = """() => {
  const send = WebSocket.prototype.send;
  WebSocket.prototype.send = function (message) {
    window.line ??= this;
    if (this !== window.line) send.call(this, message);
  };
}"""


def link(url, page="", scenario=PARK):
    return f"{url}/{page}#s={links.to_token(scenario)}"


def test_the_work_outlives_a_restart_of_the_server(visit, tmp_path):
    port = free_port()
    with server_process(tmp_path, port=port) as (url, _):
        tab = visit().go(link(url))
        tab.type("objective", 90)
    with server_process(tmp_path, port=port):
        tab.page.locator(CONNECTED).wait_for()
        tab.settle()
        tab.type("years", 7)
        tab.open_page("My own rates")
        assert tab.scenario() == PARK.replace(objective=90, years=7)
        tab.open_page("Forecast")
        tab.page.evaluate(LOSE_THE_NEXT_MOVE)
        tab.enter("objective", 80)
        tab.page.wait_for_function("window.line")
    with server_process(tmp_path, port=port):
        tab.page.wait_for_url(lambda _: tab.scenario().objective == 80)
        tab.settle()
        assert tab.scenario() == PARK.replace(objective=80, years=7)
        tab.page.reload()
        expect(tab.box("objective")).to_have_value("80")
        stranger = Client(url, "", None)
        assert "80,833" in "".join(stranger.html)
        stranger.close()


def test_back_leaves_the_page_and_a_new_tab_has_the_flock(visit, url):
    tab = visit(link(url, "what-matters"))
    tab.open_page("Forecast")
    for objective in (90, 80):
        tab.type("objective", objective)
    tab.page.get_by_role("button", name="Choose a plan").click()
    with tab.page.context.expect_page() as opened:
        tab.page.get_by_role("menuitem", name="Compare plans").click(modifiers=["ControlOrMeta"])
    other = Visitor(opened.value)
    expect(other.page.locator("h1")).to_contain_text("The park")
    assert other.scenario() == PARK.replace(objective=80)
    other.page.close()

    tab.page.go_back()
    expect(tab.page.locator("h1")).to_contain_text("What matters")
    tab.settle()
    assert tab.scenario() == PARK.replace(objective=80)

    for title in ("Forecast", "My own rates", "Forecast"):
        tab.open_page(title)
    tab.type("objective", 70)
    tab.page.evaluate("history.go(-2)")
    tab.settle()
    assert tab.scenario() == PARK.replace(objective=70)


def test_a_file_with_a_newer_count_catches_up_or_is_refused(visit, url, tmp_path):
    tab, path = visit(link(url)), tmp_path / "park.json"
    rows = STEADY.to_dict()["counts"]["rows"]
    save_scenario(STEADY.replace(counts={"rows": [*rows, {"year": 2202, "count": 90}]}), path)
    tab.open_file(path)
    expect(tab.errors).to_contain_text("park.json was not opened")
    expect(tab.errors).to_contain_text("dated 2202")
    assert tab.scenario() == PARK

    tab.page.keyboard.press("Escape")
    save_scenario(STEADY.replace(counts={"rows": [*rows, {"year": 2023, "count": 90}]}), path)
    tab.open_file(path)
    expect(tab.page.locator(".gm-remark")).to_contain_text("Population: 90 geese (was 200 geese)")
    expect(tab.page.get_by_text("these figures ignore that")).to_have_count(0)


def test_open_and_save(visit, url, tmp_path):
    tab = visit(link(url, scenario=PARK.replace(name="Before")))
    (wrong := tmp_path / "notes.json").write_text("not a scenario")
    tab.open_file(wrong)
    expect(tab.errors).to_contain_text("notes.json was not opened")
    tab.page.keyboard.press("Escape")
    tab.settle()
    expect(tab.answer).to_be_visible()

    save_scenario(PARK, right := tmp_path / "park.json")
    tab.open_file(right)
    expect(tab.page.locator(".gm-remark")).to_have_text("Opened park.json.")
    assert tab.scenario() == PARK

    tab.click("button", "Save")
    tab.box("name").fill("Mill Pond")
    with tab.page.expect_download() as started:
        tab.page.get_by_role("button", name="Save scenario file").click()
    assert started.value.suggested_filename == "mill-pond-scenario.json"
    assert json.loads(started.value.path().read_text())["name"] == "Mill Pond"


def test_commas_and_bare_numbers_mean_what_was_meant(visit, url):
    tab = visit(link(url, "compare"))
    tab.click("tab", "Prices")
    key, box = "per_nest", tab.box("per_nest")
    for typed, meant in {
        "12,50": 12.5,
        "1,250": 1250,
        "1,250.5": 1250.5,
        "1.250,5": 1250.5,
    }.items():
        box.fill("")
        box.press_sequentially(typed)
        box.press("Enter")
        tab.settle()
        assert getattr(tab.scenario().costs, key) == meant

    tab.click("tab", "Plans")
    tab.choose("Year by year")
    for typed in ("120 birds", "90"):
        tab.edit_cell(1, 2, typed)
    assert tab.scenario().plans[1].cull[1] == Count(count=90)


def test_this_years_count_can_be_added_to_the_earlier_ones(visit, url, tmp_path):
    rows = [{"year": 2020 + n, "count": 200 + n} for n in range(5)]
    tab = visit(link(url, "counts", PARK.replace(counts={"rows": rows})))
    (table := tmp_path / "new.csv").write_text("Year,Count\n2025,190\n")
    tab.upload("counts", table)
    expect(tab.page.get_by_text("does not have 5 of your years, 2020 to 2024")).to_be_visible()
    assert len(tab.scenario().counts.rows) == 5
    tab.click("button", "Add to my counts")
    assert [row.count for row in tab.scenario().counts.rows] == [200, 201, 202, 203, 204, 190]


def test_no_request_carries_the_scenario_and_an_old_link_still_opens(visit, url):
    tab, token, sent = visit(), links.to_token(PARK), []
    with tab.page.expect_response(lambda x: x.url.endswith(token)) as first:
        tab.go(f"{url}/?s={token}")
    assert first.value.headers["referrer-policy"] == "no-referrer"
    assert (urlsplit(tab.page.url).query, tab.scenario()) == ("", PARK)

    tab.page.on("request", lambda x: sent.append(x.url + x.headers.get("referer", "")))
    tab.type("objective", 90)
    tab.open_page("Compare plans")
    tab.go(tab.page.url)
    assert tab.scenario() == PARK.replace(objective=90)
    assert sent
    assert [x for x in sent if "s=1." in x] == []

    tab.page.evaluate(f"location.hash = 's={links.to_token(PARK.replace(name='Pasted'))}'")
    expect(tab.page.locator("h1")).to_contain_text("Pasted")


def test_a_number_that_is_only_typed_survives_a_click_on_the_menu(visit, url):
    tab = visit(link(url))
    for objective in range(81, 87):
        here = ("Forecast", "My own rates")[objective % 2]
        tab.box("objective").fill(str(objective))
        tab.page.get_by_role("link", name=here, exact=True).first.click()
        expect(tab.page.locator("h1")).to_contain_text(here)
        tab.settle()
        assert tab.scenario().objective == objective


def test_a_recommendation_survives_escape_and_no_old_report_is_given(visit, url):
    tab, long = visit(link(url)), "Oil the eggs. " * 100
    words = tab.page.locator(".st-key-recommendation textarea")
    tab.click("button", "Report")
    tab.choose("Your background and recommendation")
    words.fill(long)
    words.press("Escape")
    tab.settle()
    assert tab.scenario().report.recommendation == long.strip()

    tab.go(tab.page.url)
    tab.click("button", "Report")
    tab.choose("Your background and recommendation")
    tab.click("button", "Make the PDF")
    download, given = tab.page.get_by_role("button", name="Download the PDF"), []
    tab.page.on("download", given.append)
    download.wait_for()
    words.fill("Do nothing.")
    download.click()
    tab.click("button", "Make the PDF")
    assert given == []
    text = "".join(
        x.extract_text() for x in PdfReader(tab.download("Download the PDF").path()).pages
    )
    assert "Do nothing." in text
