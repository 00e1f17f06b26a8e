"""Give a real flock its estimate: what the site model makes of its counts and answers."""

from dataclasses import replace
from threading import Lock

import numpy as np
import scipy  # Loads scipy.stats only on first use, which keeps it out of most workers.
from cachetools import LRUCache, cached
from scipy.special import ndtr, ndtri

from goosemodel.fields import MAX_BIRDS, MAX_YEARS
from goosemodel.monitoring.filtering import filtered
from goosemodel.monitoring.history import recent_work, recorded_in
from goosemodel.monitoring.latest_count import at_latest_count
from goosemodel.monitoring.record import MOST_RUNS, Neighbours, neighbours_in, record_of
from goosemodel.progress import Progress, part, silent
from goosemodel.runs.arrays import Array
from goosemodel.scenario.basis import basis_of, is_up_to_date, links_digest
from goosemodel.scenario.edits import as_real_flock
from goosemodel.scenario.history import Counted
from goosemodel.scenario.linked.flocks import each_flock, with_flocks
from goosemodel.scenario.management import Changes
from goosemodel.scenario.schema import Scenario
from goosemodel.scenario.site import SCORES, UNKNOWNS, Estimate, Unknowns

_LINKED_RUNS, _FEWEST_LINKED_RUNS = 80_000, 8_000
"""Linked sites share so many runs of the filter, down to so many each."""


def update(scenario: Scenario, progress: Progress = silent) -> Scenario:
    """The scenario as a real flock, whichever question it asked, and ``ready``."""
    return ready(as_real_flock(scenario), progress)


def ready(scenario: Scenario, progress: Progress = silent, *, runs: int = MOST_RUNS) -> Scenario:
    """A scenario that the engine can run: a real flock starts at its latest count, with estimates.

    One that needs nothing comes back as it is. ``runs`` is the most that the filter may use.
    """
    if scenario.site_model is None or is_up_to_date(scenario):
        return scenario
    scenario = at_latest_count(scenario)
    each, links = list(each_flock(scenario)), links_digest(scenario)
    neighbours = neighbours_in(scenario) if each[1:] else [None]
    runs = min(runs, max(_LINKED_RUNS // len(each), _FEWEST_LINKED_RUNS))
    for at, (flock, others) in enumerate(zip(each, neighbours, strict=True)):
        estimate, site = flock.estimate, flock.site_model
        if site and not (estimate and (estimate.basis, estimate.links) == (basis_of(flock), links)):
            step = part(progress, at / len(each), (at + 1) / len(each))
            estimate = _estimate(flock, others, runs, step).model_copy(update={"links": links})
            site = site.model_copy(update={"estimate": estimate})
            each[at] = flock.model_copy(update={"site_model": site})
    return with_flocks(scenario, each)


def forget() -> None:
    """Empty the cache of estimates."""
    _estimate.cache_clear()


@cached(LRUCache(128), lambda flock, others, runs, _: (basis_of(flock), others, runs), Lock())
def _estimate(
    flock: Scenario, others: Neighbours | None, runs: int, progress: Progress
) -> Estimate:
    """Filter one flock's counts. Cached, as a program may ask many things of the same flock."""
    record = record_of(flock, runs, others)
    state = filtered(record, record.done, progress).state
    assert state.traits is not None
    stated = [row.se / (row.count + 1) for row in record.rows if row.se and row.count is not None]
    error = np.hypot(state.traits.count_error, np.median(stated or [0])).clip(max=10)
    drawn = vars(replace(state.traits, count_error=error))
    drawn |= {"flock": state.flock, "level": state.level}
    values = np.array([drawn[name] for name in UNKNOWNS])
    quantiles = dict(zip(UNKNOWNS, map(_quantiles, values), strict=True))
    if len(record.rows) == 1 and not record.in_summer:
        # Nothing else speaks of the flock's size, so the one count is the best guess.
        quantiles["flock"] = _centred(quantiles["flock"], flock.population)
    return Estimate(
        basis=basis_of(flock),
        population=flock.population,
        refill=round(float(state.traits.refill.mean()), 2),
        counts=sum(row.count is not None for row in record.rows),
        drift=record.priors.drift,
        quantiles=Unknowns.model_validate(quantiles),
        correlations=tuple(_correlations(values)),
        done=_work_since_the_count(flock),
        recent=recent_work(flock),
    )


def _work_since_the_count(flock: Scenario) -> tuple[Changes, ...]:
    """The levers recorded for each year from that of the last count on."""
    if flock.counts is None:
        return ()
    by_year, first = {row.year: row for row in flock.counts.rows}, flock.start_year or 0
    years = range(first, min(max(by_year), first + MAX_YEARS) + 1)
    done = [recorded_in(flock, by_year.get(year) or Counted(year=year)) for year in years]
    while done and not done[-1].named():
        done.pop()
    return tuple(done)


def _centred(quantiles: list[float], middle: float) -> list[float]:
    at = SCORES.index(0)
    return sorted([*quantiles[:at], middle, *quantiles[at + 1 :]])


def _quantiles(values: Array) -> list[float]:
    found = np.quantile(values, ndtr(SCORES)).clip(0, MAX_BIRDS)
    return [float(f"{round(x, 3):.4g}") for x in found]


def _correlations(values: Array) -> list[float]:
    """Between the normal scores of each pair of rows. One that does not vary has none."""
    scores = ndtri(scipy.stats.rankdata(values, axis=1) / (values.shape[1] + 1))
    scores -= scores.mean(axis=1, keepdims=True)
    scores /= np.maximum(np.linalg.norm(scores, axis=1, keepdims=True), 1e-6)
    pairs = (scores @ scores.T)[np.triu_indices(len(values), 1)]
    return [round(x, 2) + 0.0 for x in pairs.clip(-1, 1).tolist()]
