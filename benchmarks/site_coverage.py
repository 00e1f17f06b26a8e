"""How often the site model's ranges hold the truth, and its credit is due, on simulated programs.

Run it with ``make site_coverage``. It exits with status 1 if a figure misses its target.
"""

import multiprocessing
import sys
from typing import Any

import numpy as np

from benchmarks.results import Row, report
from goosemodel import forecast, hindcast, settings, update
from tests.programs import TOWN, halved_by_work, idle_work, program, simulated_counts

PROGRAMS = 100
TRUTHS: dict[str, dict[str, Any]] = {
    "closed, the preset's rates": {},
    "closed, few young": {"rates": {"gosling_survival": 0.4}},
    "refilled": {"refill": 0.3},
    "refilled and full": {"refill": 0.3, "capacity": 420},
}
"""Flocks of the paper's model, which the site model is told nothing about."""


def coverage(name: str) -> list[Row]:
    """From ten years of counts: the flock then, and its count 1, 3 and 5 years on."""
    settings.one_thread_for_algebra()
    flocks, later = [], []
    for counts, true in simulated_counts(program(PROGRAMS, **TRUTHS[name])):
        known = counts | {"rows": counts["rows"][:10]}
        plan = {"cull": 0, "nest_treatment": 0.5}
        years = forecast(update(TOWN.replace(counts=known, years=5, plans=[plan]))).years
        flocks.append(years[0].low <= true[9] <= years[0].high)
        seen = [(years[n].count, counts["rows"][9 + n]["count"]) for n in (1, 3, 5)]
        later += [band.low <= count <= band.high for band, count in seen]
    return [
        Row(f"{what} in the 95% range: {name}", float(np.mean(hits)), 0.99, least=0.88)
        for what, hits in (("Flock", flocks), ("Later counts", later))
    ]


def credit(useful: bool) -> list[Row]:
    """The credit given to work that halved a flock, or to work that did nothing."""
    settings.one_thread_for_algebra()
    programs = list((halved_by_work if useful else idle_work)(PROGRAMS))
    found = [hindcast(update(TOWN.replace(counts=counts))).fewer_geese for counts, _ in programs]
    held = np.mean([x.low <= true <= x.high for x, (_, true) in zip(found, programs, strict=True)])
    if not useful:
        return [Row("Useless work: the range includes zero", float(held), 1, least=0.9)]
    ratios = [x.median / true for x, (_, true) in zip(found, programs, strict=True)]
    return [
        Row("A halving: the range holds it", float(held), 1, least=0.88),
        Row("A halving: estimate / truth, median", float(np.median(ratios)), 1.5, least=0.67),
        Row("A halving: the range leaves out zero", float(np.mean([x.low > 0 for x in found]))),
    ]


def main() -> int:
    with multiprocessing.get_context("spawn").Pool() as pool:
        parts = pool.map(coverage, TRUTHS) + pool.map(credit, (False, True))
    return report([row for rows in parts for row in rows])


if __name__ == "__main__":
    sys.exit(main())
