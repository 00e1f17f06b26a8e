"""Simulated programs with known values, for testing what is estimated from their counts."""

import numpy as np

from goosemodel import Scenario, update
from tests.support import by_rates, years_of

UNMANAGED = {"cull": 0, "nest_treatment": 0}
TOWN = Scenario(population=400, whole_birds=True, current=UNMANAGED, runs=2000)


def simulated_counts(truth, count_error=0.1, *, with_goslings=False, seed=0):
    """Each run of the scenario as one program's records, with its true spring flocks."""
    years = [year.season for year in years_of(truth)]
    noise = np.random.default_rng(seed).lognormal(0, count_error, (truth.runs, len(years)))
    for run in range(truth.runs):
        rows = [
            {
                "year": 2000 + index,
                "count": round((year.summer if with_goslings else year.spring)[run] * error),
                "nests_treated": round(year.of_lever("nest_treatment").taken[run]),
                "removed": round(year.of_lever("cull").taken[run]),
            }
            for index, (year, error) in enumerate(zip(years, noise[run], strict=True))
        ]
        yield {"rows": rows, "with_goslings": with_goslings}, [year.spring[run] for year in years]


def program(runs, years=15, **keys):
    """A flock of the paper's model, so that its rates are known."""
    plan = {"nest_treatment": [0, 0, 0.5], "cull": [0, 0, 0.4, 0, 0, 0, 0, 0.4, 0]}
    base = {"population": 400, "whole_birds": True, "current": UNMANAGED, "seed": 99}
    return by_rates(**base | keys, runs=runs, years=years, plans=[plan])


def varied_sites(runs):
    """Sites of the site model, each with its own rates, pull, drift and counting error."""
    truth = update(program(runs))
    errors = [0.05, 0.1, 0.2, 0.4]
    records = [list(simulated_counts(truth, error, seed=1)) for error in errors]
    return [records[run % len(errors)][run] for run in range(runs)]


def idle_work(runs, seed=0):
    """Records that list work which never reached the flock, and its effect: 0.

    Half of the sites are full, and half are closed and shrink by themselves.
    """
    for keys in ({"refill": 0.3, "capacity": 420}, {"rates": {"gosling_survival": 0.35}}):
        for counts, _ in simulated_counts(program(runs // 2, **keys).replace(plans=[]), seed=seed):
            for index, row in enumerate(counts["rows"]):
                removed = round(row["count"] / 5) if index in (3, 8, 13) else 0
                row |= {"nests_treated": row["count"] // 8 * (index > 2), "removed": removed}
            yield counts, 0


def halved_by_work(runs, seed=0):
    """Records of a site that round-ups and oiling halve, and the geese fewer in the last year."""
    site = program(runs, years=12, refill=0.1, capacity=420)
    plan = {"nest_treatment": [0] * 4 + [0.5], "cull": [0] * 4 + [0.4, 0.1]}
    untouched = years_of(site.replace(plans=[]))[-1].start.flock
    records = simulated_counts(site.replace(plans=[plan]), seed=seed)
    for (counts, flocks), without in zip(records, untouched, strict=True):
        yield counts, without - flocks[-1]
