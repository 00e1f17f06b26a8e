import os
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.harness import Visitor, find_chromium, launch, running_server

# A tab lives for seconds, so optimising its code costs more than it saves.
LIGHT = ("--disable-gpu", "--disable-software-rasterizer", "--js-flags=--max-opt=1")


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


@pytest.fixture
def visit(browser):
    """Open an address in a fresh browser. Any request to another host fails the test."""
    contexts, elsewhere = [], []

    def note(request):
        parts = urlsplit(request.url)
        if parts.scheme in ("http", "https") and parts.hostname != "127.0.0.1":
            elsewhere.append(request.url)

    def open_tab(address=None, width=1366, height=900):
        contexts.append(browser.new_context(viewport={"width": width, "height": height}))
        contexts[-1].on("request", note)
        tab = Visitor(contexts[-1].new_page())
        return tab.go(address) if address else tab

    yield open_tab
    for context in contexts:
        context.close()
    assert elsewhere == []
