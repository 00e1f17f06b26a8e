"""Retake the README's screenshot. Run by ``make docs``."""

import tempfile

from playwright.sync_api import sync_playwright

from tests.browser.harness import Visitor, launch, running_server
from tests.support import ROOT

if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory() as folder,
        running_server(folder) as url,
        sync_playwright() as playwright,
    ):
        page = launch(playwright).new_page(viewport={"width": 1366, "height": 900})
        Visitor(page).go(url).type("cull", 17)
        page.locator(".gm-answer").click()
        page.wait_for_timeout(1500)
        page.screenshot(path=ROOT / "docs" / "forecast.png")
