"""The forecast: what a plan does to the flock."""

from dataclasses import dataclass

import numpy as np

from goosemodel.engine.matrix import Matrix
from goosemodel.engine.model import build_model
from goosemodel.engine.objective import Goal, ObjectiveOutlook, Tally
from goosemodel.engine.projection import project
from goosemodel.engine.results import Result
from goosemodel.engine.summaries import Interval, Spread, interval, spread
from goosemodel.engine.weather import draw_weather
from goosemodel.scenario.cautions import cautions
from goosemodel.scenario.schema import Scenario


@dataclass(frozen=True)
class Spring(Spread):
    """The spring flock, ``year`` years from the start."""

    year: int
    chance: float | None
    """The share of runs at or past the objective, where there is one."""


@dataclass(frozen=True)
class Forecast(Result):
    """The result of ``forecast``. docs/model.md defines each figure."""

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


def forecast(scenario: Scenario, plan: str | None = None) -> Forecast:
    """Forecast the flock under the named plan: by default the first, or current management.

    The same scenario always gives the same numbers.
    """
    model = build_model(scenario, scenario.find_plan(plan))
    weather = draw_weather(scenario)
    start = flock = np.full(scenario.runs, float(scenario.population))
    springs = [spread(start)]
    tally = None
    if scenario.objective is not None:
        goal = Goal(scenario.objective, recovery=scenario.objective > scenario.population)
        tally = Tally(goal, scenario.runs)
        tally.add(start)

    for year in project(model, weather):
        flock = year.next_spring
        springs.append(spread(flock))
        if tally:
            tally.add(flock)

    growth = float(model.mean_matrix.growth_rate())
    random_matrices = Matrix.of(model.one_random_year(weather), model.breeding_propensity)
    return Forecast(
        plan=model.plan.name,
        warnings=cautions(scenario, model.levers),
        notes=model.notes,
        lambda_=interval((flock / start) ** (1 / scenario.years)) if start.all() else None,
        lambda_deterministic=growth,
        lambda_annual=interval(random_matrices.growth_rate()),
        next_year=Interval(springs[1].mean, springs[1].low, springs[1].high),
        objective=tally.outlook() if tally else None,
        starting_stage=tuple(model.start_ages.tolist()),
        stable_stage=tuple(model.mean_matrix.stable_ages().tolist()) if growth else None,
        years=tuple(
            Spring(**vars(size), year=year, chance=tally.chances[year] if tally else None)
            for year, size in enumerate(springs)
        ),
    )
