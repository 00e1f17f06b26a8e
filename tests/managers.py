"""Simulated managers, who run the yearly cycle on a true flock that they never see."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, lru_cache

import numpy as np

from goosemodel import Scenario, adopt, solve
from goosemodel.engine.linked.movement import ALONE
from goosemodel.engine.model import Model, build_model
from goosemodel.engine.orders import Order
from goosemodel.engine.projection import Projection
from goosemodel.engine.state import RegionState
from goosemodel.monitoring.program.review import review_so_far
from goosemodel.monitoring.program.revision import NextSeason, next_seasons_work, with_revision
from goosemodel.monitoring.program.seasons import with_season
from goosemodel.monitoring.update import ready
from goosemodel.planning.costs import costs_by_site
from tests.sites import site

FIRST_YEAR, YEARS, COUNT, OBJECTIVE = 2027, 6, 300, 150
FLOCKS = 1000
"""How many true flocks each world has. A program's number picks one."""
_TRUTHS_SEED = 2027
"""Not the manager's, whose forecasts would then know the weather."""
_FILTER_RUNS = 5000


@dataclass(frozen=True)
class World:
    """How every true flock differs from a draw of the manager's own site model."""

    goslings: float = 1
    deaths: float = 1
    """Factors on the goslings from a nest, and on the natural deaths of adults."""
    refill: float = 0
    """Added to the share of empty places that neighbours take each year."""


RIGHT = World()
THRIVING = World(goslings=1.5, deaths=1 / 1.5)
REFILLED = World(refill=0.25)
EASIER = World(goslings=1 / 1.5, deaths=1.5)


@dataclass(frozen=True)
class Program:
    """What came of one simulated program. Totals are over its years, and are not discounted."""

    flocks: tuple[float, ...]
    """The true flock in each spring, from the first to the deadline."""
    rows: tuple[dict[str, int], ...]
    """What the manager recorded in each year."""
    advice: tuple[NextSeason, ...] = ()
    """What the manager was told each autumn. One who keeps a fixed plan does not ask."""
    revisions: int = 0
    """How many the manager adopted."""

    @property
    def met(self) -> bool:
        """Whether the true flock was at or below the objective at the deadline."""
        return self.flocks[-1] <= OBJECTIVE

    def total(self, cell: str) -> int:
        """The sum of one column of the rows, such as ``"removed"`` or ``"spent"``."""
        return sum(row[cell] for row in self.rows)


@cache
def adopted() -> Scenario:
    """A town counted once, which treats 70% of nests and culls for an 80% chance of its goal."""
    town = site(
        COUNT,
        answers={"counted": "fully", "nearby": 0.15},
        objective=OBJECTIVE,
        wanted_chance=0.8,
        start_year=FIRST_YEAR,
        years=YEARS,
        runs=500,
        plans=[{"name": "Nests and round-ups", "nest_treatment": 0.7}],
    )
    return adopt(town.replace(plans=[solve(town, "cull").levers]))


class TrueFlock:
    """One flock of a world. Whatever is done to it, it meets the same weather and count errors."""

    def __init__(self, world: World, number: int):
        (every,), one = _true_flocks().sites, [number]
        drawn = {key: x[one] for key, x in vars(every.start.traits).items() if key != "averages"}
        drawn["brood"] *= world.goslings
        drawn["mortality"] *= world.deaths
        drawn["refill"] = np.minimum(drawn["refill"] + world.refill, 1)
        self._state = replace(
            every.start,
            birds=every.start.birds[:, one],
            flock=every.start.flock[one],
            level=every.start.level[one],
            luck=f"true flock {number}",
            traits=replace(every.start.traits, **drawn),
        )
        weather = {name: rate[:, one] for name, rate in every.draws.rates.items()}
        self._projection = replace(every, draws=replace(every.draws, rates=weather))
        self._errors = [every.draws.count_errors(year)[one] for year in range(YEARS)]
        self.flocks, self.rows = [self._state.flock.item()], []

    def season(self, nests: float | None = None, birds: float | None = None) -> dict[str, int]:
        """Count the flock, work on it, step it a year, and return the row that records all that.

        The crew takes those numbers, or all there are. Without them it takes the plan's shares.
        """
        state, spring = self._state, RegionState((self._state,))
        orders = self._projection.policy(spring)
        if nests is not None:
            orders |= {
                "nest_treatment": Order(count=round(nests)),
                "cull": Order(count=round(birds)),
            }
        ordered = replace(self._projection, policy=lambda _: orders)
        year = Projection((ordered,), ALONE, spring).step(spring)
        (spent,) = costs_by_site(_truth(), year)
        seen = state.traits.counts_of(state.flock, self._errors[state.year]).item()
        row = {
            # The true flocks were drawn given the first count.
            "count": round(seen) if state.year else COUNT,
            "nests_treated": round(year.season.of_action("nests_treated").taken.item()),
            "removed": round(year.season.of_action("culled").taken.item()),
            "spent": round(spent.item()),
        }
        (self._state,) = year.end.sites
        self.flocks.append(year.end.flock.item())
        self.rows.append(row)
        return row


def fixed_numbers(world: World, number: int) -> Program:
    """Each year the crew is told the nests and birds of the frozen forecast."""
    flock = TrueFlock(world, number)
    for year in range(FIRST_YEAR, FIRST_YEAR + YEARS):
        flock.season(*_as_frozen(year))
    return Program(tuple(flock.flocks), tuple(flock.rows))


def fixed_shares(world: World, number: int) -> Program:
    """Each year the crew takes exactly the plan's shares of the true nests and birds."""
    flock = TrueFlock(world, number)
    for _ in range(YEARS):
        flock.season()
    return Program(tuple(flock.flocks), tuple(flock.rows))


def as_advised(world: World, number: int) -> Program:
    """Carry on while the plan is enough. Else revise, to the closest level if none is enough."""
    return _replanned(world, number, lambda found: not found.already_met)


def only_within_reach(world: World, number: int) -> Program:
    """Revise when the plan is not enough and some level is. Else carry on."""
    return _replanned(world, number, lambda found: found.reachable and not found.already_met)


def every_revision(world: World, number: int) -> Program:
    """Adopt each year's revision, even one that eases off."""
    return _replanned(world, number, lambda found: True)


def status_after(program: Program, seasons: int) -> str:
    """The review's status once that many seasons of a program with no revisions are recorded."""
    scenario = adopted()
    for year, row in enumerate(program.rows[:seasons], FIRST_YEAR):
        scenario = with_season(scenario, year, row)
    return review_so_far(ready(scenario, runs=_FILTER_RUNS)).status


def _replanned(world: World, number: int, adopts: Callable[[NextSeason], bool]) -> Program:
    """Each autumn, record the spring's count and the year's work, and settle the next season's."""
    scenario, flock, advice = adopted(), TrueFlock(world, number), []
    row = flock.season(*_as_frozen(FIRST_YEAR))
    for year in range(FIRST_YEAR, FIRST_YEAR + YEARS - 1):
        scenario, found = _reviewed(with_season(scenario, year, row))
        course = found.as_planned
        if adopts(found):
            scenario, course = with_revision(scenario, found), found.revised
        advice.append(found)
        row = flock.season(course.work["nests_treated"].mean, course.work["culled"].mean)
    revisions = len(scenario.program.adoptions) - 1
    return Program(tuple(flock.flocks), tuple(flock.rows), tuple(advice), revisions)


@lru_cache(maxsize=64)
def _reviewed(scenario: Scenario) -> tuple[Scenario, NextSeason]:
    """Cached, so that managers share the work for as long as their files are the same."""
    scenario = ready(scenario, runs=_FILTER_RUNS)
    return scenario, next_seasons_work(scenario)


def _as_frozen(year: int) -> tuple[float, float]:
    foreseen = adopted().program.original.in_year(year)
    return foreseen.work("nests_treated").mean, foreseen.work("culled").mean


@cache
def _truth() -> Model:
    truth = adopted().replace(seed=_TRUTHS_SEED, runs=FLOCKS)
    return build_model(truth, truth.find_plan())


@cache
def _true_flocks() -> Projection:
    return Projection.of(_truth())
