"""Time the engine against a plain NumPy simulation, and measure its largest forecast's memory.

Every time is a ratio within one run, so the figures carry from one machine to another. Exits with
status 1 if a target is missed. Run it with ``make benchmark``; ``ARGS=solve`` picks some timings.
"""

import itertools
import multiprocessing
import resource
import statistics
import sys
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from benchmarks.field_data import band_fits, collar_study, late_refusal, record_reads, wide_refusal
from benchmarks.linked import ONE_PARK, parks
from benchmarks.results import Row, report
from goosemodel import Scenario, allocate, compare, forecast, seasons, settings, solve, update
from goosemodel.engine import draws
from goosemodel.engine.model import build_model
from goosemodel.planning.briefing import briefing
from goosemodel.planning.finalists import CHEAPEST, SMALLEST
from goosemodel.planning.mixes import both_mixes
from goosemodel.planning.search import search
from goosemodel.planning.solve import aim_for
from goosemodel.reporting.export import report_bytes
from goosemodel.scenario.examples import EXAMPLES
from goosemodel.scenario.levers import ADDED_LEVERS, LEVERS
from goosemodel.scenario.parameters import MAX_RUN_YEARS, RATES
from goosemodel.scenario.presets import PRESETS
from goosemodel.tables.counts import read_counts
from goosemodel.tables.dialogue import Dialogue
from goosemodel.tables.reading import grids

ROUNDS = 31
STATE = Scenario(model="full", population=80_833, objective=41_000)
TOWN = Scenario(
    model="full",
    population=400,
    objective=150,
    refill=0.2,
    capacity=500,
    current={"nest_treatment": {"count": 25}, "cull": 0},
)
PARK = EXAMPLES["town-park"].scenario().replace(site_model=None, whole_birds=True)
DUSKY = STATE.replace(seasons={})
SIX_PLANS = TOWN.replace(years=50, plans=[{"cull": tenths / 10} for tenths in range(6)])


def baseline(runs: int = 10_000, years: int = 10) -> object:
    """The same closed flock as anyone would first write it: no correlation, no eigenvalues."""
    preset = PRESETS["nj-urban"]
    levers, rng = preset.current, np.random.default_rng(1)

    def beta(name: str) -> Any:
        rate = preset.rates[name]
        size = rate.mean * (1 - rate.mean) / rate.variance - 1
        return rng.beta(rate.mean * size, (1 - rate.mean) * size, runs)

    clutch = preset.rates["clutch_size"]
    sigma2 = np.log1p(clutch.variance / clutch.mean**2)
    birds = np.full((6, runs), 80_833 / 6)
    totals = [birds.sum(axis=0)]
    for _ in range(years):
        nests = np.array(preset.breeding_propensity) @ birds / 2 * (1 - levers["nest_treatment"])
        eggs = nests * rng.lognormal(np.log(clutch.mean) - sigma2 / 2, np.sqrt(sigma2), runs)
        goslings = eggs * beta("nest_success") * beta("hatchability") * beta("gosling_survival")
        young = goslings * (1 - levers["cull"]) * (1 - levers["juvenile_harvest"])
        old = birds * (
            (1 - levers["cull"]) * (1 - levers["adult_harvest"]) * beta("adult_survival")
        )
        birds = np.vstack([young * beta("juvenile_survival"), old[:4], old[4] + old[5]])
        totals.append(birds.sum(axis=0))
    return np.percentile(totals, [2.5, 50, 97.5], axis=1)


def first_forecast(scenario: Scenario) -> Callable[[], object]:
    def run() -> object:
        draws.forget()
        return forecast(scenario)

    return run


def change_of_plan(scenario: Scenario, levers: Callable[[int], Any]) -> Callable[[], object]:
    """Each call checks and forecasts a plan that has not been seen before."""
    steps = itertools.count(1)
    return lambda: forecast(scenario.replace(plans=[levers(next(steps))]))


def first_update(scenario: Scenario) -> Callable[[], object]:
    def run() -> object:
        draws.forget()
        return update(scenario)

    return run


def whole_bird_towns() -> dict[str, Scenario]:
    """The site model's wide ranges, a small objective and maintenance levels each take longer."""
    return {
        "a park": PARK,
        "site model": update(PARK),
        "objective of 20": PARK.replace(objective=20, refill=0.05),
        "maintenance": PARK.replace(
            plans=[{"nest_treatment": 0.7, "maintenance": {"nest_treatment": 0}}]
        ),
    }


def mix_charts(scenario: Scenario) -> Callable[[], object]:
    model = build_model(scenario, scenario.find_plan())
    return lambda: both_mixes(model, aim_for(model, None, None))


def thirty_years() -> Scenario:
    rows = [
        {"year": 1995 + step, "count": 400 + 37 * (step % 5), "removed": 60 * (step % 3 == 0)}
        for step in range(31)
    ]
    return TOWN.replace(counts={"rows": rows})


def reading(rows: int) -> Callable[[], object]:
    """Counts of many sites over 50 years, to be added up."""
    lines = (f"{1970 + n % 50},Pond {n // 50},{n % 997}\n" for n in range(rows))
    content = f"Year,Site,Count\n{''.join(lines)}".encode()
    return lambda: read_counts(grids(content), Dialogue({"site": "all"}))


def traced_peak(job: Callable[[], object]) -> int:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def ratio(task: Callable[[], object], reference: Callable[[], object]) -> tuple[float, float]:
    """The median ratio over alternating rounds, and the task's median time in milliseconds."""

    def seconds(job: Callable[[], object]) -> float:
        start = time.perf_counter()
        job()
        return time.perf_counter() - start

    reference()
    rounds = ROUNDS if seconds(task) < 0.5 else ROUNDS // 4
    pairs = [(seconds(task), seconds(reference)) for _ in range(rounds)]
    return (
        statistics.median(ours / theirs for ours, theirs in pairs),
        statistics.median(ours for ours, _ in pairs) * 1000,
    )


def peak_megabytes(runs: int) -> float:
    """The whole process's peak, with doubt on every rate and a swing on every lever."""
    forecast(
        STATE.replace(
            runs=runs,
            years=MAX_RUN_YEARS // runs,
            rates={name: {"se": 0.02} for name in RATES},
            plans=[
                {name: {"rate": 0.1, "sd": 0.02} for name in LEVERS if name not in ADDED_LEVERS}
            ],
        )
    )
    return _peak()


def sites_megabytes() -> float:
    """Thirty sites over 20 years, in the site model and in whole birds."""
    forecast(update(parks(30, years=20, whole_birds=True)))
    return _peak()


def collar_megabytes() -> float:
    collar_study(10)()
    return _peak()


def _peak() -> float:
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def main() -> int:
    settings.one_thread_for_algebra()
    # A child inherits its parent's peak, so memory is measured while this process is still small.
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        peak = max(pool.map(peak_megabytes, [100_000, 30_000], chunksize=1))
        collars, sites = pool.apply(collar_megabytes), pool.apply(sites_megabytes)

    timings: list[tuple[str, Callable[[], object], Callable[[], object], float]] = [
        ("First forecast / baseline", first_forecast(STATE), baseline, 1.2),
        (
            "Change of plan / baseline",
            change_of_plan(STATE, lambda step: {"cull": step / 200}),
            baseline,
            0.6,
        ),
        (
            "With counts, refill and capacity / baseline",
            change_of_plan(TOWN, lambda step: {"cull": {"count": 40 + step}}),
            baseline,
            0.5,
        ),
        (
            "With whole birds as well / baseline",
            change_of_plan(
                TOWN.replace(whole_birds=True), lambda step: {"cull": {"count": 40 + step}}
            ),
            baseline,
            10.0,
        ),
        ("Solve, closed flock / baseline", lambda: solve(STATE, "cull"), baseline, 2.0),
        ("Solve, with arrivals / baseline", lambda: solve(TOWN, "cull"), baseline, 2.0),
        *(
            (
                f"Whole-bird solve, {name} / its forecast",
                partial(solve, x, "cull"),
                partial(forecast, x),
                6.0,
            )
            for name, x in whole_bird_towns().items()
        ),
        (
            "Four whole-bird plans / one",
            lambda: compare(PARK),
            lambda: compare(PARK.replace(plans=[{"cull": 0.2, "nest_treatment": 0.7}])),
            2.8,
        ),
        ("Both mix charts, closed flock / baseline", mix_charts(STATE), baseline, 10.0),
        ("Both mix charts, with arrivals / baseline", mix_charts(TOWN), baseline, 50.0),
        ("Cheapest-plan search / baseline", lambda: search(TOWN, CHEAPEST), baseline, 50.0),
        (
            "Search within a budget / baseline",
            lambda: search(TOWN.replace(budget=4000), SMALLEST),
            baseline,
            50.0,
        ),
        (
            "Report / its forecasts and stress tests",
            lambda: report_bytes(SIX_PLANS),
            lambda: briefing(SIX_PLANS),
            3.0,
        ),
        (
            "100,000 runs / 10,000 runs",
            first_forecast(STATE.replace(runs=100_000)),
            first_forecast(STATE),
            12.0,
        ),
        ("30-year update / baseline", first_update(thirty_years()), baseline, 50.0),
        ("Ten sites / one site", first_forecast(parks(10)), first_forecast(ONE_PARK), 12.0),
        (
            "Ten sites of whole birds / one such site",
            first_forecast(parks(10, whole_birds=True)),
            first_forecast(ONE_PARK.replace(whole_birds=True)),
            8.0,
        ),
        (
            "A budget over ten sites / baseline",
            lambda: allocate(parks(10), 15_000),
            baseline,
            300.0,
        ),
        ("Ten band models / numerical gradients", *band_fits(), 0.1),
        ("200,000 records to matrices / pandas", *record_reads(), 3.0),
        ("Refusing 6,000 band groups / reading 1,000", *late_refusal(), 3.0),
        ("Refusing 420,000 columns / decoding them", *wide_refusal(), 4.0),
        ("Hunting seasons, with a rule / baseline", lambda: seasons(DUSKY), baseline, 2.0),
        ("86,000 sightings / 8,600", collar_study(10), collar_study(1), 15.0),
        ("Reading 1,000,000 rows / 100,000", reading(10**6), reading(10**5), 12.0),
    ]
    rows = []
    for label, task, reference, target in timings:
        if " ".join(sys.argv[1:]).lower() not in label.lower():
            continue
        measured, milliseconds = ratio(task, reference)
        rows.append((label, measured, target, f"{milliseconds:.1f} ms"))
    if not sys.argv[1:]:
        memory = traced_peak(reading(10**6)) / traced_peak(reading(10**5))
        rows.append(("The same, peak memory", memory, 12, ""))
    rows.append(("86,000 sightings, peak MB", collars, 1000, ""))
    rows.append(("Thirty sites over 20 years, peak MB", sites, 1000, ""))
    rows.append(("Largest forecast, peak MB", peak, 600, ""))

    return report([Row(*row) for row in rows])


if __name__ == "__main__":
    sys.exit(main())
