"""What a host relies on: visitors kept apart, and a restart that loses nothing."""

from playwright.sync_api import expect

from benchmarks.protocol import Client
from goosemodel.scenario.examples import EXAMPLES
from goosemodel.storage import links
from tests.browser.harness import free_port, headline, server_process


def test_a_reload_after_a_restart_brings_the_scenario_back(visit, tmp_path):
    port = free_port()
    with server_process(tmp_path, port=port) as (url, _):
        tab = visit(url)
        for key, value in (("objective", 2000), ("population", 5000), ("cull", 20)):
            tab.type(key, value)
        mine = tab.scenario()
        assert (mine.population, mine.objective, mine.plans[0].cull[0].rate) == (5000, 2000, 0.2)
        expect(tab.answer).to_have_text(headline(mine))
    with server_process(tmp_path, port=port):
        tab.page.reload()
        expect(tab.answer).to_have_text(headline(mine))
        stranger = Client(url, "", None)
        assert "80,833" in "".join(stranger.html)
        stranger.close()


def test_a_sliders_quick_look_ends_in_the_full_result(visit, url):
    tab = visit(f"{url}/?s={links.to_token(EXAMPLES['town-park'].scenario())}")
    tab.page.locator(".st-key-cull_slider").get_by_role("slider").press("PageUp")
    expect(tab.answer).to_contain_text("With this plan")
    tab.settle()
    expect(tab.answer).to_have_text(headline(tab.scenario()))
