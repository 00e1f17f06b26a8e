"""The forecast: what a plan does to the flock."""

from dataclasses import dataclass

from goosemodel.engine.actions import Actions, Ledger, Totals
from goosemodel.engine.linked import matrix as block
from goosemodel.engine.matrix import Matrix
from goosemodel.engine.model import Model, build_model
from goosemodel.engine.objective import ObjectiveOutlook
from goosemodel.engine.projection import Projection
from goosemodel.engine.springs import SiteOutlook, Spring, YearlySummaries
from goosemodel.engine.state import RegionState
from goosemodel.results import Result
from goosemodel.runs.arrays import Array
from goosemodel.runs.summaries import Interval, average_growth, interval, typical_growth
from goosemodel.scenario.schema import Scenario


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
    sites: tuple[SiteOutlook, ...] = ()
    """Each linked site. All the other figures are then of their total."""


def forecast(scenario: Scenario, plan: str | None = None) -> Forecast:
    """Forecast the flock under the named plan: by default the chosen one, or the first."""
    return run_forecast(build_model(scenario, scenario.find_plan(plan)))


def follow(
    model: Model, projection: Projection, ledger: Ledger
) -> tuple[YearlySummaries, RegionState]:
    """Run a model's years into a ledger. Returns their summaries, and the last spring."""
    summaries = YearlySummaries(model, projection)
    for year in projection.years(model.scenario.horizon):
        ledger.add(year)
        summaries.add(year)
    # One more year is run, for the last spring's summer flock.
    summaries.add(projection.step(year.end))
    return summaries, year.end


def run_forecast(model: Model) -> Forecast:
    """Forecast a model."""
    scenario, projection = model.scenario, Projection.of(model)
    ledger = Ledger(scenario.start_year)
    summaries, last = follow(model, projection, ledger)
    growth, stable_ages, yearly_growth = _from_matrices(model, projection)
    rows = summaries.total.years
    # A flock that was counted as empty has no growth rate, though some runs start with a stray.
    first = projection.start.flock * bool(model.start.size)
    return Forecast(
        basis=scenario.basis,
        plan=model.plan.name,
        warnings=model.warnings(),
        notes=(*ledger.notes(), *model.notes(), *model.matrix_notes()),
        spring_population=model.start.size,
        lambda_=average_growth(first, last.flock, scenario.horizon),
        lambda_typical=typical_growth(first, last.flock, scenario.horizon),
        lambda_deterministic=growth,
        lambda_annual=interval(yearly_growth),
        next_year=Interval(rows[1].mean, rows[1].low, rows[1].high),
        objective=summaries.total.objective(),
        starting_stage=tuple(model.start.ages.tolist()),
        stable_stage=tuple(stable_ages.tolist()) if growth else None,
        years=tuple(rows),
        actions=tuple(ledger.years),
        totals=ledger.totals(),
        sites=summaries.sites(),
    )


def _from_matrices(model: Model, projection: Projection) -> tuple[float, Array, Array]:
    """The growth rate and stable ages at mean rates, and each run's growth rate in one year."""

    matrices = [
        Matrix.of(site.one_random_year(run.draws, run.start.traits), site.breeding_propensity)
        for site, run in zip(model.sites, projection.sites, strict=True)
    ]
    growth, ages = block.growth_and_ages([x.mean_matrix for x in model.sites], projection.links)
    return growth, ages, block.growth_rates(matrices, projection.links, model.scenario.runs)
