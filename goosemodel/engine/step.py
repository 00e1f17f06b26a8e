"""The yearly step: all runs taken together from one spring to the next."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from goosemodel.engine import season as seasons
from goosemodel.engine.arithmetic import Exact, WholeBirds, arithmetic_for
from goosemodel.engine.linked import movement
from goosemodel.engine.linked.batches import SiteYear, apart, batches, together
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
    end: State
    season: Season
    adults_alive: Array
    young_alive: Array
    recruits: Array
    """The young that lived and found room."""
    arrivals: PerRun
    """Newcomers from outside, which leaves out any geese from linked sites."""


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


def step(sites: Sequence[SiteYear], start: RegionState, links: Links) -> RegionYear:
    """Run a year: the levers, natural deaths, moves between sites, room, and then newcomers."""
    begun = after_levers(sites, links, arithmetic_for(start.luck).during(f"year {start.year}"))
    birds = [batch.survivors() for batch in begun]
    if links.shares.any():
        each = (apart(own, len(batch.sites)) for own, batch in zip(birds, begun, strict=True))
        everywhere = np.stack(list(chain(*each)), axis=1)
        after = movement.moved(links, everywhere)
        if start.luck:
            names = tuple(str(site.start.luck) for site in sites)
            moves = WholeBirds(names, f"year {start.year}, moves")
            movement.make_whole(links, everywhere, after, moves)
        at_each = iter(after.swapaxes(0, 1))
        birds = [together([next(at_each) for _ in batch.sites]) for batch in begun]
    years = tuple(chain(*map(YearInProgress.end, begun, birds)))
    return RegionYear(start, years, RegionState(tuple(x.end for x in years), start.luck))


def after_levers(
    sites: Sequence[SiteYear], links: Links, arithmetic: Exact
) -> list["YearInProgress"]:
    """Nest, hatch, moult and hunt. Each lever takes from what the levers before it left.

    ``arithmetic`` divides the numbers that are given for all the sites together.
    """
    begun, flocks = list(map(YearInProgress, batches(sites))), [site.flock for site in sites]

    def left() -> list[dict[Group, Array]]:
        return [own for batch in begun for own in apart(batch.season.left, len(batch.sites))]

    for stage in Stage:
        if stage is Stage.MOULT:
            for batch in begun:
                batch.hatch()
        for lever in (lever for lever in TAKING.values() if lever.stage is stage):
            asked = [site.orders[lever.name] for site in sites]
            shared = iter(
                divided(lever, asked, flocks, left(), links, arithmetic.during(lever.name))
            )
            for batch in begun:
                batch.apply(lever, [next(shared) for _ in batch.sites])
    return begun


def _during(start: State, event: str) -> Exact:
    """The arithmetic for one part of the year that follows a spring."""
    return arithmetic_for(start.luck).during(f"year {start.year}, {event}")


class YearInProgress:
    """The year of a batch of sites in its stages, between which sites share work and birds."""

    def __init__(self, sites: Sequence[SiteYear]) -> None:
        self.sites, self._own_orders = sites, [dict(site.orders) for site in sites]
        self.flock, state = together([x.flock for x in sites]), together([x.start for x in sites])
        rates = together([site.rates for site in sites])
        self.rates = state.traits.applied_to(rates) if state.traits else rates
        self._habitat_left = 1 - together([site.orders["habitat"].share for site in sites])
        self._start, self._orders = state, Orders()
        self.season = seasons.begin(self.flock, _during(state, "nesting"), state, self.rates)

    def apply(self, lever: TakingLever, orders: Sequence[Order]) -> None:
        """Let a lever take what each site is ordered to, which may be its part of a total."""
        for own, order in zip(self._own_orders, orders, strict=True):
            own[lever.name] = order
        self._orders[lever.name], arithmetic = together(orders), _during(self._start, lever.name)
        seasons.apply(self.season, lever, self.flock, arithmetic, self._orders)

    def hatch(self) -> None:
        """Raise the goslings of the nests that are left."""
        seasons.hatch(self.season, _during(self._start, "hatching"), self._start, self.rates)

    def survivors(self) -> Array:
        """The birds that outlive the levers and natural deaths, by next spring's ages.

        Every age of adult is lost alike. Their ages stay fractions until the year ends.
        """
        left, thin = self.season.left, _during(self._start, "deaths").thin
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
        return np.asarray(older)

    def end(self, birds: Array) -> list[Year]:
        """Thin out a crowd and let newcomers in, given the ``survivors`` after any moves."""
        state, arithmetic = self._start, _during(self._start, "settling")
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
        birds = _during(self._start, "ages").whole_parts(birds)
        end = State(state.year + 1, birds, size, level)
        return self._by_site(end, recruits, arrivals)

    def _by_site(self, end: State, recruits: Array, arrivals: PerRun) -> list[Year]:
        """Take the batch's finished year apart into each site's own."""
        count, years = len(self.sites), []
        springs = apart({"birds": end.birds, "flock": end.flock, "level": end.level}, count)
        figures = {
            "season": self.season,
            "adults_alive": self._adults,
            "young_alive": self._young,
            "recruits": recruits,
            "arrivals": arrivals,
        }
        each = zip(self.sites, self._own_orders, springs, apart(figures, count), strict=True)
        for site, orders, spring, own in each:
            next_spring = State(end.year, **spring, luck=site.start.luck, traits=site.start.traits)
            years.append(Year(start=site.start, orders=orders, end=next_spring, **own))
        return years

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
