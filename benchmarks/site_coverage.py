"""How often the site model's ranges hold the truth, and its credit is due, on simulated programs.

Run it with ``make site_coverage``. It exits with status 1 if a figure misses its target.
"""

import multiprocessing
import sys
from typing import Any

import numpy as np

from benchmarks.results import Row, report
from goosemodel import forecast, hindcast, settings, update
from tests.programs import TOWN, halved_by_work, idle_work, program, simulated_counts, varied_sites

PROGRAMS = 100
PAPERS_FLOCKS: list[dict[str, Any]] = [
    {},
    {"rates": {"gosling_survival": 0.4}},
    {"refill": 0.3},
    {"refill": 0.3, "capacity": 420},
]


def coverage(own_kind: bool) -> list[Row]:
    """From ten years of counts: the flock then, and its count 1, 3 and 5 years on.

    The sites are of the site model's own kind, or flocks of the paper's, of which it knows nothing.
    """
    settings.one_thread_for_algebra()
    each = PROGRAMS // len(PAPERS_FLOCKS)
    papers = (x for keys in PAPERS_FLOCKS for x in simulated_counts(program(each, **keys)))
    flocks, later = [], []
    for counts, true in varied_sites(PROGRAMS) if own_kind else papers:
        known = counts | {"rows": counts["rows"][:10]}
        plan = {"cull": 0, "nest_treatment": 0.5}
        years = forecast(update(TOWN.replace(counts=known, years=5, plans=[plan]))).years
        flocks.append(years[0].low <= true[9] <= years[0].high)
        seen = [(years[n].count, counts["rows"][9 + n]["count"]) for n in (1, 3, 5)]
        later += [band.low <= count <= band.high for band, count in seen]
    kind = "Varied sites" if own_kind else "The paper's flocks"
    return [
        Row(f"{kind}: {what} in the 95% range", float(np.mean(hits)), 0.99, least=0.88)
        for what, hits in (("the flock", flocks), ("later counts", later))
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
        Row("A halving: estimate / truth, median", float(np.median(ratios))),
        Row("A halving: the range leaves out zero", float(np.mean([x.low > 0 for x in found]))),
    ]


def main() -> int:
    with multiprocessing.get_context("spawn").Pool() as pool:
        parts = pool.map(coverage, (True, False)) + pool.map(credit, (False, True))
    return report([row for rows in parts for row in rows])


if __name__ == "__main__":
    sys.exit(main())
