"""The yearly model: all runs stepped together from one spring to the next."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from goosemodel.engine.arithmetic import Exact, WholeBirds
from goosemodel.engine.draws import Weather
from goosemodel.engine.model import Model
from goosemodel.engine.orders import Orders, either, orders_for
from goosemodel.engine.season import Season, run_season
from goosemodel.engine.site import Site, draw_site
from goosemodel.runs.arrays import Array, Values, plus
from goosemodel.runs.streams import stream


class Year(NamedTuple):
    """What happened between two springs, in birds of both sexes, with a value for each run."""

    orders: Orders
    season: Season
    adults_alive: Array
    young_alive: Array
    recruits: Array
    """The young that lived and found room."""
    arrivals: Values
    next_spring: Array
    by_age: Array
    """``next_spring`` in its age classes. The following year overwrites it."""


Policy = Callable[[int, Array], Orders]
"""The orders for a year, from its number and each run's spring flock."""


def project(model: Model, weather: Weather, policy: Policy | None = None) -> Iterator[Year]:
    """Yield each year in turn, so that callers keep only what they need of it.

    ``policy`` stands in for the model's own levers.
    """
    policy = policy or _own_policy(model, weather)
    scenario = model.scenario
    how = WholeBirds(stream(weather.seed, "whole birds")) if scenario.whole_birds else Exact()
    spring = how.whole(_starting_flocks(model, weather), weather.runs * weather.copies)
    birds = how.by_age(spring, model.start.ages)
    site = draw_site(model, weather)

    for year in range(weather.years):
        rates = weather.in_year(year) if how.by_chance else weather.in_short(year)
        orders, counted = policy(year, spring), None
        if year == 0 and model.first_goslings is not None:
            # A doubtful count is off by the same factor for the goslings as for the adults.
            counted = spring / (model.start.size or 1) * model.first_goslings

        done = advance(model, how, site, birds, spring, rates, orders, counted)
        spring = done.next_spring
        yield done
        # Letting go at once has the next year reuse memory that is still in the processor's cache.
        del done


def advance(
    model: Model,
    how: Exact,
    site: Site,
    birds: Array,
    spring: Array,
    rates: Mapping[str, Values],
    orders: Orders,
    counted_goslings: Values = None,
) -> Year:
    """One year. ``birds``, which adds up to ``spring``, is aged in place."""
    nests = how.nests(birds, spring, model.breeding_propensity)
    season = run_season(model.scenario, how, spring, nests, rates, orders, counted_goslings)
    adults = how.thin(season.adult_harvest.left, rates["adult_survival"])
    young = how.thin(season.juvenile_harvest.left, rates["juvenile_survival"])
    recruits, arrivals = _settle(model, how, site, adults, young)

    how.age(birds, spring, adults)
    birds[0] = recruits
    next_spring = adults + recruits
    if model.arrival_ages is not None:
        how.join(birds, arrivals, model.arrival_ages)
        next_spring += arrivals
    return Year(orders, season, adults, young, recruits, arrivals, next_spring, birds)


def planned_orders(model: Model, weather: Weather, year: int, spring: Array) -> Orders:
    clutch_size = model.scenario.rates.clutch_size.mean
    orders = orders_for(model.levers, year, clutch_size, weather)
    if model.maintenance and model.goal:
        maintaining = orders_for(model.maintenance, year, clutch_size, weather)
        return either(model.goal.met(spring), maintaining, orders)
    return orders


def _own_policy(model: Model, weather: Weather) -> Policy:
    """Levers that never change give their orders once, which is a tenth of a small job's time."""
    levels = [level for lever in model.levers.named().values() for level in lever]
    if model.maintenance or not model.levers.constant or any(getattr(x, "sd", 0) for x in levels):
        return partial(planned_orders, model, weather)
    orders = orders_for(model.levers, 0, model.scenario.rates.clutch_size.mean, weather)
    return lambda year, spring: orders


def _starting_flocks(model: Model, weather: Weather) -> Array:
    """A range is read as the 95% interval of a normal with its own width on each side."""
    scenario = model.scenario
    if not scenario.population_range:
        return np.full(weather.runs * weather.copies, float(model.start.size))
    count, (low, high) = scenario.population, scenario.population_range
    scores = weather.at_start("count") / ndtri(0.975)
    counts = count + scores * np.where(scores < 0, count - low, high - count)
    flocks: Array = counts.clip(0) * (model.start.size / count if count else 1)
    return flocks


def _settle(
    model: Model, how: Exact, site: Site, adults: Array, young: Array
) -> tuple[Array, Values]:
    """The young that stay and the geese that move in, each cut to the room that is left."""
    runs, room = len(adults), None
    if site.capacity is not None:
        limit = np.floor(site.capacity) if how.by_chance else site.capacity
        room = np.maximum(limit - adults, 0)
        young = np.minimum(young, room)
    if model.arrival_ages is None:
        return young, 0

    arrivals = how.whole(site.immigrants, runs)
    empty_places = np.maximum(site.refill_to - adults - plus(young, arrivals), 0)
    arrivals = plus(arrivals, how.thin(how.whole(empty_places, runs), site.refill))
    return young, arrivals if room is None else np.minimum(arrivals, room - young)
