"""From a slider's move to the new number and chart, in Chromium, beside a bare Streamlit page.

Run it with ``make sliders``. Both servers have the same settings, and the two take turns.
"""

import json
import math
import statistics
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from benchmarks.bare import WIDGETS
from benchmarks.results import Row, report
from goosemodel.monitoring.update import ready
from goosemodel.planning.sized_plans import with_sized_plans
from goosemodel.scenario.examples import EXAMPLES
from goosemodel.storage import links
from tests.browser.harness import Visitor, launch, running_server

ROUNDS = 17
_ROOT = Path(__file__).parents[1]
_PLAN = {"name": "Mine", "nest_treatment": 0.5, "cull": 0.1}
CASES = {
    "Forecast, cull": ("", "cull_slider", ".gm-figures"),
    "Meeting, nests": ("meeting", "meeting_nest_treatment", ".gm-room table"),
    "Meeting, newcomers": ("meeting", "meeting_refill", ".gm-room table"),
}

_CONTENTS = """kinds => ({
  widgets: Object.fromEntries(kinds.map(
    x => [x, document.querySelectorAll(`[data-testid=${x}]`).length])),
  charts: [...document.querySelectorAll('.js-plotly-plot')].map(
    x => ({data: x.data, layout: x.layout})),
  drawings: [...document.querySelectorAll('.gm-room img')].map(x => x.src.split(',')[1]),
})"""
_WATCH = """number => {
  const chart = () => document.querySelector('.js-plotly-plot .scatterlayer')?.innerHTML
    ?? document.querySelector('.gm-room img, .drawing')?.src;
  const shown = () => [document.querySelector(number)?.textContent, chart()];
  const before = shown();
  window.timed = new Promise(done => addEventListener('pointerup', event => {
    const look = () => shown().every((x, at) => x && x !== before[at])
      ? done(performance.now() - event.timeStamp) : requestAnimationFrame(look);
    setTimeout(() => done(Infinity), 5000);
    look();
  }, {once: true, capture: true}));
}"""


def milliseconds(page: Page, slider: str, number: str, position: float) -> float:
    """From letting go of the slider, after a click on its track."""
    page.locator(f".st-key-{slider}").scroll_into_view_if_needed()
    box = page.locator(f".st-key-{slider}").bounding_box()
    thumb = page.locator(
        f'.st-key-{slider} div:has(> [data-testid="stSliderThumbValue"])'
    ).bounding_box()
    assert box and thumb, "the slider is on the page"  # noqa: PT018
    page.mouse.move(box["x"] + box["width"] * position, thumb["y"] + thumb["height"] / 2)
    page.evaluate(_WATCH, number)
    page.mouse.down()
    page.wait_for_timeout(60)
    page.mouse.up()
    taken = float(page.evaluate("window.timed"))
    assert taken < 5000, f"moving {slider} to {position:.2f} changed nothing"
    Visitor(page).settle()
    return taken


def _load(page: Page, address: str) -> None:
    """Each kind of widget is fetched by the browser when it is first used."""
    Visitor(page).go(address)
    page.locator(".scatterlayer, .gm-room img, .drawing").first.wait_for(state="attached")
    page.wait_for_load_state("networkidle")
    page.wait_for_timeout(1500)


def main() -> int:
    rows = []
    with tempfile.TemporaryDirectory() as ours, tempfile.TemporaryDirectory() as theirs:
        contents = Path(theirs) / "page.json"
        settings = Path(theirs) / ".streamlit"
        settings.mkdir()
        (settings / "config.toml").write_bytes((_ROOT / ".streamlit" / "config.toml").read_bytes())
        with (
            running_server(ours) as url,
            running_server(
                theirs, _ROOT / "benchmarks" / "bare.py", BARE_PAGE=str(contents)
            ) as bare_url,
            sync_playwright() as playwright,
        ):
            browser = launch(playwright)
            for example in ("new-jersey-urban", "town-park", "eight-parks"):
                scenario = with_sized_plans(
                    ready(EXAMPLES[example].scenario()).replace(plans=[_PLAN])
                )
                token = links.to_token(scenario.replace(showing={"plan": _PLAN["name"]}))
                for name, (path, slider, number) in CASES.items():
                    label = f"{name}: {EXAMPLES[example].title}"
                    if " ".join(sys.argv[1:]).lower() not in label.lower():
                        continue
                    page, bare = (
                        browser.new_page(viewport={"width": 1366, "height": 900}) for _ in range(2)
                    )
                    _load(page, f"{url}/{path}#s={token}")
                    contents.write_text(
                        json.dumps(page.evaluate(_CONTENTS, list(WIDGETS))), "utf-8"
                    )
                    _load(bare, bare_url)
                    moves = [
                        0.05 + 0.05 * (step * 7 % (ROUNDS + 2)) for step in range(1, ROUNDS + 3)
                    ]
                    pairs = [
                        (
                            milliseconds(page, slider, number, x),
                            milliseconds(bare, "stSlider0", ".number", x),
                        )
                        for x in moves
                    ][2:]
                    mine, plain = (statistics.median(each) for each in zip(*pairs, strict=True))
                    target = math.inf if scenario.sites else 1.5
                    rows.append(
                        Row(label, mine / plain, target, f"{mine:.0f} ms against {plain:.0f}")
                    )
                    page.close()
                    bare.close()
    return report(rows)


if __name__ == "__main__":
    sys.exit(main())
