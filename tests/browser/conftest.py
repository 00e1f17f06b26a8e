import os
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.harness import Visitor, find_chromium, launch, running_server

LIGHT = ("--disable-gpu", "--disable-software-rasterizer", "--js-flags=--no-flush-bytecode")


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        if not find_chromium(playwright):
            stop = pytest.fail if os.environ.get("CI") else pytest.skip
            stop("No Chromium: install it, or name one in GOOSEMODEL_CHROMIUM.")
        chromium = launch(playwright, *LIGHT)
        yield chromium
        chromium.close()


@pytest.fixture(scope="package")
def url(browser, tmp_path_factory):
    with running_server(tmp_path_factory.mktemp("server")) as address:
        yield address


@pytest.fixture(scope="package")
def kept_tab(browser):
    """It keeps Streamlit's compiled code from test to test, which is most of a page's loading."""
    return Visitor(browser.new_context().new_page())


@pytest.fixture
def visit(browser, url, kept_tab):
    """Open an address as a new visitor. Any request to another host fails the test.

    A test's second tab, and one opened with no address, is in a browser with nothing cached.
    """
    tabs, elsewhere = [], []

    def note(request):
        parts = urlsplit(request.url)
        if parts.scheme in ("http", "https") and parts.hostname != "127.0.0.1":
            elsewhere.append(request.url)

    def open_tab(address=None, width=1366, height=900):
        tab = kept_tab if address and not tabs else Visitor(browser.new_context().new_page())
        tabs.append(tab)
        tab.page.context.on("request", note)
        tab.page.set_viewport_size({"width": width, "height": height})
        return tab.go(address) if address else tab

    yield open_tab
    for tab in tabs:
        if tab is kept_tab:
            tab.page.context.remove_listener("request", note)
            tab.page.goto(f"{url}/_stcore/health")
            tab.page.evaluate("localStorage.clear(); sessionStorage.clear()")
            tab.page.mouse.move(0, 0)
        else:
            tab.page.context.close()
    assert elsewhere == []
