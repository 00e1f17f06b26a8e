"""A site model's stored estimate, turned back into a draw of every unknown for each run."""

from threading import Lock

import numpy as np
from cachetools import LRUCache, cached

from goosemodel.engine.orders import Order, Orders, orders_for
from goosemodel.runs.arrays import Array
from goosemodel.runs.streams import Locale, normals
from goosemodel.scenario.keys import settled_by
from goosemodel.scenario.levers import LEVERS
from goosemodel.scenario.schema import Scenario
from goosemodel.scenario.site import SCORES, UNKNOWNS, Estimate

_CACHED_RUNS = 800_000
_OF_ONE_SITE = ("flock", "level", "count_error")
"""Linked sites share their other doubts as they share their years, but not these."""


def estimate_in(scenario: Scenario) -> Estimate | None:
    """One flock's estimate, or ``None`` if it asks what its rates imply."""
    if scenario.site_model and scenario.estimate is None:
        raise ValueError("A real flock must first go through monitoring.update.ready.")
    return scenario.estimate


def draw_unknowns(
    scenario: Scenario, estimate: Estimate, runs: int | None, locale: Locale | None = None
) -> dict[str, Array]:
    """Each unknown's value in each run, by its name. ``runs`` of ``None`` gives the medians."""
    if runs is None:
        return {name: np.array([x], float) for name, x in estimate.quantiles.medians().items()}
    return dict(_drawn(estimate, scenario.seed, runs, locale))


@cached(LRUCache(_CACHED_RUNS, getsizeof=lambda drawn: len(drawn["flock"]) + 99), lock=Lock())
def _drawn(estimate: Estimate, seed: int, runs: int, locale: Locale | None) -> dict[str, Array]:
    """Correlated normal scores, read off each unknown's quantiles (a Gaussian copula)."""
    linked = np.eye(len(UNKNOWNS))
    above = np.triu_indices(len(UNKNOWNS), 1)
    linked[above] = linked.T[above] = estimate.correlations
    # The symmetric root is the same on every machine, and forgives rounded correlations.
    sizes, axes = np.linalg.eigh(linked)
    root = axes * np.sqrt(sizes.clip(0)) @ axes.T
    root /= np.linalg.norm(root, axis=1, keepdims=True)
    unrelated = normals(seed, "site", len(UNKNOWNS), runs)
    if locale:
        own = locale._replace(correlation=0).mixed(unrelated, seed, "site")
        is_own = np.isin(UNKNOWNS, _OF_ONE_SITE)[:, np.newaxis]
        unrelated = np.where(is_own, own, locale.mixed(unrelated, seed, "site"))
    scores = root @ unrelated
    # So the middle run starts from the best guess, which may be the very number that was typed.
    scores -= np.median(scores, axis=1, keepdims=True)
    return {
        name: np.expm1(np.interp(row, SCORES, np.log1p(quantiles))).clip(
            quantiles[0], quantiles[-1]
        )
        for row, (name, quantiles) in zip(scores, estimate.quantiles, strict=True)
    }


def past_orders(scenario: Scenario) -> tuple[Orders, ...]:
    """For each of the first years, the orders that are history and take the place of a plan's.

    They are the work that the counts record, and management so far until the plans start.
    """
    if scenario.estimate is None:
        return ()
    done, waiting = scenario.estimate.done, scenario.years_waiting
    years = []
    for year in range(min(max(len(done), waiting), scenario.horizon + 1)):
        levers, names = scenario.today, set(LEVERS) if year < waiting else set()
        if year < len(done):
            levers, names = levers.changed_by(done[year]), names | settled_by(done[year])
        orders = orders_for(levers, year, scenario.rates.clutch_size.mean)
        years.append({name: Order(**vars(orders[name]) | {"past": True}) for name in names})
    return tuple(years)
