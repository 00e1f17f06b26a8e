"""What hunting seasons do to a population: the monthly model's runs, summarised."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from goosemodel import results
from goosemodel.monthly import step
from goosemodel.monthly.inputs import Rule, Seasons
from goosemodel.results import Answer
from goosemodel.runs.arrays import Array
from goosemodel.runs.summaries import Interval, Spread, interval, spread

CHANGES = (-0.4, -0.3, -0.2, -0.1, 0.1, 0.2, 0.3, 0.4)
RATES = {"adult_survival": "adults", "immature_survival": "immatures", "recruitment": "recruitment"}
_EVEN_SHARE = 0.25
_DUST = 1e-12


@dataclass(frozen=True)
class Season:
    """Shares and ratios are means over the runs that have any such birds, or ``None``."""

    young_in_fall_flight: float | None
    kill: Interval
    kill_by_month: tuple[float, ...]
    harvest_rate: float | None
    adult_harvest_rate: float | None
    immature_harvest_rate: float | None
    immatures_per_adult: float | None


@dataclass(frozen=True)
class Midwinter(Spread):
    """The population on 1 February, ``year`` years from the start."""

    year: int
    calendar_year: int | None
    ages: tuple[float, ...]
    season: Season | None
    """The one that has just ended."""


@dataclass(frozen=True)
class Chance:
    """A population size, and the share of runs that end at or above it."""

    size: float
    chance: float
    """Of ending at or above that size."""


@dataclass(frozen=True)
class Policy:
    """A fixed season or a rule, over all the years."""

    years: tuple[Midwinter, ...]
    chances: tuple[Chance, ...]
    total_kill: Interval
    chance_ever_below: float | None
    """Of a later count under the rule's closing level."""
    seasons_limited: float
    seasons_closed: float


@dataclass(frozen=True)
class Hunting(Answer, Policy):
    """The result of ``seasons``, for a fixed season. docs/seasons.md defines each figure."""

    with_rule: Policy | None
    sensitivity: dict[str, tuple[float | None, ...]]
    """The change in the final size for each of ``changes`` in a rate, with average years."""
    changes: tuple[float, ...]


def simulate(given: Seasons, seed: int, runs: int) -> Hunting:
    """Run the monthly model with a fixed season and, where it has one, with its rule."""
    conditions = step.draw_conditions(seed, given.years, runs)
    return Hunting(
        **vars(_policy(given, conditions, None)),
        warnings=tuple(dict.fromkeys(_warnings(given))),
        notes=(),
        basis=results.RATES,
        with_rule=_policy(given, conditions, given.rule) if given.rule else None,
        sensitivity=sensitivity(given),
        changes=CHANGES,
    )


def sensitivity(given: Seasons) -> dict[str, tuple[float | None, ...]]:
    """The change in final size for each of ``CHANGES`` in each rate (Tables I.4 and I.5).

    It is ``None`` where a survival would pass 100%, or nothing is left.
    """
    factors = np.ones((len(RATES), len(RATES) * len(CHANGES) + 1))
    factors[:, 1:] += np.kron(np.eye(len(RATES)), CHANGES)
    average = np.zeros((given.years, factors.shape[1]))
    *_, last = step.project(given, step.Conditions(average, average, *factors))
    usual, *changed = last.midwinter.sum(axis=0).tolist()
    periods = [each for each in given.periods if each.after < given.years]

    def change(part: str, by: float, size: float) -> float | None:
        highest = max(getattr(x, part).survival for x in periods) if part != "recruitment" else 0
        return size / usual - 1 if usual > _DUST and highest * (1 + by) <= 1 + _DUST else None

    sizes = iter(changed)
    return {name: tuple(change(x, by, next(sizes)) for by in CHANGES) for name, x in RATES.items()}


def _policy(given: Seasons, conditions: step.Conditions, rule: Rule | None) -> Policy:
    runs, start = conditions.survival.shape[1], spread(np.array([float(given.population)]))
    first = Midwinter(
        **vars(start),
        year=0,
        calendar_year=given.first_year,
        ages=tuple(x / sum(given.ages) for x in given.ages),
        season=None,
    )
    years, killed, lowest = [first], np.zeros(runs), np.full(runs, np.inf)
    efforts = []
    for number, year in enumerate(step.project(given, conditions, rule), 1):
        size, by_age = year.midwinter.sum(axis=0), year.midwinter.sum(axis=1)
        young, adults = (each.sum(axis=0) for each in year.kill)
        killed += young + adults
        np.minimum(lowest, size, out=lowest)
        efforts.append([np.mean((year.effort > 0) & (year.effort < 1)), np.mean(year.effort == 0)])
        season = Season(
            _mean_ratio(year.fall_flight[0], np.add(*year.fall_flight)),
            interval(young + adults),
            tuple(np.add(*year.kill).mean(axis=1).tolist()),
            _mean_ratio(young + adults, np.add(*year.before_season)),
            _mean_ratio(adults, year.before_season[1]),
            _mean_ratio(young, year.before_season[0]),
            _mean_ratio(young, adults),
        )
        dated = given.first_year and given.first_year + number
        ages = tuple((by_age / (by_age.sum() or 1)).tolist())
        years.append(
            Midwinter(
                **vars(spread(size)), year=number, calendar_year=dated, ages=ages, season=season
            )
        )
    return Policy(
        tuple(years),
        tuple(Chance(x, float(np.mean(size >= x * (1 - _DUST)))) for x in given.sizes),
        interval(killed),
        float(np.mean(lowest < given.rule.close_below)) if given.rule else None,
        *np.mean(efforts, axis=0).tolist(),
    )


def _mean_ratio(part: Array, whole: Array) -> float | None:
    if whole.min() > _DUST:
        return float((part / whole).mean())
    some = whole > _DUST
    return float((part[some] / whole[some]).mean()) if some.any() else None


def _warnings(given: Seasons) -> Iterator[str]:
    for period in given.periods:
        if period.after >= given.years:
            yield "A period starts after the last year, so its rates are never used."
            continue
        survivals, nests = (period.adults, period.immatures), (period.older, period.two_year_olds)
        pairs = [(x.survival, x.se) for x in survivals]
        pairs += [(x.nest_success, x.nest_success_se) for x in nests]
        if any(2 * se > min(mean, 1 - mean) + _DUST for mean, se in pairs):
            yield (
                "A rate's two standard errors reach past 0 or 100%. Such years are held at the "
                "limit, which moves the rate's average."
            )
        if given.rule and all((x.season_share or 0) <= _EVEN_SHARE for x in survivals):
            yield (
                "With these rates the season is no deadlier than other months, so closing it saves "
                "next to no geese. To see what a rule does, give the season more of the deaths."
            )
