"""How often the calibration's 95% intervals hold the truth, on simulated programs.

Run it with ``make coverage``. Exits with status 1 if a figure is outside 88% to 99%.
"""

import multiprocessing
import sys
from typing import Any, NamedTuple

import numpy as np

from goosemodel import Scenario
from goosemodel.monitoring.calibrate import calibrate
from goosemodel.scenario.parameters import RATES
from tests.programs import UNMANAGED, program, simulated_counts

PROGRAMS = 200


class Case(NamedTuple):
    truth: dict[str, float]
    with_goslings: bool = False
    refill_to: float | None = 400
    """What the fit is told of the level that neighbours refill to."""


CASES = [
    Case({"gosling_survival": 0.55}),
    Case({"adult_survival": 0.72}),
    Case({"refill": 0.3}),
    Case({"immigrants": 40}),
    Case({"capacity": 420}),
    Case({"refill": 0.3}, with_goslings=True),
    Case({"refill": 0.3}, refill_to=None),
    Case({"refill": 0.3}, with_goslings=True, refill_to=None),
    Case({"gosling_survival": 0.55, "refill": 0.3}),
]


def covered(truth: dict[str, float], with_goslings: bool, refill_to: float | None) -> Any:
    keys: dict[str, Any] = {"rates": {name: x for name, x in truth.items() if name in RATES}}
    keys |= {name: x for name, x in truth.items() if name not in RATES}
    own = Scenario(population=400, refill_to=refill_to, whole_birds=True, current=UNMANAGED)
    hits = []
    for counts, flocks in simulated_counts(program(PROGRAMS, **keys), with_goslings=with_goslings):
        found = calibrate(own.replace(counts=counts), list(truth))
        intervals = (*found.fits, found.first_flock, found.latest_flock)
        pairs = zip(intervals, (*truth.values(), flocks[0], flocks[-1]), strict=True)
        hits.append([round(x.low, 2) <= true <= round(x.high, 2) for x, true in pairs])
    return np.mean(hits, axis=0)


def main() -> int:
    with multiprocessing.get_context("spawn").Pool() as pool:
        results = pool.starmap(covered, CASES[::-1], chunksize=1)[::-1]
    for (truth, with_goslings, level), shares in zip(CASES, results, strict=True):
        names = (*truth, "first flock", "latest flock")
        found = ", ".join(f"{name} {x:.1%}" for name, x in zip(names, shares, strict=True))
        counts = "Summer totals" if with_goslings else "Spring counts"
        print(f"{counts}{'' if level else ', level unknown'}: {found}")
    return int(not all(0.88 <= x <= 0.99 for shares in results for x in shares))


if __name__ == "__main__":
    sys.exit(main())
