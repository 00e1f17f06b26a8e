"""The flock in each spring of a forecast, in all and at each linked site."""

from dataclasses import dataclass

import numpy as np

from goosemodel.engine.model import Model
from goosemodel.engine.objective import Goal, ObjectiveOutlook, Tally
from goosemodel.engine.projection import Projection, SiteProjection
from goosemodel.engine.season import Season
from goosemodel.engine.step import RegionYear
from goosemodel.runs.arrays import Array, added
from goosemodel.runs.summaries import Spread, share_of_runs, spread
from goosemodel.scenario.levers import ACTIONS


@dataclass(frozen=True)
class Spring(Spread):
    """The spring flock, ``year`` years from the start."""

    year: int
    calendar_year: int | None
    chance: float | None
    """The share of runs at or past the objective, where there is one."""
    chance_empty: float
    """The share of runs with no geese."""
    summer: Spread
    """The same year's flock with its goslings, before any round-up."""
    count: Spread
    """What a count would find that spring: the flock, with counting error in the site model."""


@dataclass(frozen=True)
class SiteOutlook:
    """One linked site's part of a forecast."""

    name: str
    years: tuple[Spring, ...]
    objective: ObjectiveOutlook | None
    """The site's own, if it has one."""
    work: tuple[dict[str, float], ...]
    """For each year of the plan, the mean nests or birds of each action, by its key."""
    sends: dict[str, float]
    """The mean geese a year that leave for each other site, by its name."""


class Springs:
    """Summarises one flock's springs, or a total's, and follows its goal."""

    def __init__(self, goal: Goal | None, start_year: int | None) -> None:
        self.years: list[Spring] = []
        self._tally, self._first = Tally(goal) if goal else None, start_year

    def add(self, season: Season, counts: Array) -> None:
        """Enter the spring that the next season starts with, and what a count would find."""
        number, flock = len(self.years), season.spring
        geese = spread(flock)
        spring = Spring(
            **vars(geese),
            year=number,
            calendar_year=self._first and self._first + number,
            chance=self._tally.add(flock) if self._tally else None,
            chance_empty=share_of_runs(flock == 0),
            summer=spread(season.summer),
            count=geese if counts is flock else spread(counts),
        )
        self.years.append(spring)

    def objective(self) -> ObjectiveOutlook | None:
        """The goal's chances and times over the springs so far, if there is a goal."""
        return self._tally.outlook() if self._tally else None


class YearlySummaries:
    """Summarises each year that it is shown: the total, and each site that the scenario lists."""

    def __init__(self, model: Model, projection: Projection) -> None:
        first, listed = model.scenario.start_year, model.sites[: len(model.scenario.sites)]
        self.total = Springs(model.goal, first)
        self._projection = projection
        self._sites = {site.scenario.name: Springs(site.goal, first) for site in listed}
        self._work: list[list[dict[str, float]]] = []
        self._alive: list[Array] = []

    def add(self, year: RegionYear) -> None:
        """Enter the spring that a year starts with."""
        counts = list(map(SiteProjection.counted, self._projection.sites, year.sites))
        self.total.add(year.season, added(counts))
        if not self._sites:
            return
        seasons = [site.season for site in year.sites]
        for springs, season, own in zip(self._sites.values(), seasons, counts, strict=True):
            springs.add(season, own)
        self._work.append(
            [{key: float(x.of_action(key).taken.mean()) for key in ACTIONS} for x in seasons]
        )
        alive = [(x.young_alive.mean(), x.adults_alive.mean()) for x in year.sites]
        self._alive.append(np.array(alive).T)

    def sites(self) -> tuple[SiteOutlook, ...]:
        """Each listed site's outlook. The last year shown is run for its summer alone."""
        if not self._sites:
            return ()
        shares = self._projection.links.shares
        flows = np.einsum("af,aft->ft", np.mean(self._alive[:-1], axis=0), shares)
        return tuple(
            SiteOutlook(
                name,
                tuple(springs.years),
                springs.objective(),
                tuple(work[at] for work in self._work[:-1]),
                {other: float(x) for other, x in zip(self._sites, flows[at], strict=True) if x},
            )
            for at, (name, springs) in enumerate(self._sites.items())
        )
