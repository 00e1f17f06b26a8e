"""The forecast: what a plan does to the flock."""

from dataclasses import dataclass

from goosemodel.engine.actions import Actions, Ledger, Totals
from goosemodel.engine.draws import RateDraws
from goosemodel.engine.growth import average_growth, typical_growth
from goosemodel.engine.matrix import Matrix
from goosemodel.engine.model import Model, build_model
from goosemodel.engine.objective import ObjectiveOutlook, Tally
from goosemodel.engine.projection import Projection
from goosemodel.engine.state import State
from goosemodel.engine.step import Year
from goosemodel.results import Result
from goosemodel.runs.summaries import Interval, Spread, interval, share_of_runs, spread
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
    count: Spread
    """What a count would find that spring: the flock, with counting error in the site model."""


@dataclass(frozen=True)
class Forecast(Result):
    """The result of ``forecast``. docs/model.md defines each figure."""

    spring_population: float
    """The starting flock, once a summer total has been converted."""
    lambda_: Interval | None
    """Each run's average yearly growth over the whole forecast; ``None`` for an empty flock."""
    lambda_typical: float | None
    """The mean of ``lambda_``, or the runs' median where those that die out distort the mean."""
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
    """Forecast the flock under the named plan: by default the chosen one, or the first.

    With the pinned NumPy, a scenario gives the same numbers every time, to six digits.
    """
    return run_forecast(build_model(scenario, scenario.find_plan(plan)))


def run_forecast(model: Model, ledger: Ledger | None = None) -> Forecast:
    """Forecast a model. A caller that needs more of each year brings its own kind of ``ledger``."""
    scenario, projection = model.scenario, Projection.of(model)
    ledger, rows = ledger or Ledger(scenario.start_year), []
    tally = Tally(model.goal) if model.goal else None

    def record(year: Year) -> State:
        ledger.add(year)
        rows.append(_spring(year, projection.draws, scenario.start_year, tally))
        return year.end

    last = projection.run(projection.start, scenario.years, record)
    # One more year is run, for the last spring's summer flock.
    rows.append(_spring(projection.step(last), projection.draws, scenario.start_year, tally))
    growth = float(model.mean_matrix.growth_rate())
    one_year = model.one_random_year(projection.draws, projection.start.traits)
    random_matrices = Matrix.of(one_year, model.breeding_propensity)
    return Forecast(
        plan=model.plan.name,
        warnings=model.warnings(),
        notes=(*ledger.notes(), *model.notes(), *model.matrix_notes()),
        spring_population=model.start.size,
        lambda_=average_growth(projection.start.flock, last.flock, scenario.years),
        lambda_typical=typical_growth(projection.start.flock, last.flock, scenario.years),
        lambda_deterministic=growth,
        lambda_annual=interval(random_matrices.growth_rate()),
        next_year=Interval(rows[1].mean, rows[1].low, rows[1].high),
        objective=tally.outlook() if tally else None,
        starting_stage=tuple(model.start.ages.tolist()),
        stable_stage=tuple(model.mean_matrix.stable_ages().tolist()) if growth else None,
        years=tuple(rows),
        actions=tuple(ledger.years),
        totals=ledger.totals(),
    )


def _spring(year: Year, draws: RateDraws, start_year: int | None, tally: Tally | None) -> Spring:
    number, flock = year.start.year, year.start.flock
    geese = count = spread(flock)
    if traits := year.start.traits:
        count = spread(traits.counts_of(flock, draws.count_errors(number)))
    return Spring(
        **vars(geese),
        year=number,
        calendar_year=start_year and start_year + number,
        chance=tally.add(flock) if tally else None,
        chance_empty=share_of_runs(flock == 0),
        summer=spread(year.season.summer),
        count=count,
    )
