"""The track record: forecasts from a site's earlier counts, beside the counts that followed."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from goosemodel.engine.model import build_model
from goosemodel.engine.projection import Projection
from goosemodel.errors import InputError, Problem
from goosemodel.monitoring.history import counts_in, recorded_in
from goosemodel.monitoring.record import one_record
from goosemodel.monitoring.update import ready
from goosemodel.progress import Progress, silent
from goosemodel.results import SITE, Answer
from goosemodel.runs.summaries import Spread, spread
from goosemodel.scenario.history import Counted, Counts
from goosemodel.scenario.levels import NONE
from goosemodel.scenario.levers import PAID_LEVERS
from goosemodel.scenario.management import Plan
from goosemodel.scenario.schema import Scenario

YEARS_AHEAD = (1, 3, 5)
WINDOW = 10
"""Each forecast is made from this many years of counts, at most."""
FEWEST_COUNTS = 4
_FEWEST_IN_WINDOW, _EVERY, _ENOUGH_FORECASTS, _RUNS = 8, 4, 5, 5000


@dataclass(frozen=True)
class Trial:
    """One forecast of a count, made without it or any count after ``made_in``."""

    made_in: int
    year: int
    last_count: float
    """The count of ``made_in``, which is the rival forecast."""
    observed: float
    predicted: Spread


@dataclass(frozen=True)
class Backtest(Answer):
    """The result of ``backtest``. docs/site-model.md defines each figure."""

    forecasts: tuple[Trial, ...]
    error: float | None
    """Our mean error over that of "the same as the last count", unless that made none."""
    model_error: float
    same_as_last_count_error: float
    """These two are mean absolute errors in ``log(1 + count)``."""
    inside_95: float
    inside_50: float
    lean: float | None
    same_as_last_count_lean: float | None
    """Forecast over count at five years, as a geometric mean, where any reach that far."""


def backtest(scenario: Scenario, *, progress: Progress = silent) -> Backtest:
    """Forecast the scenario's later counts from its earlier ones, and score the forecasts."""
    scenario = one_record(scenario)
    counts = counts_in(scenario)
    years, notes = starting_years(counts), []
    if _forecasts_from(counts, years) < _ENOUGH_FORECASTS:
        years = [year for year, _, _ in counts.observed()[FEWEST_COUNTS - 2 :]][-2 * WINDOW :]
        notes.append(
            "The series is short, so a forecast is made from every count after the second."
        )
    trials: list[Trial] = []
    for number, year in enumerate(years):
        progress(number / len(years))
        trials += _trials(scenario, counts, year)
    if not trials:
        message = (
            f"A track record needs {FEWEST_COUNTS} or more, some of them 1, 3 or 5 years apart. "
            "Keep counting."
        )
        raise InputError(Problem(message, "counts", "Counts"))
    return scored(trials, notes)


def starting_years(counts: Counts) -> list[int]:
    """The tenth count's year and every fourth count's after it, if there is enough to go on."""
    observed = counts.observed()
    return [
        year
        for year, count, _ in observed[WINDOW - 1 :: _EVERY]
        if count and sum(0 <= year - x < WINDOW for x, _, _ in observed) >= _FEWEST_IN_WINDOW
    ]


def scored(trials: Sequence[Trial], notes: Sequence[str] = ()) -> Backtest:
    """Score some forecasts, of one series or of many."""
    seen = np.log1p([x.observed for x in trials])
    ours = np.log1p([x.predicted.median for x in trials]) - seen
    rival = np.log1p([x.last_count for x in trials]) - seen
    errors = float(np.abs(ours).mean()), float(np.abs(rival).mean())
    far = np.array([x.year - x.made_in == YEARS_AHEAD[-1] for x in trials])
    return Backtest(
        basis=SITE,
        warnings=(),
        notes=tuple(notes),
        forecasts=tuple(trials),
        error=errors[0] / errors[1] if errors[1] else None,
        model_error=errors[0],
        same_as_last_count_error=errors[1],
        inside_95=float(
            np.mean([x.predicted.low <= x.observed <= x.predicted.high for x in trials])
        ),
        inside_50=float(
            np.mean(
                [
                    x.predicted.lower_quartile <= x.observed <= x.predicted.upper_quartile
                    for x in trials
                ]
            )
        ),
        lean=float(np.exp(ours[far].mean())) if far.any() else None,
        same_as_last_count_lean=float(np.exp(rival[far].mean())) if far.any() else None,
    )


def _forecasts_from(counts: Counts, years: Sequence[int]) -> int:
    counted = {year for year, _, _ in counts.observed()}
    return sum(year + ahead in counted for year in years for ahead in YEARS_AHEAD)


def _trials(scenario: Scenario, counts: Counts, made_in: int) -> list[Trial]:
    """The forecasts from one year. They know the work that was done later, but no later count."""
    seen = {year: count for year, count, _ in counts.observed()}
    wanted = [ahead for ahead in YEARS_AHEAD if made_in + ahead in seen]
    if not wanted:
        return []
    known = tuple(row for row in counts.rows if 0 <= made_in - row.year < WINDOW)
    # The trend and the nests that the user gave are of today, which was not known then.
    site = scenario.site_model and scenario.site_model.model_dump(
        include={"room", "counted", "nearby"}
    )
    earlier = scenario.replace(
        start_year=None,
        years=wanted[-1],
        deadline=None,
        objective=None,
        goslings=None,
        population_range=None,
        runs=min(scenario.runs, _RUNS),
        plans=[],
        program=None,
        site_model=site,
        counts=counts.model_copy(update={"rows": known}),
    )
    then = ready(earlier, runs=_RUNS)
    projection, trials = Projection.of(build_model(then, _later_work(then, counts))), []
    for year in projection.years(wanted[-1] + 1):
        if year.start.year in wanted:
            predicted = spread(projection.counted(year, in_summer=counts.with_goslings))
            tested = made_in + year.start.year
            trials.append(Trial(made_in, tested, seen[made_in], seen[tested], predicted))
    return trials


def _later_work(scenario: Scenario, counts: Counts) -> Plan:
    """The work that all the counts record over a scenario's years, as a plan."""
    by_year, first = {row.year: row for row in counts.rows}, scenario.start_year or 0
    listed = {name for row in counts.rows for name in recorded_in(scenario, row).named()}
    years = range(first, first + scenario.horizon + 1)
    done = [recorded_in(scenario, by_year.get(year) or Counted(year=year)) for year in years]
    blank = {
        name: (NONE if name in PAID_LEVERS else scenario.so_far.of(name))[0] for name in listed
    }
    levers = {name: [(*year.of(name), blank[name])[0] for year in done] for name in listed}
    return Plan.model_validate({"name": "Done", **levers})
