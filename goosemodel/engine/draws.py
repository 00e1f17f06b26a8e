"""The good and bad years of every run: each vital rate and lever, drawn for a scenario."""

import math
import threading
from dataclasses import dataclass, replace

import numpy as np
from cachetools import LRUCache, cached

from goosemodel.engine import distributions
from goosemodel.runs.arrays import Array, PerRun
from goosemodel.runs.streams import Locale, normals, stream
from goosemodel.scenario.history import DoubtLink
from goosemodel.scenario.levels import Share
from goosemodel.scenario.rates import ClutchRate, Rate
from goosemodel.scenario.schema import Scenario

COUNT_DEGREES = 4
"""A count's error in the logarithm follows Student's t with this many degrees of freedom."""
CACHE_BYTES = 200_000_000
"""Enough for the draws of the largest forecast, or some thirty ordinary ones."""

_cache: LRUCache[object, Array] = LRUCache(CACHE_BYTES, getsizeof=lambda drawn: drawn.nbytes + 999)
_lock = threading.Lock()


@dataclass(frozen=True)
class RateDraws:
    """The random years of one scenario. Every plan meets the same ones."""

    seed: int
    years: int
    runs: int
    rates: dict[str, Array]
    """Each vital rate by its name, as a read-only ``[year, run]`` array."""
    average: bool = False
    """Whether this is one run with everything at its mean."""
    locale: Locale | None = None
    """The linked site that these are for, if there are several."""

    def own_stream(self, name: str) -> str:
        """The name of a stream that no other site shares."""
        return self.locale.own(name) if self.locale else name

    def in_year(self, year: int) -> dict[str, Array]:
        """Each vital rate's value for each run in that year."""
        return {name: drawn[0 if self.average else year] for name, drawn in self.rates.items()}

    def at_start(self, name: str) -> Array:
        """A standard normal for each run, from the stream of that name."""
        return _scores(self.seed, self.own_stream(name), 1, self.runs, None).ravel()

    def doubt(self, name: str, link: DoubtLink | None) -> Array:
        """A standard normal for each run: how far off the average of ``name`` is in that run."""
        return _doubt_scores(self.seed, name, self.runs, link, self.locale)

    def with_drift(self, drift: float) -> "RateDraws":
        """With ``"drift"`` among the rates: each year's change in a site's log level."""
        scores = (
            np.zeros((1, 1))
            if self.average
            else _scores(self.seed, "level", self.years, self.runs, self.locale)
        )
        return replace(self, rates=self.rates | {"drift": drift * scores})

    def count_errors(self, year: int) -> Array:
        """The standardised error of that spring's count in each run. A few are far out."""
        return np.asarray(
            _count_errors(self.seed, self.own_stream("count"), self.years, self.runs)[year]
        )

    def lever(self, name: str, level: Share, year: int) -> PerRun:
        """The share that a lever comes to in each run in that year."""
        if self.average or not level.sd:
            return level.rate
        scores = _scores(self.seed, name, self.years, self.runs, self.locale)
        return distributions.beta(scores[year], level.rate, level.sd)


def draw_rates(scenario: Scenario, locale: Locale | None = None) -> RateDraws:
    """Draw one year more than the scenario's, for the summer that follows its last spring."""
    seed, years, runs = scenario.seed, scenario.horizon + 1, scenario.runs
    correlation = scenario.survival_correlation if scenario.model == "full" else 0
    rates = {}
    for name, rate in scenario.rates.natural().items():
        with_adults = correlation if name == "juvenile_survival" else 0
        link = scenario.doubt_link if rate.se else None
        rates[name] = _draw_rate(seed, name, years, runs, rate, with_adults, link, locale)
    return RateDraws(seed, years, runs, rates, locale=locale)


def average_rates(scenario: Scenario) -> RateDraws:
    """A single run, in every year of which every rate and lever is at its mean."""
    rates = {name: np.full((1, 1), float(r.mean)) for name, r in scenario.rates.natural().items()}
    return RateDraws(scenario.seed, 1, 1, rates, average=True)


def forget() -> None:
    """Empty the caches of draws and of beta tables."""
    with _lock:
        _cache.clear()
    distributions.beta_table.cache_clear()


@cached(_cache, lock=_lock)
def _draw_rate(
    seed: int,
    name: str,
    years: int,
    runs: int,
    rate: Rate,
    with_adult_survival: float,
    link: DoubtLink | None,
    locale: Locale | None,
) -> Array:
    """Cached, because drawing is most of a forecast and a change of plan needs no new draws."""
    scores = _normals(seed, name, years, runs, locale)
    if with_adult_survival:
        scores *= math.sqrt(1 - with_adult_survival**2)
        scores += with_adult_survival * _normals(seed, "adult_survival", years, runs, locale)
    run_scores = _doubt_scores(seed, name, runs if rate.se else 0, link, locale)
    if isinstance(rate, ClutchRate):
        drawn = distributions.lognormal_with_doubt(scores, run_scores, rate.mean, rate.sd, rate.se)
    else:
        drawn = distributions.beta_with_doubt(scores, run_scores, rate.mean, rate.sd, rate.se)
    drawn.flags.writeable = False
    return drawn


def _doubt_scores(
    seed: int, name: str, runs: int, link: DoubtLink | None, locale: Locale | None
) -> Array:
    scores = _normals(seed, f"{name} doubt", 1, runs, locale).ravel()
    if link and name == link.second:
        scores *= math.sqrt(1 - link.correlation**2)
        scores += link.correlation * _doubt_scores(seed, link.first, runs, None, locale)
    return scores


def _normals(seed: int, name: str, years: int, runs: int, locale: Locale | None) -> Array:
    """A fresh array. The region's normals are those that a single flock meets."""
    if locale is None:
        return normals(seed, name, years, runs)
    return locale.mixed(_scores(seed, name, years, runs, None), seed, name)


@cached(_cache, lock=_lock)
def _scores(seed: int, name: str, years: int, runs: int, locale: Locale | None) -> Array:
    scores = _normals(seed, name, years, runs, locale)
    scores.flags.writeable = False
    return scores


@cached(_cache, key=lambda *shape: ("count errors", *shape), lock=_lock)
def _count_errors(seed: int, name: str, years: int, runs: int) -> Array:
    return stream(seed, name).standard_t(COUNT_DEGREES, (years, runs))
