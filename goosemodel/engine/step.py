"""The yearly step: all runs taken together from one spring to the next."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain

import numpy as np

from goosemodel.engine import season as seasons
from goosemodel.engine.arithmetic import Exact, WholeBirds
from goosemodel.engine.flock import Flock
from goosemodel.engine.linked import movement
from goosemodel.engine.linked.movement import Links
from goosemodel.engine.linked.pooling import divided
from goosemodel.engine.orders import Order, Orders
from goosemodel.engine.season import Season, total_season
from goosemodel.engine.state import RegionState, State
from goosemodel.runs.arrays import Array, PerRun, ratio
from goosemodel.runs.threads import in_threads
from goosemodel.scenario.lever_kinds import Group, Stage, TakingLever
from goosemodel.scenario.levers import TAKING


@dataclass(frozen=True)
class Year:
    """What happened at one site between two springs, in birds of both sexes, for each run."""

    start: State
    orders: Orders
    season: Season
    adults_alive: Array
    young_alive: Array
    recruits: Array
    """The young that lived and found room."""
    arrivals: PerRun
    """Newcomers from outside, which leaves out any geese from linked sites."""
    end: State


@dataclass(frozen=True)
class RegionYear:
    """The same year at all the sites."""

    start: RegionState
    sites: tuple[Year, ...]
    end: RegionState

    @cached_property
    def season(self) -> Season:
        """The sites' seasons added up."""
        return total_season([site.season for site in self.sites])

    def is_past(self, lever: str) -> bool:
        """Whether a lever's work in this year is history at every site."""
        return all(site.orders[lever].past for site in self.sites)


def step(sites: Sequence["YearInProgress"], start: RegionState, links: Links) -> RegionYear:
    """Finish a year: the levers, natural deaths, moves between sites, room, and then newcomers."""
    luck = deepcopy(start.luck)
    at_each = partial(in_threads, apart=bool(sites[1:] and luck))
    run_levers(sites, links, luck)
    birds = at_each(YearInProgress.survivors, sites)
    if links.shares.any() and luck:
        streams = [site.luck for site in sites]
        sent = at_each(partial(movement.leavers, links), range(len(sites)), birds, streams)
        at_each(movement.arrive, birds, map(chain.from_iterable, zip(*sent, strict=True)))
    elif links.shares.any():
        birds = list(movement.moved(links, np.stack(birds, axis=1)).swapaxes(0, 1))
    years = at_each(YearInProgress.end, sites, birds)
    return RegionYear(start, tuple(years), RegionState(tuple(x.end for x in years), luck))


def run_levers(
    sites: Sequence["YearInProgress"], links: Links, luck: np.random.Generator | None = None
) -> None:
    """Nest, hatch, moult and hunt. Each lever takes from what the levers before it left."""
    at_each = partial(in_threads, apart=bool(sites[1:] and luck))
    flocks, so_far = [site.flock for site in sites], [site.season for site in sites]
    for stage in Stage:
        if stage is Stage.MOULT:
            at_each(YearInProgress.hatch, sites)
        for lever in TAKING.values():
            if lever.stage is stage:
                asked = [site.orders[lever.name] for site in sites]
                shared = divided(lever, asked, flocks, so_far, links, luck)
                at_each(YearInProgress.apply, sites, [lever] * len(sites), shared)


class YearInProgress:
    """One site's year in its stages, between which the sites share work and exchange birds.

    In the site model ``rates`` also holds ``"drift"``, the year's change in the logarithm of
    1 + the site's level. A linked site that is followed alone has ``"adults_staying"``,
    ``"young_staying"`` and the number ``"moving_in"`` there.
    """

    def __init__(
        self, flock: Flock, state: State, rates: Mapping[str, PerRun], orders: Orders
    ) -> None:
        self.flock, self._start, self.orders = flock, state, orders
        self.rates = state.traits.applied_to(rates) if state.traits else rates
        self._habitat_left = 1 - orders["habitat"].share
        self.luck = deepcopy(state.luck)
        self.arithmetic = WholeBirds(self.luck) if self.luck else Exact()
        self.season = seasons.begin(flock, self.arithmetic, state, self.rates)

    def apply(self, lever: TakingLever, order: Order) -> None:
        """Let a lever take what it is ordered to, which may be this site's part of a total."""
        self.orders = self.orders | {lever.name: order}
        seasons.apply(self.season, lever, self.flock, self.arithmetic, self.orders)

    def hatch(self) -> None:
        """Raise the goslings of the nests that are left."""
        seasons.hatch(self.season, self.arithmetic, self._start, self.rates)

    def survivors(self) -> Array:
        """The birds that outlive the levers and natural deaths, by next spring's ages."""
        left, thin = self.season.left, self.arithmetic.thin
        self._adults = thin(left[Group.ADULTS], self.rates["adult_survival"])
        self._young = thin(left[Group.YOUNG], self.rates["juvenile_survival"])
        if "moving_in" in self.rates:
            self._adults = thin(self._adults, self.rates["adults_staying"])
            self._young = thin(self._young, self.rates["young_staying"])
        birds = self.arithmetic.aged(self._start.birds, self._start.flock, self._adults)
        birds[0] = self._young
        return birds

    def end(self, birds: Array) -> Year:
        """Thin out a crowd and let newcomers in, given the ``survivors`` after any moves."""
        state, arithmetic = self._start, self.arithmetic
        level, staying = self._level_and_staying(birds)
        if staying is not None:
            birds = arithmetic.thin(birds, staying)
        adults = birds[1:].sum(axis=0)
        recruits, arrivals = self._settle(level, adults, birds[0].copy())
        birds[0] = recruits
        size = adults + recruits
        if self.flock.arrival_ages is not None:
            arithmetic.join(birds, np.asarray(arrivals), self.flock.arrival_ages)
            size += arrivals
        end = State(state.year + 1, birds, size, level, luck=self.luck, traits=state.traits)
        alive = self._adults, self._young
        return Year(state, self.orders, self.season, *alive, recruits, arrivals, end)

    def _level_and_staying(self, birds: Array) -> tuple[PerRun, Array | None]:
        """The site's new level, and the share of the geese that stay if a crowd thins out."""
        level, traits = self._start.level, self._start.traits
        if traits is None:
            return level, None
        geese = birds.sum(axis=0)
        level = np.maximum((level + 1) * np.exp(traits.swing * self.rates["drift"]) - 1, 0)
        if self.flock.has_room:
            return np.maximum(level, geese), None
        crowd = np.maximum(geese - level * self._habitat_left, 0)
        return level, 1 - traits.crowding * ratio(crowd, geese)

    def _settle(self, level: PerRun, adults: Array, young: Array) -> tuple[Array, PerRun]:
        """The young that stay and the geese that move in, each cut to the room that is left."""
        flock, arithmetic, traits = self.flock, self.arithmetic, self._start.traits
        level, room = level * self._habitat_left, None
        if flock.capacity is not None:
            room = np.maximum(arithmetic.room(flock.capacity * self._habitat_left) - adults, 0)
            young = np.minimum(young, room)
        if flock.arrival_ages is None:
            return young, 0

        immigrants = arithmetic.whole(flock.immigrants + self.rates.get("moving_in", 0), adults)
        empty = arithmetic.whole(np.maximum(level - adults - (young + immigrants), 0), adults)
        arrivals = immigrants + arithmetic.thin(empty, traits.refill if traits else flock.refill)
        return young, arrivals if room is None else np.minimum(arrivals, room - young)
