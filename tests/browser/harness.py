"""A real server and a real browser, on loopback only."""

import http.client
import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import Error as PlaywrightError
from playwright.sync_api import expect

from goosemodel import forecast
from goosemodel.monitoring.latest_count import dated
from goosemodel.monitoring.update import ready
from goosemodel.reporting.forecast import narrative
from goosemodel.scenario.examples import DEFAULT_EXAMPLE
from goosemodel.storage import links
from goosemodel.ui.framework.menu import SECTIONS

PATIENCE = 120_000
"""Milliseconds. Only a failure waits this long, so it is set for a slow machine that is busy, where
a page takes 20 seconds to load and a worker, at its low priority, hardly gets a turn."""

expect.set_options(timeout=PATIENCE)


def headline(scenario, plan=None):
    scenario = ready(dated(scenario))
    said = narrative.with_caveat(scenario, forecast(scenario, plan))
    return " ".join(said).strip()


def first_screen(**keys):
    return DEFAULT_EXAMPLE.in_the_app().replace(**keys)


def find_chromium(playwright):
    """The headless shell comes first, as it is the lightest."""
    names = [os.environ.get("GOOSEMODEL_CHROMIUM"), "chromium-headless-shell", "chromium"]
    names += ["chromium-browser", "google-chrome", playwright.chromium.executable_path]
    return next((path for name in names if name and (path := shutil.which(name))), None)


def launch(playwright, *more_flags):
    flags = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    flags.append("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    return playwright.chromium.launch(
        executable_path=find_chromium(playwright), args=[*flags, *more_flags]
    )


@contextmanager
def running_server(folder, script=None, **environment):
    with server_process(folder, script, **environment) as (url, _):
        yield url


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def server_process(folder, script=None, port=None, **environment):
    """Start ``goosemodel`` from another folder, as an installed command would be, or a script."""
    port = port or free_port()
    health = f"/{environment.get('STREAMLIT_SERVER_BASE_URL_PATH', '')}/_stcore/health"
    log = Path(folder) / "server.log"
    command = [sys.executable, "-m", "goosemodel", "--host", "127.0.0.1", "--port", str(port)]
    if script:
        command[2:] = [
            "streamlit",
            "run",
            script,
            "--server.address=127.0.0.1",
            f"--server.port={port}",
        ]
    with log.open("w") as output:
        server = subprocess.Popen(
            command, cwd=folder, stdout=output, stderr=output, env=os.environ | environment
        )
    try:
        deadline = time.monotonic() + PATIENCE / 1000
        while not _healthy(port, health.replace("//", "/")):
            assert server.poll() is None, log.read_text()
            assert time.monotonic() < deadline, log.read_text()
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}", server.pid
    finally:
        server.kill()
        server.wait()
    assert "Traceback" not in log.read_text(), log.read_text()


def _healthy(port, path):
    with suppress(OSError):
        connection = http.client.HTTPConnection("127.0.0.1", port, timeout=2)
        connection.request("GET", path)
        return connection.getresponse().status == 200
    return False


# The page looks idle until the server's first reply, however long that takes. It also does while a
# file is on its way, and between the two runs of a page that reruns itself. So a run is due from
# the request for one until the message that it has ended, other than early.
_WATCH_THE_LINE = """{
  const send = WebSocket.prototype.send;
  const RERUN = 11, FINISHED = 6, EARLY = 2;
  // The value of a protocol buffer's top-level field, or its length; undefined if it has none.
  const field = (message, wanted) => {
    const bytes = new Uint8Array(message);
    let at = 0;
    const next = () => {
      let number = 0, scale = 1;
      do { number += (bytes[at] & 127) * scale; scale *= 128; } while (bytes[at++] & 128);
      return number;
    };
    while (at < bytes.length) {
      const tag = next(), value = next();
      if (tag >> 3 === wanted) return value;
      if ((tag & 7) === 2) at += value;
    }
  };
  const heard = (event) => {
    window.quietSince = performance.now();
    const ending = field(event.data, FINISHED);
    if (ending !== undefined) window.runIsDue = ending === EARLY;
  };
  const closed = () => { window.runIsDue = false; };
  window.runsAsked = 0;
  WebSocket.prototype.send = function (message) {
    window.quietSince = Infinity;
    if (field(message, RERUN) !== undefined) {
      window.runIsDue = true;
      window.runsAsked += 1;
    }
    this.addEventListener('message', heard);
    this.addEventListener('close', closed);
    send.call(this, message);
  };
  const open = XMLHttpRequest.prototype.open;
  XMLHttpRequest.prototype.open = function (method, ...rest) {
    if (method === 'PUT') {
      window.runIsDue = true;
      this.addEventListener('loadend', () => { if (this.status !== 204) closed(); });
    }
    open.call(this, method, ...rest);
  };
}"""
# Plain queries, as ``expect`` describes the whole page each time that it looks too early.
# A button in an expander that is still opening can slide out from under a click.
_SETTLED = """performance.now() > (window.quietSince ?? 0) + 100 && !window.runIsDue
  && document.querySelector('[data-test-script-state=notRunning]')
  && !document.getAnimations().some(
    x => x.playState == 'running' && x.effect.target.tagName == 'DETAILS')
  && !document.querySelector('[class*=st-key-receipt_]:not(:has(input))')"""
_TWO_FRAMES = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


class Visitor:
    """One browser tab, driven as a person would."""

    def __init__(self, page):
        self.page = page
        page.set_default_timeout(PATIENCE)
        page.add_init_script(_WATCH_THE_LINE)
        self.answer = page.locator(".gm-answer")
        self.figures = page.locator(".gm-figures")
        self.errors = page.locator(".gm-error")

    def go(self, url):
        # To go to the same address, which has a #, would load nothing.
        self.page.reload() if url == self.page.url else self.page.goto(url)
        self.page.locator("h1").wait_for()
        self.settle()
        return self

    def settle(self):
        self.page.wait_for_timeout(250)
        self.page.wait_for_function(_SETTLED, polling=50)

    def come_to_rest(self):
        """Beyond settling: nothing is still faded, fading or sliding."""
        self.settle()
        self.page.wait_for_function("!document.querySelector('[data-stale=true]')", polling=50)
        self.page.wait_for_timeout(200)
        self.page.wait_for_function(
            "document.getAnimations().every(x => x.playState != 'running')", polling=100
        )

    def box(self, key):
        return self.page.locator(f".st-key-{key} input")

    def enter(self, key, value):
        self.box(key).fill(str(value))
        self.box(key).press("Enter")

    def type(self, key, value):
        self.enter(key, value)
        self.settle()

    def click(self, role, name, **matching):
        self.page.get_by_role(role, name=name, **matching).filter(visible=True).first.click()
        self.settle()

    def open_page(self, title):
        """From the menu, wherever in it the page is."""
        section = next(name for name, pages in SECTIONS.items() if title in pages.values())
        if section:
            self.page.get_by_role("button", name=section, exact=True).click()
        self.click("menuitem" if section else "link", title, exact=True)

    def choose(self, text):
        self.page.get_by_text(text, exact=True).filter(visible=True).first.click()
        self.settle()

    def select(self, key, option):
        """A list closes if the page scrolls, so the box is first brought to rest in view."""
        self.box(key).wait_for()
        self.come_to_rest()
        self.box(key).scroll_into_view_if_needed()
        self.page.evaluate(_TWO_FRAMES)
        self.box(key).click()
        self.click("option", option)

    def scenario(self):
        """What a reload would find."""
        kept = urlsplit(self.page.url).fragment
        if kept == "large=1":
            kept = self.page.evaluate("sessionStorage.getItem('scenario')")
        return links.from_token(parse_qs(kept)["s"][0])

    def edit_cell(self, row, column, text, is_sent=True):
        """Type into a grid, which is a canvas: walk to the cell with the arrow keys."""
        grid = self.page.locator('[data-testid="stDataFrame"]')
        grid.scroll_into_view_if_needed()
        self.come_to_rest()
        # The grid marks its cell, for screen readers, once it has the focus and has moved.
        chosen, first = grid.locator("td[aria-selected=true]"), {"x": 20, "y": 50}
        for _ in range(5):
            # A grid can miss a click that comes in the same instant as the pointer.
            grid.hover(position=first)
            self.page.evaluate(_TWO_FRAMES)
            grid.click(position=first)
            with suppress(PlaywrightError):
                chosen.and_(grid.locator("[aria-colindex='1']")).wait_for(
                    state="attached", timeout=3000
                )
                break
        for key in ["ArrowDown"] * row + ["ArrowRight"] * column:
            expect(chosen).to_be_focused()
            before = chosen.get_attribute("id")
            self.page.keyboard.press(key)
            expect(chosen).not_to_have_id(before)
        expect(chosen).to_be_focused()
        self.page.keyboard.press("Enter")
        editor = self.page.locator(".gdg-input")
        editor.fill(text)
        self.page.wait_for_timeout(150)
        asked = self.page.evaluate("window.runsAsked")
        editor.press("Enter")
        # The grid waits a moment for further edits before it tells the server, or its form.
        if is_sent:
            self.page.wait_for_function(f"window.runsAsked > {asked}", polling=50)
        else:
            expect(chosen.locator("xpath=ancestor::table")).to_contain_text(text)
            self.page.wait_for_timeout(1000)
        self.settle()

    def open_file(self, path):
        self.click("button", "Open")
        self.page.get_by_test_id("stPopoverBody").locator("input[type=file]").set_input_files(path)
        self.settle()

    def upload(self, key, path):
        self.page.locator(f'[class*="st-key-{key}_file_"] input[type=file]').set_input_files(path)
        self.settle()

    def download(self, name):
        self.come_to_rest()
        with self.page.expect_download() as started:
            self.click("button", name)
        return started.value
