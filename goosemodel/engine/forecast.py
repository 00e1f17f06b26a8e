"""The forecast: what a plan does to the flock."""

from dataclasses import dataclass

import numpy as np

from goosemodel.engine.actions import Actions, Ledger, Totals
from goosemodel.engine.draws import draw_weather
from goosemodel.engine.matrix import Matrix
from goosemodel.engine.model import Model, build_model
from goosemodel.engine.objective import ObjectiveOutlook, Tally
from goosemodel.engine.projection import project
from goosemodel.results import Result
from goosemodel.runs.arrays import Array
from goosemodel.runs.summaries import Interval, Series, Spread, interval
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
    springs, ledger = Springs(model), ledger or Ledger(scenario.start_year)
    years = project(model, weather)

    for index in range(weather.years):
        year = next(years)
        flock = year.season.spring
        if index == 0:
            first = flock
        springs.add(flock, year.season.summer)
        if index < scenario.years:
            ledger.add(year)
        del year  # As ``project`` does, for speed.

    rows = springs.rows()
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
        next_year=Interval(rows[1].mean, rows[1].low, rows[1].high),
        objective=springs.outlook(),
        starting_stage=tuple(model.start.ages.tolist()),
        stable_stage=tuple(model.mean_matrix.stable_ages().tolist()) if growth else None,
        years=rows,
        actions=tuple(ledger.years([row.summer for row in rows])),
        totals=ledger.totals(),
    )


class Springs:
    """Follows the runs from year 0, for each year's row and the outlook for the objective."""

    def __init__(self, model: Model) -> None:
        self._start_year = model.scenario.start_year
        self._tally = Tally(model.goal, model.scenario.runs) if model.goal else None
        self._springs, self._summers = Series(Spread), Series(Spread, quick=True)
        self._chances: list[tuple[float | None, float]] = []

    def add(self, flock: Array, summer: Array | None = None) -> None:
        """With no summers, each row repeats its spring."""
        self._springs.add(flock)
        if summer is not None:
            self._summers.add(summer)
        empty = int(np.count_nonzero(flock == 0)) / len(flock)
        self._chances.append((self._tally.add(flock) if self._tally else None, empty))

    def rows(self) -> tuple[Spring, ...]:
        start, springs = self._start_year, self._springs.results()
        years = zip(springs, self._summers.results() or springs, self._chances, strict=True)
        return tuple(
            Spring(
                **vars(spring),
                year=index,
                calendar_year=start and start + index,
                chance=chance,
                chance_empty=empty,
                summer=summer,
            )
            for index, (spring, summer, (chance, empty)) in enumerate(years)
        )

    def outlook(self) -> ObjectiveOutlook | None:
        return self._tally.outlook() if self._tally else None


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
