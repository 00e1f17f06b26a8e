"""The forecast: what a plan does to the flock."""

from dataclasses import dataclass

import numpy as np

from goosemodel.engine.actions import Actions, Ledger, Totals
from goosemodel.engine.arrays import Array
from goosemodel.engine.matrix import Matrix
from goosemodel.engine.model import Model, build_model
from goosemodel.engine.objective import ObjectiveOutlook, Tally
from goosemodel.engine.projection import project
from goosemodel.engine.summaries import Interval, Spread, interval, spread
from goosemodel.engine.weather import draw_weather
from goosemodel.results import Result
from goosemodel.scenario.schema import Scenario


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


@dataclass(frozen=True)
class Forecast(Result):
    """The result of ``forecast``. docs/model.md defines each figure."""

    spring_population: float
    """The starting flock, once a summer total has been converted."""
    lambda_: Interval | None
    """Each run's average yearly growth over the whole forecast; ``None`` for an empty flock."""
    lambda_deterministic: float
    """The dominant eigenvalue at mean rates."""
    lambda_annual: Interval
    """The dominant eigenvalue of one year's random matrix."""
    next_year: Interval
    objective: ObjectiveOutlook | None
    starting_stage: tuple[float, ...]
    stable_stage: tuple[float, ...] | None
    """``None`` where the plan leaves no flock to settle."""
    years: tuple[Spring, ...]
    actions: tuple[Actions, ...]
    totals: Totals


def forecast(scenario: Scenario, plan: str | None = None) -> Forecast:
    """Forecast the flock under the named plan: by default the first, or current management.

    The same scenario always gives the same numbers.
    """
    return run_forecast(build_model(scenario, scenario.find_plan(plan)))


def run_forecast(model: Model, ledger: Ledger | None = None) -> Forecast:
    """A caller that needs the runs one by one brings its own ``ledger``."""
    scenario = model.scenario
    weather = draw_weather(scenario)
    tally = Tally(model.goal, scenario.runs) if model.goal else None
    ledger = ledger or Ledger(scenario.start_year)
    springs: list[Spring] = []

    for year in project(model, weather):
        index, flock = len(springs), year.season.spring
        if index == 0:
            first = flock
        springs.append(spring_of(model, index, flock, tally, year.season.summer))
        if index < scenario.years:
            ledger.add(year, springs[-1].summer)
        del year  # As ``project`` does, for speed.

    growth = float(model.mean_matrix.growth_rate())
    random_matrices = Matrix.of(model.one_random_year(weather), model.breeding_propensity)
    return Forecast(
        plan=model.plan.name,
        warnings=model.warnings(),
        notes=(*ledger.notes(), *model.notes(), *model.matrix_notes()),
        spring_population=model.start.size,
        lambda_=average_growth(first, flock, scenario.years),
        lambda_deterministic=growth,
        lambda_annual=interval(random_matrices.growth_rate()),
        next_year=Interval(springs[1].mean, springs[1].low, springs[1].high),
        objective=tally.outlook() if tally else None,
        starting_stage=tuple(model.start.ages.tolist()),
        stable_stage=tuple(model.mean_matrix.stable_ages().tolist()) if growth else None,
        years=tuple(springs),
        actions=tuple(ledger.years),
        totals=ledger.totals(),
    )


def spring_of(
    model: Model, index: int, flock: Array, tally: Tally | None, summer: Array | None = None
) -> Spring:
    """One year's row. It also adds the year to ``tally``."""
    start, found = model.scenario.start_year, spread(flock)
    return Spring(
        **vars(found),
        year=index,
        calendar_year=start and start + index,
        chance=tally.add(flock) if tally else None,
        chance_empty=int(np.count_nonzero(flock == 0)) / len(flock),
        summer=found if summer is None else spread(summer, quick=True),
    )


def average_growth(first: Array, last: Array, years: int) -> Interval | None:
    growth = growth_rates(first, last, years)
    return interval(growth) if growth.size else None


def growth_rates(first: Array, last: Array, years: int) -> Array:
    """Of the runs that start with any geese."""
    started = first > 1e-100
    overall = last / first if started.all() else last[started] / first[started]
    with np.errstate(divide="ignore"):
        # A third quicker than a power.
        yearly: Array = np.exp2(np.log2(overall) / years)
    return yearly
