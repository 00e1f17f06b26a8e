"""The flock that the runs start from, and the levers as shares of it at mean rates."""

from dataclasses import dataclass
from functools import lru_cache, reduce

import numpy as np

from goosemodel.engine.arithmetic import Exact
from goosemodel.engine.flock import Flock, Traits, at_site, on_line
from goosemodel.engine.linked.batches import SiteYear
from goosemodel.engine.linked.movement import ALONE
from goosemodel.engine.matrix import Matrix, goslings_per_nest, spared
from goosemodel.engine.orders import Orders, orders_for
from goosemodel.engine.season import share_asked
from goosemodel.engine.site import estimate_in, past_orders
from goosemodel.engine.state import State
from goosemodel.engine.step import after_levers
from goosemodel.fields import MAX_YEARS
from goosemodel.runs.arrays import Array
from goosemodel.scenario.keys import CURRENT
from goosemodel.scenario.lever_kinds import Group
from goosemodel.scenario.levers import TAKING
from goosemodel.scenario.management import Management
from goosemodel.scenario.schema import Scenario

MOST_STARTING_TREATMENT = 0.8
"""Above this the stable flock has almost no young birds, which no real flock starts out like."""


@dataclass(frozen=True)
class Start:
    """The first spring's flock, before any doubt about its count."""

    size: float
    ages: Array
    """The share of the flock in each age class."""
    treatment_capped: bool = False
    """Whether the ages are those of less nest treatment than there has been."""


def mean_rates(scenario: Scenario) -> dict[str, float]:
    """Each vital rate's average, with no harvest or cull in the survivals, at a typical site."""
    means = scenario.rates.averages()
    if estimate := estimate_in(scenario):
        return {k: float(x) for k, x in at_site(means, estimate.quantiles.medians()).items()}
    return means


def mean_values(
    scenario: Scenario, management: Management, start: Start, year: int = MAX_YEARS
) -> dict[str, float]:
    """The inputs of a matrix: the mean rates, and what each lever takes for good, as a share.

    By default the levers are at the last levels of their schedules.
    """
    rates = mean_rates(scenario)
    orders = orders_for(management, year, rates["clutch_size"])
    counted = _counts_as_shares(scenario, orders, start) if management.has_counts else {}
    shares: dict[str, float] = {}
    for name, lever in TAKING.items():
        for group, key in lever.share_keys.items():
            share = float(orders[name].share) + counted.get(key, 0)
            if lever.follows and orders[name].follows:
                share = float(on_line(scenario.juvenile_harvest_line, shares[lever.follows]))
            share *= 1 - scenario.relocation_return.after(lever, group)
            shares[key] = min(share, scenario.nest_reach) if group is Group.NESTS else share
    return rates | shares


def find_start(scenario: Scenario, management: Management) -> Start:
    """The spring flock, with the ages left by current management or, if asked for, this one."""
    return _find_start(
        scenario.model_copy(update={"plans": ()}), behind_the_ages(scenario, management)
    )


def behind_the_ages(scenario: Scenario, management: Management) -> Management:
    """The work that shaped the starting ages: what was done lately, or if asked for the plan's."""
    if scenario.start_ages != CURRENT:
        return management
    return reduce(Management.changed_by, scenario.recent_work(), scenario.so_far)


def forget() -> None:
    """Empty the cache of starting flocks, which holds recent scenarios."""
    _find_start.cache_clear()


def settled_ages(scenario: Scenario, values: dict[str, float]) -> Array:
    """The stable age shares of the matrix with these inputs."""
    return Matrix.of(_without_even_shares(values), scenario.rates.breeding_propensity).stable_ages()


def ages_by_run(scenario: Scenario, past: Management, start: Start, traits: Traits) -> Array:
    """The starting ages as ``[age, run]``: a run whose geese raise more young has more of them."""
    if not isinstance(scenario.start_ages, str):
        return start.ages
    values = mean_values(scenario, past, start)
    values["nest_treatment"] = min(values["nest_treatment"], MOST_STARTING_TREATMENT)
    values["adult_survival"] = scenario.rates.natural()["adult_survival"].mean
    own = traits.applied_to(_without_even_shares(values))
    return Matrix.of(own, scenario.rates.breeding_propensity).stable_ages()


def _without_even_shares(values: dict[str, float]) -> dict[str, float]:
    """One share of every age leaves the ages alone. Leaving it out also covers 100%."""
    for lever in TAKING.values():
        keys = lever.share_keys.values()
        if len(keys) > 1 and len({values[key] for key in keys}) == 1:
            values = values | dict.fromkeys(keys, 0)
    return values


def goslings_per_adult(scenario: Scenario, start: Start) -> float:
    """The young for each spring bird, in an average summer under current management."""
    values = mean_values(scenario, scenario.today, start)
    untreated = _nests(scenario, Start(1, start.ages)) * goslings_per_nest(values)
    return float(untreated * spared(values, Group.NESTS))


def first_goslings(scenario: Scenario, management: Management, start: Start) -> float | None:
    """The counted goslings, if any, adjusted for nests that a plan treats and today does not."""
    if scenario.goslings is None:
        return None
    if (past := past_orders(scenario)) and "nest_treatment" in past[0]:
        return scenario.goslings
    now = mean_values(scenario, scenario.today, start)
    left_now = spared(now, Group.NESTS)
    left = spared(mean_values(scenario, management, start, year=0), Group.NESTS)
    if left < left_now:
        return float(scenario.goslings * left / left_now)
    more_nests = (left - left_now) * _nests(scenario, start)
    return float(scenario.goslings + more_nests * goslings_per_nest(now))


def _counts_as_shares(scenario: Scenario, orders: Orders, start: Start) -> dict[str, float]:
    """The share of each group that the levers' numbers come to, in one average season."""
    breeding, size = scenario.rates.breeding_propensity, np.array([float(start.size)])
    flock = Flock(
        breeding, scenario.nest_reach, scenario.juvenile_harvest_line, scenario.relocation_return
    )
    state = State(0, np.outer(start.ages, size), size, level=0)
    year = SiteYear(flock, state, mean_rates(scenario), orders)
    season = after_levers([year], ALONE, Exact())[0].season
    shares = {}
    for name, lever in TAKING.items():
        of_all = share_asked(orders[name].count, season.of_lever(name).available)
        for group, key in lever.share_keys.items():
            available = season.removals[name][group].available
            shares[key] = np.asarray(
                of_all + share_asked(orders[name].count_of(group), available)
            ).item()
    return shares


@lru_cache(maxsize=128)
def _find_start(scenario: Scenario, past: Management) -> Start:
    """Iterate, as a count's share depends on the flock, and its ages and size on that share."""
    own = None if isinstance(scenario.start_ages, str) else np.array(scenario.start_ages)
    counted, is_total = scenario.population, scenario.count_type == "summer_total"
    if estimate := estimate_in(scenario):
        counted, is_total = estimate.quantiles.medians()["flock"], False
    start = Start(counted, np.full(6, 1 / 6) if own is None else own / own.sum())
    circular = past.has_counts or (is_total and scenario.today.has_counts)
    stride, last_change = 1.0, np.inf

    for _ in range(200):
        ages, capped = start.ages, False
        if own is None:
            values = mean_values(scenario, past, start)
            capped = values["nest_treatment"] > MOST_STARTING_TREATMENT
            values["nest_treatment"] = min(values["nest_treatment"], MOST_STARTING_TREATMENT)
            ages = settled_ages(scenario, values)
        size = counted
        if is_total:
            size /= 1 + goslings_per_adult(scenario, Start(start.size, ages))
        change = max(np.abs(ages - start.ages).max(), abs(size - start.size) / max(size, 1))
        if not circular or change < 1e-7:
            break
        # Whole steps are quickest, until they start to swing from side to side.
        if change >= 0.7 * last_change:
            stride = 0.5
        last_change = change
        start = Start(
            start.size + stride * (size - start.size), start.ages + stride * (ages - start.ages)
        )
    ages.flags.writeable = False
    return Start(size, ages, capped)


def _nests(scenario: Scenario, start: Start) -> float:
    breeding = float(start.ages @ scenario.rates.breeding_propensity)
    return start.size * breeding / 2 * mean_rates(scenario).get("nesting", 1)
