"""A full room on one server, on loopback. Run it with ``make load``; it needs Linux, for /proc.

Every loop is bounded, and the server is one that this starts and stops.
"""

import random
import statistics
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from html import escape
from pathlib import Path

import numpy as np

from benchmarks.protocol import Client
from benchmarks.results import Row, report
from benchmarks.speed import TOWN, thirty_years
from goosemodel import Scenario, adopt, forecast, update
from goosemodel.reporting.forecast import narrative
from goosemodel.scenario.edits import with_plan_keys
from goosemodel.scenario.examples import EXAMPLES
from goosemodel.storage import links
from tests import banding
from tests.browser.harness import server_process

VISITORS, CHANGES, YEARS = 25, 1_000, 4
_PARK, _CITY, _PROGRAM = 0, 2, 3
_QUICK_TO_FORGET = {
    "GOOSEMODEL_IDLE_SECONDS": "8",
    "STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "4",
}


def megabytes(pid: int) -> float:
    """Resident, for the server and its workers together."""
    total = 0.0
    with suppress(OSError, IndexError):
        total = int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * 4096 / 1e6
        for entry in Path("/proc").glob("[0-9]*/stat"):
            with suppress(OSError):
                if int(entry.read_text().rpartition(")")[2].split()[1]) == pid:
                    total += int((entry.parent / "statm").read_text().split()[1]) * 4096 / 1e6
    return total


@contextmanager
def watched(pid: int) -> Iterator[list[float]]:
    samples, stop = [megabytes(pid)], threading.Event()

    def watch() -> None:
        while not stop.wait(0.2):
            samples.append(megabytes(pid))

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield samples
    finally:
        stop.set()


def scenario_of(visitor: int) -> Scenario:
    """Each has its own name, size and simulated years.

    Of every five, one is a park with whole birds, one a city of eight parks, and one a program.
    """
    kind, own = visitor % 5, {"name": f"Visitor-{visitor:02}", "seed": visitor, "start_year": 2030}
    if kind == _CITY:
        return update(EXAMPLES["eight-parks"].scenario().replace(**own))
    park = kind in (_PARK, _PROGRAM)
    size = 100 + 7 * visitor if park else 5_000 + 1_013 * visitor
    return Scenario(
        **own,
        model="full",
        population=size,
        objective=size // 2,
        whole_birds=park,
        refill=0.2 * park,
    )


def record_years(url: str, mine: Scenario) -> tuple[Scenario, int]:
    """Adopt a plan and record some years. Returns the program, and how many pages were wrong."""
    mine = adopt(update(mine.replace(plans=[{"name": "My plan", "cull": 0.2}])))
    client, wrong = Client(url, "counts", mine), 0
    for year in range(2030, 2030 + YEARS):
        row = {"count": mine.population - 3, "removed": 30}
        client.submit(".*Add to the record", {rf"season_{year}_\d+_{k}": x for k, x in row.items()})
        mine = links.from_token(client.token)
        last = mine.to_dict()["counts"]["rows"][-1]
        is_right = last.items() >= (row | {"year": year}).items()
        wrong += not is_right or 'gm-error" ' in "".join(client.html)
    client.close()
    return mine, wrong


def visit(url: str, visitor: int) -> int:
    """Make a share of the changes. Returns how many pages were wrong."""
    rng, mine, wrong = random.Random(visitor), scenario_of(visitor), 0
    if visitor % 5 == _PROGRAM:
        mine, wrong = record_years(url, mine)
    client = Client(url, "", mine)
    for change in range(YEARS if mine.program else 0, CHANGES // VISITORS):
        level = rng.randrange(1, 120) / 2
        client.slide("cull_slider", level)
        page, held = "".join(client.html), links.from_token(client.token)
        right = page.count("Visitor-") == page.count(mine.name) > 0 and 'gm-error" ' not in page
        right &= held == with_plan_keys(mine, 0, cull=round(level / 100, 12))
        if change % 13 == 0:
            right &= escape(narrative.headline(held, forecast(held))) in page
        wrong += not right
    client.close()
    return wrong


def full_room(url: str, pid: int) -> Iterator[Row]:
    Client(url, "", TOWN).close()
    time.sleep(10)
    empty = megabytes(pid)
    with watched(pid) as samples, ThreadPoolExecutor(VISITORS) as pool:
        wrong = sum(pool.map(lambda visitor: visit(url, visitor), range(VISITORS)))
    *_, third, last = (float(x.max()) for x in np.array_split(samples, 4))
    time.sleep(12)
    left = megabytes(pid)
    yield Row(f"Wrong pages in {CHANGES:,} changes by {VISITORS}", wrong, 0)
    yield Row("The server's peak, MB", max(samples), 1000)
    yield Row("Peak in the last quarter / the third", last / third, 1.05, f"{last:.0f} MB")
    held = (left - empty) / (max(samples) - empty)
    yield Row(
        "Share of that growth held after they leave", held, 0.5, f"{empty:.0f}, {left:.0f} MB"
    )


def largest_jobs(url: str) -> Iterator[tuple[str, Callable[[], None]]]:
    most = TOWN.replace(runs=100_000, years=30, start_year=2030)
    searcher = Client(url, "compare", most)
    yield "search", lambda: searcher.click("search")
    searcher.close()

    rows = [
        {**row, "year": 1925 + at}
        for at, row in enumerate((thirty_years().to_dict()["counts"]["rows"] * 4)[:101])
    ]
    counted = TOWN.replace(site_model={}, counts={"rows": rows})
    yield "track record", lambda: Client(url, "counts", counted).close()

    rng = np.random.default_rng(1)
    banded = banding.matrices(rng, {"adult": 0.75}, {"adult": 0.1}, 95_000, 30, 1990)
    table = banding.export(banding.records(banded, rng)[:1_000_000], width=19)
    uploader = Client(url, "bands", TOWN)
    yield f"upload ({len(table) / 1e6:.0f} MB)", lambda: uploader.upload(r"bands_file_\d+", table)
    assert any("recoveries, " in x and "gm-answer" in x for x in uploader.html)
    uploader.close()


def beside_long_jobs(url: str, pid: int) -> Iterator[Row]:
    other, levels = Client(url, "", scenario_of(1)), iter(range(10**6))

    def slide() -> float:
        other.slide("cull_slider", next(levels) % 199 / 2)
        time.sleep(0.05)
        return other.seconds

    for name, job in largest_jobs(url):
        alone = statistics.mean(slide() for _ in range(40))
        with watched(pid) as samples, ThreadPoolExecutor(1) as pool:
            start, running = time.monotonic(), pool.submit(job)
            beside: list[float] = []
            while not running.done() and len(beside) < 5_000:
                beside.append(slide())
            running.result()
        detail = (
            f"slowest {max(beside) * 1000:.0f} ms; the job took {time.monotonic() - start:.0f} s"
        )
        yield Row(
            f"A slider beside the largest {name} / alone",
            statistics.mean(beside) / alone,
            3,
            detail,
        )
        yield Row("Server and workers meanwhile, MB", max(samples))
    other.close()


def main() -> int:
    rows: list[Row] = []
    for measure in (full_room, beside_long_jobs):
        if " ".join(sys.argv[1:]) in measure.__name__:
            with (
                tempfile.TemporaryDirectory() as folder,
                server_process(folder, **_QUICK_TO_FORGET) as (url, pid),
            ):
                rows += measure(url, pid)
    return report(rows)


if __name__ == "__main__":
    sys.exit(main())
