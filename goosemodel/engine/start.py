"""The flock that the runs start from, and the levers as shares of it at mean rates."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from goosemodel.engine.arithmetic import Exact
from goosemodel.engine.matrix import Matrix, goslings_per_nest
from goosemodel.engine.orders import LASTING, orders_for
from goosemodel.engine.season import on_line, run_season, share_asked
from goosemodel.runs.arrays import Array
from goosemodel.scenario.levels import Share
from goosemodel.scenario.management import Levers
from goosemodel.scenario.schema import CURRENT, Scenario

MOST_STARTING_TREATMENT = 0.8
"""Above this the stable flock has almost no young birds, which no real flock starts out like."""
_NONE = (Share(rate=0),)


@dataclass(frozen=True)
class Start:
    size: float
    """Birds in spring."""
    ages: Array
    treatment_capped: bool = False


def mean_rates(scenario: Scenario) -> dict[str, float]:
    return {name: rate.mean for name, rate in scenario.rates.natural().items()}


def mean_values(
    scenario: Scenario, levers: Levers, start: Start, year: int = LASTING
) -> dict[str, float]:
    """The mean rates, and each lever as its share of the starting flock: a matrix's inputs."""
    rates = mean_rates(scenario)
    orders = orders_for(levers, year, rates["clutch_size"], None)
    shares = {name: order.share for name, order in orders.items()}
    shares["gosling_cull"] = shares["cull"]

    if levers.has_counts:
        flock, nests = np.array([start.size]), np.array([_nests(scenario, start)])
        season, cull = run_season(scenario, Exact(), flock, nests, rates, orders), orders["cull"]
        for name in ("nest_treatment", "adult_harvest", "juvenile_harvest"):
            shares[name] += share_asked(orders[name].count, season.of(name).available)
        mixed = share_asked(cull.count, season.summer)
        shares["cull"] += mixed + share_asked(cull.adults, season.spring)
        shares["gosling_cull"] += mixed + share_asked(cull.goslings, season.goslings)
        shares = {name: np.ravel(share)[0] for name, share in shares.items()}

    shares["nest_treatment"] = min(shares["nest_treatment"], scenario.nest_reach)
    if levers.juvenile_harvest is None:
        line = scenario.juvenile_harvest_line
        shares["juvenile_harvest"] = on_line(line, shares["adult_harvest"])
    return rates | {name: float(share) for name, share in shares.items()}


def find_start(scenario: Scenario, levers: Levers) -> Start:
    """The spring flock and its ages.

    A count's share depends on the flock, and the flock's ages and a summer total's conversion
    depend on that share, so these are iterated until they agree.
    """
    past = scenario.current if scenario.start_ages == CURRENT else levers
    if not past.model_copy(update={"nest_treatment": _NONE}).has_counts:
        # Such a cull leaves the ages alone, so every level of it can share one result.
        past = past.model_copy(update={"cull": _NONE})
    return _find_start(scenario.model_copy(update={"plans": ()}), past)


def forget() -> None:
    """Empty the cache, which holds recent scenarios."""
    _find_start.cache_clear()


@lru_cache(maxsize=32)
def _find_start(scenario: Scenario, past: Levers) -> Start:
    own = None if isinstance(scenario.start_ages, str) else np.array(scenario.start_ages)
    start = Start(scenario.population, np.full(6, 1 / 6) if own is None else own / own.sum())
    is_total = scenario.count_type == "summer_total"
    circular = past.has_counts or (is_total and scenario.current.has_counts)
    stride, before = 1.0, np.inf

    for _ in range(200):
        ages, capped = start.ages, False
        if own is None:
            values = mean_values(scenario, past, start)
            capped = values["nest_treatment"] > MOST_STARTING_TREATMENT
            values["nest_treatment"] = min(values["nest_treatment"], MOST_STARTING_TREATMENT)
            ages = settled_ages(scenario, values)
        size = scenario.population
        if is_total:
            size /= 1 + goslings_per_adult(scenario, Start(start.size, ages))
        change = max(np.abs(ages - start.ages).max(), abs(size - start.size) / max(size, 1))
        if not circular or change < 1e-7:
            break
        # Whole steps are quickest, until they start to swing from side to side.
        stride, before = stride if change < 0.7 * before else 0.5, change
        start = Start(
            start.size + stride * (size - start.size), start.ages + stride * (ages - start.ages)
        )
    ages.flags.writeable = False
    return Start(size, ages, capped)


def settled_ages(scenario: Scenario, values: dict[str, float]) -> Array:
    if values["cull"] == values["gosling_cull"]:
        # Such a cull leaves the ages alone, and leaving it out also covers a cull of 100%.
        values = values | {"cull": 0, "gosling_cull": 0}
    return Matrix.of(values, scenario.rates.breeding_propensity).stable_ages()


def goslings_per_adult(scenario: Scenario, start: Start) -> float:
    """In an average summer under current management."""
    values = mean_values(scenario, scenario.current, start)
    per_adult: float = _nests(scenario, Start(1, start.ages)) * goslings_per_nest(values)
    return per_adult * (1 - values["nest_treatment"])


def first_goslings(scenario: Scenario, levers: Levers, start: Start) -> float | None:
    """The counted goslings, adjusted for the nests that the plan treats and today does not."""
    if scenario.goslings is None:
        return None
    now = mean_values(scenario, scenario.current, start)
    planned = mean_values(scenario, levers, start, year=0)["nest_treatment"]
    spared = now["nest_treatment"] - planned
    if spared >= 0:
        return scenario.goslings + spared * _nests(scenario, start) * float(goslings_per_nest(now))
    return scenario.goslings * (1 - planned) / (1 - now["nest_treatment"])


def _nests(scenario: Scenario, start: Start) -> float:
    return start.size * float(start.ages @ scenario.rates.breeding_propensity) / 2
