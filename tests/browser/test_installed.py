"""The wheel, away from the checkout, with a deep link as its server's first request."""

import subprocess
import sys
import zipfile

from playwright.sync_api import expect

from goosemodel.storage import links
from tests.browser.harness import running_server
from tests.support import ROOT, new_jersey


def test_a_cold_deep_link_into_an_installed_wheel(visit, tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", str(tmp_path)]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site := tmp_path / "site")
    (site / "goosemodel" / "_app" / "pages" / "methods.py").open("a").write(
        "st.text('Served from the wheel')\n"
    )

    with running_server(tmp_path, PYTHONPATH=str(site)) as url:
        tab = visit(f"{url}/methods?s={links.to_token(new_jersey(population=54_321))}")
        expect(tab.page.get_by_text("Served from the wheel")).to_be_visible()
        rural = tab.page.get_by_role("row").filter(has_text="current management, rural")
        expect(rural).to_contain_text("0.909 (0.823–1.005)0.926 (0.833–1.012)Differs")
        expect(tab.page.locator(".katex-error")).to_have_count(0)
        expect(tab.page.locator(".stApp")).to_have_css("background-color", "rgb(250, 250, 247)")
        tab.click("link", "Forecast")
        expect(tab.answer).to_contain_text("from 54,321")
