"""How often the calibration's 95% intervals hold the truth, on simulated programs.

Run it with ``make coverage``. Exits with status 1 if a figure is outside 88% to 99%.
"""

import multiprocessing
import sys
from typing import Any

import numpy as np

from goosemodel import Scenario
from goosemodel.planning.calibrate import calibrate
from goosemodel.scenario.parameters import RATES
from tests.programs import UNMANAGED, program, simulated_counts

PROGRAMS = 200
CASES: list[tuple[dict[str, float], bool]] = [
    ({"gosling_survival": 0.55}, False),
    ({"adult_survival": 0.72}, False),
    ({"refill": 0.3}, False),
    ({"immigrants": 40}, False),
    ({"capacity": 420}, False),
    ({"refill": 0.3}, True),
    ({"gosling_survival": 0.55, "refill": 0.3}, False),
]


def covered(truth: dict[str, float], with_goslings: bool) -> Any:
    keys: dict[str, Any] = {"rates": {name: x for name, x in truth.items() if name in RATES}}
    keys |= {name: x for name, x in truth.items() if name not in RATES}
    own, hits = Scenario(population=400, refill_to=400, whole_birds=True, current=UNMANAGED), []
    for counts, flocks in simulated_counts(program(PROGRAMS, **keys), with_goslings=with_goslings):
        found = calibrate(own.replace(counts=counts), list(truth))
        intervals = (*found.fits, found.first_flock, found.latest_flock)
        pairs = zip(intervals, (*truth.values(), flocks[0], flocks[-1]), strict=True)
        hits.append([round(x.low, 2) <= true <= round(x.high, 2) for x, true in pairs])
    return np.mean(hits, axis=0)


def main() -> int:
    with multiprocessing.get_context("spawn").Pool() as pool:
        results = pool.starmap(covered, CASES[::-1], chunksize=1)[::-1]
    for (truth, with_goslings), shares in zip(CASES, results, strict=True):
        names = (*truth, "first flock", "latest flock")
        found = ", ".join(f"{name} {x:.1%}" for name, x in zip(names, shares, strict=True))
        print(f"{'Summer totals' if with_goslings else 'Spring counts'}: {found}")
    return int(not all(0.88 <= x <= 0.99 for shares in results for x in shares))


if __name__ == "__main__":
    sys.exit(main())
