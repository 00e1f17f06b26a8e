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
from urllib.parse import parse_qs

import numpy as np

from benchmarks.protocol import Client
from benchmarks.results import Row, report
from benchmarks.speed import TOWN, thirty_years
from goosemodel import Scenario, forecast
from goosemodel.reporting.forecast import narrative
from goosemodel.storage import links
from tests import banding
from tests.browser.harness import server_process

VISITORS, CHANGES = 25, 1_000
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
    """Each has its own name, size and simulated years. One in five is a park with whole birds."""
    park = visitor % 5 == 0
    size = 100 + 7 * visitor if park else 5_000 + 1_013 * visitor
    return Scenario(
        name=f"Visitor-{visitor:02}",
        population=size,
        objective=size // 2,
        seed=visitor,
        whole_birds=park,
        refill=0.2 * park,
        start_year=2030,
    )


def visit(url: str, visitor: int) -> int:
    """Make a share of the changes. Returns how many pages were wrong."""
    rng, mine, wrong = random.Random(visitor), scenario_of(visitor), 0
    client = Client(url, "", mine)
    for change in range(CHANGES // VISITORS):
        level = rng.randrange(1, 120) / 2
        client.slide("cull_slider", level)
        page, held = "".join(client.html), links.from_token(parse_qs(client.query)["s"][0])
        right = page.count("Visitor-") == page.count(mine.name) > 0 and 'gm-error" ' not in page
        right &= held == mine.replace(plans=[{"name": "My plan", "cull": round(level / 100, 12)}])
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
    fitter = Client(url, "counts", TOWN.replace(counts={"rows": rows}, whole_birds=True))
    yield "calibration", lambda: fitter.click("fit")
    fitter.close()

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
        return other.first_answer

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
