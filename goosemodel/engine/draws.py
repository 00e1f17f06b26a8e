"""The good and bad years of every run: each vital rate and lever, drawn for a scenario."""

import math
import threading
from dataclasses import dataclass
from typing import Any

import numpy as np
from cachetools import LRUCache, cached

from goosemodel.engine import distributions, matrix
from goosemodel.engine.matrix import NESTING_RATES, PER_NEST, goslings_per_nest
from goosemodel.runs.arrays import Array, Values
from goosemodel.runs.streams import normals
from goosemodel.scenario.history import DoubtLink
from goosemodel.scenario.levels import Share
from goosemodel.scenario.rates import ClutchRate, Rate
from goosemodel.scenario.schema import Scenario

CACHE_BYTES = 200_000_000
"""Enough for the draws of the largest forecast, or some thirty ordinary ones."""

_SURVIVALS = ("adult_survival", "juvenile_survival")

_cache: LRUCache[object, Array] = LRUCache(CACHE_BYTES, getsizeof=lambda drawn: drawn.nbytes + 999)
_lock = threading.Lock()


@dataclass(frozen=True)
class Weather:
    """Draws for one scenario. Arrays have a row a year and a column a run, and are read-only."""

    seed: int
    years: int
    runs: int
    rates: dict[str, Array]
    goslings_per_nest: Array
    average: bool = False
    copies: int = 1
    """The runs are laid end to end this many times, so that many plans can be tried at once."""

    def in_year(self, year: int) -> dict[str, Array]:
        return {name: self._copied(drawn[year]) for name, drawn in self.rates.items()}

    def in_short(self, year: int) -> dict[str, Array]:
        """All that exact arithmetic needs of a year, with the nesting rates multiplied together."""
        short = {name: self._copied(self.rates[name][year]) for name in _SURVIVALS}
        return short | {PER_NEST: self._copied(self.goslings_per_nest[year])}

    def at_start(self, name: str) -> Array:
        """A standard normal for each run."""
        return self._copied(_scores(self.seed, name, 1, self.runs)[0])

    def doubt(self, name: str, link: DoubtLink | None) -> Array:
        return self._copied(_doubt_scores(self.seed, name, self.runs, link))

    def lever(self, name: str, level: Share, year: int) -> Values:
        """The share that a lever comes to in each run."""
        if self.average or not level.sd:
            return level.rate
        scores = _scores(self.seed, name, self.years, self.runs)
        return self._copied(distributions.beta(scores[year], level.rate, level.sd))

    def _copied(self, values: Array) -> Array:
        """As ``np.tile``, in less than half the time."""
        return values if self.copies == 1 else values[np.newaxis].repeat(self.copies, 0).ravel()


def draw_weather(scenario: Scenario) -> Weather:
    """One year more than the scenario's, for the summer that follows its last spring."""
    size = (scenario.years + 1, scenario.runs)
    correlation = scenario.survival_correlation if scenario.model == "full" else 0
    recipes = {
        name: (
            scenario.seed,
            name,
            *size,
            rate,
            correlation if name == "juvenile_survival" else 0,
            scenario.doubt_link if rate.se else None,
        )
        for name, rate in scenario.rates.natural().items()
    }
    rates = {name: _draw_rate(*recipe) for name, recipe in recipes.items()}
    per_nest = _draw_per_nest(*(recipes[name] for name in NESTING_RATES))
    return Weather(scenario.seed, *size, rates, per_nest)


def average_weather(scenario: Scenario) -> Weather:
    """A single run in which every rate and lever is at its mean."""
    size = (scenario.years, 1)
    rates = {name: np.full(size, float(r.mean)) for name, r in scenario.rates.natural().items()}
    return Weather(scenario.seed, *size, rates, goslings_per_nest(rates), average=True)


def forget() -> None:
    """Empty the caches of draws and tables."""
    with _lock:
        _cache.clear()
    distributions._beta_table.cache_clear()
    matrix._ceilings.cache_clear()


@cached(_cache, lock=_lock)
def _draw_rate(
    seed: int,
    name: str,
    years: int,
    runs: int,
    rate: Rate,
    with_adult_survival: float,
    link: DoubtLink | None,
) -> Array:
    scores = normals(seed, name, years, runs)
    if with_adult_survival:
        scores *= math.sqrt(1 - with_adult_survival**2)
        scores += with_adult_survival * normals(seed, "adult_survival", years, runs)
    run_scores = _doubt_scores(seed, name, runs if rate.se else 0, link)
    if isinstance(rate, ClutchRate):
        drawn = distributions.lognormal_with_doubt(scores, run_scores, rate.mean, rate.sd, rate.se)
    else:
        drawn = distributions.beta_with_doubt(scores, run_scores, rate.mean, rate.sd, rate.se)
    drawn.flags.writeable = False
    return drawn


@cached(_cache, lock=_lock)
def _draw_per_nest(*recipes: tuple[Any, ...]) -> Array:
    rates = dict(zip(NESTING_RATES, (_draw_rate(*recipe) for recipe in recipes), strict=True))
    drawn: Array = goslings_per_nest(rates)
    drawn.flags.writeable = False
    return drawn


def _doubt_scores(seed: int, name: str, runs: int, link: DoubtLink | None) -> Array:
    scores: Array = normals(seed, f"{name} doubt", 1, runs)[0]
    if link and name == link.second:
        scores *= math.sqrt(1 - link.correlation**2)
        scores += link.correlation * _doubt_scores(seed, link.first, runs, None)
    return scores


@cached(_cache, lock=_lock)
def _scores(seed: int, name: str, years: int, runs: int) -> Array:
    scores = normals(seed, name, years, runs)
    scores.flags.writeable = False
    return scores
