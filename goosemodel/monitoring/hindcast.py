"""The model run through the past, beside what was counted."""

from dataclasses import dataclass

import numpy as np

from goosemodel.engine.actions import Ledger
from goosemodel.engine.arithmetic import Exact
from goosemodel.engine.draws import draw_weather
from goosemodel.engine.projection import Year, advance, planned_orders, project
from goosemodel.engine.site import draw_site
from goosemodel.monitoring.history import Past, past
from goosemodel.progress import Progress, silent
from goosemodel.results import Findings
from goosemodel.runs.arrays import Array, ratio
from goosemodel.runs.streams import normals
from goosemodel.runs.summaries import Interval, Spread, spread
from goosemodel.scenario.schema import Scenario

_NONE = Interval(0, 0, 0)


@dataclass(frozen=True)
class PastYear:
    year: int
    observed: float | None
    predicted: Spread
    """What a count would find: the flock, and the count's own error where it has one."""
    no_action: Spread
    inside: bool | None
    one_year_ahead: float | None
    """Predicted from the year before's count, where there was one."""


@dataclass(frozen=True)
class OneYearAhead:
    """Mean absolute errors, in geese, over the pairs of counts that are a year apart."""

    pairs: int
    model_error: float
    same_as_last_year_error: float


@dataclass(frozen=True)
class Hindcast(Findings):
    """The result of ``hindcast``. docs/estimators.md defines each figure."""

    years: tuple[PastYear, ...]
    counts_tested: int
    """All but the first, which the model starts from."""
    counts_inside: int
    one_year_ahead: OneYearAhead | None
    fewer_geese: Spread
    """In the last year than with no action, run by run."""
    nests_treated: Interval
    culled: Interval
    """These two are of the work that the counts list, before the last of them."""


def hindcast(scenario: Scenario, *, progress: Progress = silent) -> Hindcast:
    """Run the model from the first of the scenario's counts, through the management recorded."""
    then = past(scenario)
    model, weather = then.done, draw_weather(then.done.scenario)
    noise = normals(weather.seed, "counting error", weather.years, weather.runs)
    ledger, ahead, years = Ledger(then.years[0], yearly=False), _one_year_ahead(then), []

    runs = zip(project(model, weather), project(then.untouched, weather), strict=True)
    for index, (with_work, without) in enumerate(runs):
        progress(index / weather.years)
        if index < then.years_worked:
            ledger.add(with_work)
        flock, untouched = counted(then, with_work), counted(then, without)
        seen = None if np.isnan(then.observed[index]) else float(then.observed[index])
        error = then.errors[index] / seen if seen and index else 0
        band = spread(flock * np.exp(min(error, 2) * noise[index]))
        # Counts are whole numbers, so a band of 0 to 0.4 birds holds a count of none.
        inside = band.low - 0.5 <= seen <= band.high + 0.5 if seen is not None and index else None
        years.append(
            PastYear(then.years[index], seen, band, spread(untouched), inside, ahead.get(index))
        )

    tested, totals = [year.inside for year in years if year.inside is not None], ledger.totals()
    misses = [
        (x - then.observed[i], then.observed[i - 1] - then.observed[i]) for i, x in ahead.items()
    ]
    short = [
        text.replace("the plan may ask", "the record asks").replace("forecast", "model")
        for text in ledger.notes()
    ]
    return Hindcast(
        warnings=tuple(x.replace("this forecast", "the model") for x in model.warnings()),
        notes=(*then.notes, *short),
        years=tuple(years),
        counts_tested=len(tested),
        counts_inside=sum(tested),
        one_year_ahead=OneYearAhead(len(misses), *np.abs(misses).mean(axis=0).tolist())
        if misses
        else None,
        fewer_geese=spread(untouched - flock),
        nests_treated=totals.nests_treated if then.counts.has("nests_treated", "eggs") else _NONE,
        culled=totals.culled if then.counts.has("removed") else _NONE,
    )


def counted(then: Past, year: Year) -> Array:
    """The flock that the counts are of."""
    return year.season.summer if then.counts.with_goslings else year.season.spring


def _one_year_ahead(then: Past) -> dict[int, float]:
    """Each year the runs are reset to that year's count, keeping their ages."""
    model, how = then.done, Exact()
    weather = draw_weather(
        model.scenario.model_copy(update={"runs": min(model.scenario.runs, 2000)})
    )
    site, found = draw_site(model, weather), {}
    birds = how.by_age(np.full(weather.runs, float(model.start.size)), model.start.ages)

    for index, seen in enumerate(then.observed):

        def step(ages: Array, index: int = index) -> Year:
            spring = ages.sum(axis=0)
            orders = planned_orders(model, weather, index, spring)
            return advance(model, how, site, ages, spring, weather.in_year(index), orders)

        expected = counted(then, step(birds.copy()))
        if not np.isnan(seen):
            if index and not np.isnan(then.observed[index - 1]):
                found[index] = float(np.median(expected))
            restart = how.by_age(np.full(weather.runs, seen), model.start.ages)
            birds = np.where(expected > 0, birds * ratio(seen, expected), restart)
        birds = step(birds).by_age
    return found
