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

from benchmarks.baselines import baseline, whole_bird_baseline
from benchmarks.field_data import band_fits, collar_study, late_refusal, record_reads, wide_refusal
from benchmarks.linked import ONE_PARK, a_year_on, city, parks
from benchmarks.results import Row, report
from goosemodel import (
    Scenario,
    allocate,
    compare,
    forecast,
    review,
    seasons,
    settings,
    solve,
    update,
)
from goosemodel.engine import draws
from goosemodel.engine.model import build_model
from goosemodel.monitoring import update as estimates
from goosemodel.planning.briefing import briefing
from goosemodel.planning.finalists import CHEAPEST, SMALLEST
from goosemodel.planning.mixes import both_mixes
from goosemodel.planning.search import search
from goosemodel.planning.solve import aim_for
from goosemodel.reporting.export import report_bytes
from goosemodel.scenario.examples import EXAMPLES
from goosemodel.scenario.levers import ADDED_LEVERS, LEVERS
from goosemodel.scenario.parameters import MAX_RUN_YEARS, RATES
from goosemodel.tables.counts import read_counts
from goosemodel.tables.dialogue import Dialogue
from goosemodel.tables.reading import grids

Timing = tuple[str, Callable[[], object], Callable[[], object], float]
"""A label, a job, the job that it is set against, and the most that their ratio may be."""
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
DUSKY = STATE.replace(seasons={})
SIX_PLANS = TOWN.replace(years=50, plans=[{"cull": tenths / 10} for tenths in range(6)])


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
        estimates.forget()
        return update(scenario)

    return run


def towns_and_cities() -> list[Timing]:
    """Real flocks of whole birds, against the plain whole-bird forecast.

    The targets for thirty sites are a third of the ratios of release 0.1.
    """
    plans = [{"nest_treatment": 0.6, "cull": 0.2}, {"nest_treatment": 0.7}, {"cull": {"count": 30}}]
    town = update(Scenario(population=210, objective=100, plans=[*plans, {"name": "No action"}]))
    fractions = town.replace(whole_birds=False)
    eight = update(EXAMPLES["eight-parks"].scenario().replace(plans=plans[:1]))
    thirty = update(city(30).replace(plans=plans[:1]))
    jobs: list[tuple[str, Callable[[], object], float]] = [
        ("A town's first forecast", first_forecast(town), 1 / 3),
        ("A town's solve", partial(solve, town, "cull"), 2),
        ("A town's four plans", partial(compare, town), 1),
        ("A town's review", partial(review, a_year_on(town)), 3),
        ("Eight parks: solve", partial(solve, eight, "cull"), 6),
        ("Eight parks: review", partial(review, a_year_on(eight)), 10),
        ("Thirty sites: solve", partial(solve, thirty, "cull"), 40.5 / 3),
        ("Thirty sites: allocate", partial(allocate, thirty), 272 / 3),
        ("Thirty sites: review", partial(review, a_year_on(thirty)), 79 / 3),
        ("Thirty sites: report", partial(report_bytes, thirty), 50 / 3),
    ]
    timings = [
        (f"{name} / whole-bird baseline", job, whole_bird_baseline, x) for name, job, x in jobs
    ]
    return [
        *timings,
        (
            "A town's forecast / in fractions",
            partial(forecast, town),
            partial(forecast, fractions),
            3,
        ),
    ]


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
    rounds = min(max(round(3 / (seconds(task) + seconds(reference))), 3), ROUNDS)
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

    timings: list[Timing] = [
        ("First forecast / baseline", first_forecast(STATE), baseline, 1.2),
        (
            "Change of plan / baseline",
            change_of_plan(STATE, lambda step: {"cull": step / 200}),
            baseline,
            0.6,
        ),
        ("Solve, closed flock / baseline", lambda: solve(STATE, "cull"), baseline, 2.0),
        *towns_and_cities(),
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
