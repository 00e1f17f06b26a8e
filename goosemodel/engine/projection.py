"""The one loop over the years, which forecasts, hindcasts and searches all run."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np
from scipy.special import ndtri

from goosemodel.engine import distributions
from goosemodel.engine.arithmetic import arithmetic_for
from goosemodel.engine.draws import RateDraws, average_rates, draw_rates
from goosemodel.engine.flock import Flock, Traits
from goosemodel.engine.linked.batches import SiteYear
from goosemodel.engine.linked.movement import ALONE, Links
from goosemodel.engine.model import FlockModel, Model
from goosemodel.engine.orders import Orders, either, orders_for
from goosemodel.engine.site import draw_unknowns, estimate_in, past_orders
from goosemodel.engine.start import ages_by_run, behind_the_ages
from goosemodel.engine.state import RegionState, State
from goosemodel.engine.step import RegionYear, Year, step
from goosemodel.runs.arrays import Array, PerRun, added
from goosemodel.runs.streams import Locale
from goosemodel.scenario.levers import LEVERS, TAKING
from goosemodel.scenario.linked.flocks import shares_moving
from goosemodel.scenario.management import Management

Policy = Callable[[RegionState], Orders]
"""What one site is ordered to do, given the spring at all the sites."""


@dataclass(frozen=True)
class SiteProjection:
    """One site's flock, the good and bad years that it will meet, and its orders."""

    flock: Flock
    draws: RateDraws
    policy: Policy
    start: State
    past: tuple[Orders, ...]
    """For the first years, orders that have been carried out and overrule the policy's."""

    @classmethod
    def of(cls, model: FlockModel, draws: RateDraws) -> Self:
        """A site's flock under its own plan, in these random years."""
        policy = partial(_planned_orders, model, draws)
        if estimate := estimate_in(model.scenario):
            draws = draws.with_drift(estimate.drift)
        flock, start = _compiled_flock(model, draws), _starting_state(model, draws)
        return cls(flock, draws, policy, start, past_orders(model.scenario))

    def begin(self, state: State, region: RegionState) -> SiteYear:
        """The site's year, under the policy's orders except for what is history."""
        orders = self.policy(region)
        if state.year < len(self.past):
            orders = orders | self.past[state.year]
        return SiteYear(self.flock, state, self.draws.in_year(state.year), orders)

    def step(self, state: State) -> Year:
        """The year that follows a spring, for this site on its own."""
        region = RegionState((state,))
        return step([self.begin(state, region)], region, ALONE).sites[0]

    def counted(self, year: Year, *, in_summer: bool = False) -> Array:
        """What a count would find in each run. Only the site model has counting error."""
        geese = year.season.summer if in_summer else year.start.flock
        if traits := year.start.traits:
            return traits.counts_of(geese, self.draws.count_errors(year.start.year))
        return geese


@dataclass(frozen=True)
class Projection:
    """The runs of a region of one or more sites, ready to be taken through the years."""

    sites: tuple[SiteProjection, ...]
    links: Links
    start: RegionState

    @classmethod
    def of(cls, model: Model, *, average: bool = False) -> Self:
        """A model's sites in their scenario's random years, or in one run of ``average`` years."""
        scenario, is_linked = model.scenario, len(model.sites) > 1

        def own(site: FlockModel) -> SiteProjection:
            locale = Locale(site.scenario.name, scenario.site_correlation) if is_linked else None
            draws = average_rates(site.scenario) if average else draw_rates(site.scenario, locale)
            return SiteProjection.of(replace(site, goal=model.goal), draws)

        sites = list(map(own, model.sites))
        names = [site.scenario.name for site in model.sites]
        links = Links(shares_moving(scenario), tuple(map(names.index, sorted(names))))
        is_whole = all(site.start.luck for site in sites)
        luck = f"{scenario.seed} totals" if is_whole else None
        return cls(tuple(sites), links, RegionState(tuple(site.start for site in sites), luck))

    def step(self, state: RegionState) -> RegionYear:
        """The year that follows a spring."""
        begun = [site.begin(own, state) for site, own in zip(self.sites, state.sites, strict=True)]
        return step(begun, state, self.links)

    def years(self, until: int) -> Iterator[RegionYear]:
        """Each year in turn, from the start to the one that ends in spring number ``until``."""
        state = self.start
        while state.year < until:
            year = self.step(state)
            yield year
            state = year.end

    def spring(self, number: int) -> RegionState:
        """The spring so many years from the start."""
        state = self.start
        for year in self.years(number):
            state = year.end
        return state

    def year(self, number: int) -> RegionYear:
        """The year that follows the spring so many years from the start."""
        return self.step(self.spring(number))

    def counted(self, year: RegionYear, *, in_summer: bool = False) -> Array:
        """What counts at all the sites would add up to in each run."""
        pairs = zip(self.sites, year.sites, strict=True)
        return added(site.counted(own, in_summer=in_summer) for site, own in pairs)


def _starting_state(model: FlockModel, draws: RateDraws) -> State:
    """The first spring of each run, in whole birds if the scenario asks for them."""
    scenario, ages, traits = model.scenario, model.start.ages, None
    luck = draws.own_stream(str(draws.seed)) if scenario.has_whole_birds else None
    arithmetic = arithmetic_for(luck)
    level: PerRun = model.refill_to
    if estimate := estimate_in(scenario):
        unknowns = draw_unknowns(
            scenario, estimate, None if draws.average else draws.runs, draws.locale
        )
        sizes, level = unknowns.pop("flock"), unknowns.pop("level")
        if draws.average:
            sizes = np.full(1, float(model.start.size))
        traits = Traits(**unknowns, averages=scenario.rates.averages())
        ages = ages_by_run(
            scenario, behind_the_ages(scenario, model.management), model.start, traits
        )
    else:
        sizes = _starting_sizes(model, draws)
    flock = np.asarray(arithmetic.whole(sizes, sizes))
    goslings = None
    if model.first_goslings is not None:
        # A doubtful count is off by the same factor for the goslings as for the adults.
        goslings = flock / (model.start.size or 1) * model.first_goslings
    birds = arithmetic.whole_parts(ages.reshape(len(ages), -1) * flock)
    return State(0, birds, flock, level, goslings, luck, traits)


def _starting_sizes(model: FlockModel, draws: RateDraws) -> Array:
    """A count's range is read as the 95% interval of a normal with its own width on each side."""
    scenario = model.scenario
    if not scenario.population_range:
        return np.full(draws.runs, float(model.start.size))
    count, (low, high) = scenario.population, scenario.population_range
    scores = draws.at_start("count") / ndtri(0.975)
    counts: Array = count + scores * np.where(scores < 0, count - low, high - count)
    return np.maximum(counts, 0.0) * (model.start.size / count if count else 1)


def _compiled_flock(model: FlockModel, draws: RateDraws) -> Flock:
    scenario = model.scenario

    def drawn(name: str, distribution: Callable[[Array, float, float], Array]) -> PerRun:
        mean: float = getattr(scenario, name)
        doubt: float = getattr(scenario, f"{name}_se")
        if draws.average or not mean or not doubt:
            return mean
        return distribution(draws.doubt(name, scenario.doubt_link), mean, doubt)

    return Flock(
        model.breeding_propensity,
        scenario.nest_reach,
        scenario.juvenile_harvest_line,
        scenario.relocation_return,
        None if model.arrival_ages is None else model.arrival_ages[:, np.newaxis],
        immigrants=drawn("immigrants", distributions.lognormal),
        refill=drawn("refill", distributions.beta),
        capacity=drawn("capacity", distributions.lognormal),
        has_room=scenario.site_model is not None and scenario.site_model.room == "yes",
    )


def _planned_orders(model: FlockModel, draws: RateDraws, state: RegionState) -> Orders:
    """The plan's orders, or its maintenance orders in runs that start the year at the objective."""
    clutch_size = model.scenario.rates.clutch_size.mean

    def asked(management: Management, pooled: frozenset[str]) -> Orders:
        orders = orders_for(management, state.year, clutch_size, draws)
        orders |= {name: replace(orders[name], pooled=1) for name in pooled & TAKING.keys()}
        for name in (name for name, x in LEVERS.items() if x.lasts and orders[name].share):
            is_standing = orders[name].share <= _share_before(model, name, state.year)
            orders[name] = replace(orders[name], standing=bool(is_standing))
        return orders

    orders = asked(model.management, model.pooled)
    if model.maintenance and model.goal:
        at_objective = model.goal.met(state.flock)
        return either(at_objective, asked(model.maintenance, model.pooled_at_objective), orders)
    return orders


def _share_before(model: FlockModel, lever: str, year: int) -> PerRun:
    """The share that a lever which lasts has reached, as that year begins."""
    if year > model.scenario.years_past(lever):
        return orders_for(model.management, year - 1, 0)[lever].share
    return orders_for(model.scenario.so_far, max(year - 1, 0), 0)[lever].share
