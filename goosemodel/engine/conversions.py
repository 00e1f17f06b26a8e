"""Turn a lever's level from one unit into another, for a flock in an average year."""

from dataclasses import dataclass, replace

import numpy as np

from goosemodel.engine.model import Model, build_model
from goosemodel.engine.orders import order_for
from goosemodel.engine.projection import Projection
from goosemodel.engine.season import Removal, Season, total_season
from goosemodel.fields import MAX_BIRDS
from goosemodel.scenario.levels import Count, Eggs, Level, RoundUp, Share
from goosemodel.scenario.levers import LEVERS
from goosemodel.scenario.linked.flocks import allows, everywhere
from goosemodel.scenario.management import Changes, Management, Plan
from goosemodel.scenario.schema import Scenario


@dataclass(frozen=True)
class Equivalent:
    """One level in every unit."""

    available: float
    """The nests or birds there are."""
    count: float
    """How many the level asks for, which may be more."""
    share: float
    clutch_size: float
    adults: float
    """How many of ``count`` are adults, for a round-up."""

    def as_level(self, kind: type[Level]) -> Level:
        """This level in that unit, rounded as a person would give it."""
        if kind is Share:
            return Share(rate=round(self.share, 3))
        if kind is Eggs:
            return Eggs(eggs=_rounded(self.count * self.clutch_size))
        if kind is RoundUp:
            return RoundUp(
                adults=_rounded(self.adults), goslings=_rounded(self.count - self.adults)
            )
        return Count(count=_rounded(self.count))


def first_season(model: Model, management: Management, *, at_objective: bool = False) -> Season:
    """One average season under ``management``, from the starting flock or from the objective.

    Each lever has only the nests or birds of the sites that it applies to.
    """
    scenario = everywhere(model.scenario, whole_birds=False, population_range=None)
    levers = {name: x for name, x in management.named().items() if x != scenario.so_far.of(name)}
    for name, lever in LEVERS.items():
        if lever.follows and not management.of(name):
            levers[lever.follows] = management.of(lever.follows)
        elif lever.follows in levers:
            levers[name] = management.of(name)
    plain = build_model(scenario, Plan(name=model.plan.name).with_levers(levers))
    if at_objective and model.goal:
        plain = _resized(plain, model.goal.target)
    year = next(Projection.of(plain, average=True).years(1))
    for name, removals in year.season.removals.items() if scenario.sites else ():
        reached = [
            own.season
            for site, own in zip(scenario.sites, year.sites, strict=True)
            if allows(site, name) and not model.plan.by_site().get(site.name, Changes()).of(name)
        ]
        nothing = dict.fromkeys(removals, Removal(np.zeros(1), np.zeros(1)))
        year.season.removals[name] = total_season(reached).removals[name] if reached else nothing
    return year.season


def _resized(model: Model, size: float) -> Model:
    """The model from a flock of that size, divided among the sites as today's is."""
    sites = []
    for site in model.sites:
        share = site.start.size / model.start.size if model.start.size else 1 / len(model.sites)
        start = replace(site.start, size=size * share)
        sites.append(replace(site, start=start, first_goslings=None))
    return replace(model, sites=tuple(sites))


def season_of_plan(scenario: Scenario, plan: Plan, year: int) -> Season:
    """A plan's season in that year, counting from 0, if every year until then is average."""
    plain = everywhere(scenario, whole_birds=False, population_range=None)
    projection = Projection.of(build_model(plain, plan), average=True)
    return projection.year(year).season


def equivalent(name: str, level: Level, season: Season, clutch_size: float) -> Equivalent:
    """A level of the lever ``name`` in every unit, in a season from ``first_season``."""
    available, order = season.of_lever(name).available.item(), order_for(level, clutch_size)
    count = float(order.share * available + order.count + order.adults + order.goslings)
    share = level.rate if isinstance(level, Share) else count / (max(available, count) or 1)
    grown = season.spring.item() / (season.summer.item() or 1)
    adults = level.adults if isinstance(level, RoundUp) else count * grown
    return Equivalent(available, count, share, clutch_size, adults)


def _rounded(count: float) -> int:
    return min(max(round(count), 0), MAX_BIRDS)
