"""The yearly step: all runs taken together from one spring to the next."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass

import numpy as np

from goosemodel.engine.arithmetic import Exact, WholeBirds
from goosemodel.engine.flock import Flock
from goosemodel.engine.orders import Orders
from goosemodel.engine.season import Season, run_season
from goosemodel.engine.state import State
from goosemodel.runs.arrays import Array, PerRun, ratio
from goosemodel.scenario.levers import Group


@dataclass(frozen=True)
class Year:
    """What happened between two springs, in birds of both sexes, with a value for each run."""

    start: State
    orders: Orders
    season: Season
    adults_alive: Array
    young_alive: Array
    recruits: Array
    """The young that lived and found room."""
    arrivals: PerRun
    end: State


def step(flock: Flock, state: State, rates: Mapping[str, PerRun], orders: Orders) -> Year:
    """One year: the season and its levers, natural deaths, room, and then newcomers.

    In the site model ``rates`` also holds ``"drift"``, the year's change in the logarithm of
    1 + the site's level.
    """
    luck, traits, level = deepcopy(state.luck), state.traits, state.level
    rates = traits.applied_to(rates) if traits else rates
    arithmetic = WholeBirds(luck) if luck else Exact()
    season = run_season(flock, arithmetic, state, rates, orders)
    adults = arithmetic.thin(season.left[Group.ADULTS], rates["adult_survival"])
    young = arithmetic.thin(season.left[Group.YOUNG], rates["juvenile_survival"])
    if traits:
        level = np.maximum((level + 1) * np.exp(traits.swing * rates["drift"]) - 1, 0)
        if flock.has_room:
            level = np.maximum(level, adults + young)
        else:
            excess = ratio(np.maximum(adults + young - level, 0), adults + young)
            staying = 1 - traits.crowding * excess
            adults, young = arithmetic.thin(adults, staying), arithmetic.thin(young, staying)
    refill = traits.refill if traits else flock.refill
    recruits, arrivals = _settle(flock, arithmetic, level, refill, adults, young)

    birds = arithmetic.aged(state.birds, state.flock, adults)
    birds[0] = recruits
    size = adults + recruits
    if flock.arrival_ages is not None:
        arithmetic.join(birds, np.asarray(arrivals), flock.arrival_ages)
        size += arrivals
    end = State(state.year + 1, birds, size, level, luck=luck, traits=traits)
    return Year(state, orders, season, adults, young, recruits, arrivals, end)


def _settle(
    flock: Flock, arithmetic: Exact, level: PerRun, refill: PerRun, adults: Array, young: Array
) -> tuple[Array, PerRun]:
    """The young that stay and the geese that move in, each cut to the room that is left."""
    room = None
    if flock.capacity is not None:
        room = np.maximum(arithmetic.room(flock.capacity) - adults, 0)
        young = np.minimum(young, room)
    if flock.arrival_ages is None:
        return young, 0

    immigrants = arithmetic.whole(flock.immigrants, adults)
    empty_places = arithmetic.whole(np.maximum(level - adults - (young + immigrants), 0), adults)
    arrivals = immigrants + arithmetic.thin(empty_places, refill)
    return young, arrivals if room is None else np.minimum(arrivals, room - young)
