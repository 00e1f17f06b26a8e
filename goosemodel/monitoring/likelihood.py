"""How well many versions of a scenario each explain the counts.

Each version is an ensemble of runs that is nudged towards every count in turn (an ensemble Kalman
filter, on the logarithm of the flock). Its surprise at each count allows for both counting error
and good and bad years. All versions meet the same years, so the result is smooth in their values.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from goosemodel.engine.arithmetic import Exact
from goosemodel.engine.draws import draw_weather
from goosemodel.engine.model import build_model
from goosemodel.engine.projection import Year, advance, planned_orders
from goosemodel.engine.site import draw_site
from goosemodel.monitoring.history import Past
from goosemodel.progress import Progress
from goosemodel.runs.arrays import Array, ratio
from goosemodel.runs.streams import normals
from goosemodel.scenario import edits
from goosemodel.scenario import parameters as p
from goosemodel.scenario.schema import Scenario

MEMBERS = 160
_BATCH = 100
_BROOD_CLUMPING = 1.5
"""The variance of a year's young over their mean. Goslings hatch, or fail to, a nest at a time."""


@dataclass(frozen=True)
class Explained:
    """A value for each version. The flocks are the mean and variance of ``log(spring + 1)``."""

    log_likelihood: Array
    first: Array
    latest: Array


def with_value(scenario: Scenario, name: str, value: float) -> Scenario:
    """One fitted quantity set, and no longer in doubt."""
    if name not in p.RATES:
        return scenario.replace(**{name: value, f"{name}_se": 0})
    rate = scenario.rates.natural()[name]
    plain = {"mean": rate.mean, "sd": rate.sd}
    scenario = edits.with_entry(scenario, "rates", name, plain)
    # As on the page, an assumed swing follows the mean. A given one is kept if there is room.
    room = (value * (1 - value) / 2) ** 0.5
    if rate.sd > room and not edits.swing_is_assumed(scenario, name):
        scenario = edits.with_entry(scenario, "rates", name, {"mean": value, "sd": room})
    return edits.with_rate(scenario, name, "mean", value)


def explain(
    then: Past, versions: Mapping[str, Array], count_error: Array, progress: Progress
) -> Explained:
    """``versions`` has each fitted quantity's value, and ``count_error`` a CV, for each version."""
    small = then.done.scenario.replace(runs=MEMBERS, plans=[], counts=None)
    draws = {
        name: {
            value: draw_weather(with_value(small, name, value)).rates[name]
            for value in np.unique(values).tolist()
        }
        for name, values in versions.items()
        if name in p.RATES
    }
    parts = []
    for start in range(0, len(count_error), _BATCH):
        progress(start / len(count_error))
        some = {name: values[start : start + _BATCH] for name, values in versions.items()}
        parts.append(_filter(then, small, some, draws, count_error[start : start + _BATCH]))
    return Explained(*(np.concatenate(each, axis=-1) for each in zip(*parts, strict=True)))


def _filter(
    then: Past,
    small: Scenario,
    versions: Mapping[str, Array],
    draws: Mapping[str, Mapping[float, Array]],
    count_error: Array,
) -> tuple[Array, Array, Array]:
    model, how, copies = then.done, Exact(), len(count_error)
    if "refill" in versions or "immigrants" in versions:
        opened = model.scenario.model_copy(update={"immigrants": 1})
        model = replace(model, arrival_ages=build_model(opened, model.plan).arrival_ages)
    weather = replace(draw_weather(small), copies=copies)
    by_run: dict[str, Any] = {k: x.repeat(MEMBERS) for k, x in versions.items() if k not in draws}
    site = replace(draw_site(model, weather), **by_run)
    luck = normals(small.seed, "small flock", weather.years + 1, MEMBERS)
    luck = (luck - luck.mean(axis=1, keepdims=True)) / luck.std(axis=1, keepdims=True)

    def logs(flock: Array) -> Array:
        return np.log1p(flock).reshape(copies, MEMBERS)

    def resized(birds: Array, to: Array) -> Array:
        wanted, there = np.expm1(to.clip(0, 40)).ravel(), birds.sum(axis=0)
        if there.all():
            scaled: Array = birds * (wanted / there)
            return scaled
        return np.where(
            there > 0, birds * ratio(wanted, there), how.by_age(wanted, model.start.ages)
        )

    def step(index: int, birds: Array) -> Year:
        rates = weather.in_year(index)
        for name, by_value in draws.items():
            rates[name] = np.concatenate([by_value[x][index] for x in versions[name].tolist()])
        spring = birds.sum(axis=0)
        orders = planned_orders(model, weather, index, spring)
        here = site
        if model.scenario.refill_to is None:
            # Neighbours refill towards the first flock, which the first count only estimates.
            here = replace(site, refill_to=np.expm1(first.clip(0, 40)).ravel())
        return advance(model, how, here, birds, spring, rates, orders)

    def variance(index: int) -> Array:
        seen = then.observed[index] + 1
        found: Array = count_error[:, None] ** 2 + (then.errors[index] ** 2 + 0.25) / seen**2
        return found

    # The start is left wide open, and the first count closes it.
    first = (
        np.log1p(model.start.size)
        + 3 * np.sqrt(variance(0) + 0.02 * then.counts.with_goslings) * luck[-1]
    )
    birds = resized(how.by_age(np.ones(copies * MEMBERS), model.start.ages), first)
    total = np.zeros(copies)
    for index, seen in enumerate(then.observed):
        spring = logs(birds.sum(axis=0))
        year = step(index, birds) if then.counts.with_goslings else None
        following = [logs(year.next_spring)] if year else []
        if not np.isnan(seen):
            expected = logs(year.season.summer) if year else spring
            surprise, nudge = _assimilate(expected, np.log1p(seen), variance(index))
            total += surprise * (index > 0)
            first, spring, *following = map(nudge, (first, spring, *following))
        year = year or step(index, resized(birds, spring))
        after = following[0] if following else logs(year.next_spring)
        if model.scenario.whole_birds:
            after = after + _small_flock_sd(year).reshape(after.shape) * luck[index]
        birds = resized(year.by_age, after)
    return total, *(np.array([x.mean(axis=1), x.var(axis=1)]) for x in (first, spring))  # type: ignore[return-value]


def _assimilate(
    expected: Array, seen: float, error: Array
) -> tuple[Array, Callable[[Array], Array]]:
    """The log likelihood of a count, and the square-root update of anything related to it."""
    centre = expected.mean(axis=1, keepdims=True)
    departures = expected - centre
    total = (departures**2).mean(axis=1, keepdims=True) + error
    pull = (seen - centre - departures / (1 + np.sqrt(error / total))) / total

    def nudge(values: Array) -> Array:
        moved: Array = values + (values * departures).mean(axis=1, keepdims=True) * pull
        return moved

    return (-0.5 * (np.log(total) + (seen - centre) ** 2 / total)).ravel(), nudge


def _small_flock_sd(year: Year) -> Array:
    """The luck of single births and deaths, which the continuous model leaves out."""
    dying = 1 - ratio(year.adults_alive, year.season.adult_harvest.available)
    variance = year.adults_alive * dying + _BROOD_CLUMPING * year.recruits + 0.7 * year.arrivals
    sd: Array = np.sqrt(np.maximum(variance, 0)) / (year.next_spring + 1)
    return sd
