"""The yearly step: all runs taken together from one spring to the next."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from goosemodel.engine import season as seasons
from goosemodel.engine.arithmetic import Exact, arithmetic_for
from goosemodel.engine.flock import Flock
from goosemodel.engine.linked import movement
from goosemodel.engine.linked.movement import Links, divided
from goosemodel.engine.orders import Order, Orders
from goosemodel.engine.season import Season, total_season
from goosemodel.engine.state import RegionState, State
from goosemodel.runs.arrays import Array, PerRun, ratio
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
    run_levers(sites, links, arithmetic_for(start.luck).during(f"year {start.year}"))
    birds = [site.survivors() for site in sites]
    if links.shares.any():
        everywhere = np.stack(birds, axis=1)
        after = movement.moved(links, everywhere)
        if start.luck:
            movement.make_whole(links, everywhere, after, [x.during("moves") for x in sites])
        birds = list(after.swapaxes(0, 1))
    years = tuple(map(YearInProgress.end, sites, birds))
    return RegionYear(start, years, RegionState(tuple(x.end for x in years), start.luck))


def run_levers(sites: Sequence["YearInProgress"], links: Links, arithmetic: Exact) -> None:
    """Nest, hatch, moult and hunt. Each lever takes from what the levers before it left.

    ``arithmetic`` divides the numbers that are given for all the sites together.
    """
    flocks, so_far = [site.flock for site in sites], [site.season for site in sites]
    for stage in Stage:
        if stage is Stage.MOULT:
            for site in sites:
                site.hatch()
        for lever in TAKING.values():
            if lever.stage is stage:
                asked = [site.orders[lever.name] for site in sites]
                shared = divided(lever, asked, flocks, so_far, links, arithmetic.during(lever.name))
                for site, order in zip(sites, shared, strict=True):
                    site.apply(lever, order)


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
        self.season = seasons.begin(flock, self.during("nesting"), state, self.rates)

    def during(self, event: str) -> Exact:
        """The site's arithmetic for one part of this year."""
        return arithmetic_for(self._start.luck).during(f"year {self._start.year}, {event}")

    def apply(self, lever: TakingLever, order: Order) -> None:
        """Let a lever take what it is ordered to, which may be this site's part of a total."""
        self.orders = self.orders | {lever.name: order}
        seasons.apply(self.season, lever, self.flock, self.during(lever.name), self.orders)

    def hatch(self) -> None:
        """Raise the goslings of the nests that are left."""
        seasons.hatch(self.season, self.during("hatching"), self._start, self.rates)

    def survivors(self) -> Array:
        """The birds that outlive the levers and natural deaths, by next spring's ages.

        Every age of adult is lost alike. Their ages stay fractions until the year ends.
        """
        left, thin = self.season.left, self.during("deaths").thin
        self._adults = thin(left[Group.ADULTS], self.rates["adult_survival"])
        self._young = thin(left[Group.YOUNG], self.rates["juvenile_survival"])
        if "moving_in" in self.rates:
            self._adults = thin(self._adults, self.rates["adults_staying"])
            self._young = thin(self._young, self.rates["young_staying"])
        birds, surviving = self._start.birds, ratio(self._adults, self._start.flock)
        older = np.empty_like(birds)
        older[0] = self._young
        np.multiply(birds[:-1], surviving, out=older[1:])
        older[-1] += birds[-1] * surviving
        return older

    def end(self, birds: Array) -> Year:
        """Thin out a crowd and let newcomers in, given the ``survivors`` after any moves."""
        state, arithmetic = self._start, self.during("settling")
        young, adults = birds[0].copy(), birds[1:].sum(axis=0)
        if state.luck:
            adults = np.rint(adults)
        level, staying = self._level_and_staying(young + adults)
        if staying is not None:
            young, stayed = arithmetic.thin(young, staying), arithmetic.thin(adults, staying)
            birds[1:] *= ratio(stayed, adults)
            adults = stayed
        recruits, arrivals = self._settle(arithmetic, level, adults, young)
        birds[0], size = recruits, adults + recruits
        if self.flock.arrival_ages is not None:
            for age_class, share in zip(birds, self.flock.arrival_ages, strict=True):
                age_class += share * arrivals
            size += arrivals
        birds = self.during("ages").whole_parts(birds)
        end = State(state.year + 1, birds, size, level, luck=state.luck, traits=state.traits)
        alive = self._adults, self._young
        return Year(state, self.orders, self.season, *alive, recruits, arrivals, end)

    def _level_and_staying(self, geese: Array) -> tuple[PerRun, Array | None]:
        """The site's new level, and the share of the geese that stay if a crowd thins out."""
        level, traits = self._start.level, self._start.traits
        if traits is None:
            return level, None
        level = np.maximum((level + 1) * np.exp(traits.swing * self.rates["drift"]) - 1, 0)
        if self.flock.has_room:
            return np.maximum(level, geese), None
        crowd = np.maximum(geese - level * self._habitat_left, 0)
        return level, 1 - traits.crowding * ratio(crowd, geese)

    def _settle(
        self, arithmetic: Exact, level: PerRun, adults: Array, young: Array
    ) -> tuple[Array, PerRun]:
        """The young that stay and the geese that move in, each cut to the room that is left."""
        flock, traits = self.flock, self._start.traits
        level, room = level * self._habitat_left, None
        if flock.capacity is not None:
            room = np.maximum(arithmetic.room(flock.capacity * self._habitat_left) - adults, 0)
            young = np.minimum(young, room)
        if flock.arrival_ages is None:
            return young, 0

        immigrants = arithmetic.whole(flock.immigrants + self.rates.get("moving_in", 0), adults)
        empty = np.maximum(level - adults - (young + immigrants), 0)
        empty = np.asarray(arithmetic.whole(empty, adults))
        arrivals = immigrants + arithmetic.thin(empty, traits.refill if traits else flock.refill)
        return young, arrivals if room is None else np.minimum(arrivals, room - young)
