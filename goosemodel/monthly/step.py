"""The monthly model of Sheaffer (1993, chapter I), with all runs stepped together.

The year runs from 1 February. Everyone ages on 1 June, the young are counted on 1 August, and the
hunting season is November to January. Immature survival runs from one 1 August to the next.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from goosemodel.monthly.inputs import Breeding, Rule, Seasons, Survival
from goosemodel.runs.arrays import Array, PerRun
from goosemodel.runs.streams import stream


@dataclass(frozen=True)
class Conditions:
    """How good each year is, as ``[year, run]``, from -1 to 1 in units of two standard errors."""

    survival: Array
    nesting: Array
    adults: PerRun = 1
    immatures: PerRun = 1
    recruitment: PerRun = 1
    """These three multiply those rates, for a sensitivity analysis."""


@dataclass(frozen=True)
class Year:
    """One year's birds, with a value for each run. Pairs are immatures, then adults."""

    fall_flight: tuple[Array, Array]
    """On 1 September."""
    before_season: tuple[Array, Array]
    kill: tuple[Array, Array]
    """With a row for each of the three months."""
    effort: PerRun
    """The share of a full season that the rule allowed."""
    midwinter: Array
    """At the year's end, with a row for each age."""


def draw_conditions(seed: int, years: int, runs: int) -> Conditions:
    """Draw the years evenly between the worst and the best."""
    names = ("season survival", "season nesting")
    return Conditions(*(stream(seed, name).uniform(-1, 1, (years, runs)) for name in names))


def project(seasons: Seasons, conditions: Conditions, rule: Rule | None = None) -> Iterator[Year]:
    """Yield each year from 1 February on. A ``rule`` cuts the season after a low count."""
    shares, runs = np.array(seasons.ages) / sum(seasons.ages), conditions.survival.shape[1]
    birds = np.outer(shares * seasons.population, np.ones(runs))
    for year, (luck, nesting) in enumerate(
        zip(conditions.survival, conditions.nesting, strict=True)
    ):
        period, effort = seasons.period(year), _effort(rule, birds.sum(axis=0))
        young_closed, young_open = monthly(period.immatures, luck, conditions.immatures)
        closed, open_ = monthly(period.adults, luck, conditions.adults)
        two_months, young_two_months = closed * closed, young_closed * young_closed

        twos, older = birds[1] * two_months**2, (birds[2] + birds[3]) * two_months**2
        young = twos * _young(period.two_year_olds, nesting) + older * _young(period.older, nesting)
        young *= conditions.recruitment * young_closed
        adults = np.array([birds[0] * young_two_months**3, twos * two_months, older * two_months])
        adults *= closed
        flight = young, adults.sum(axis=0)

        before = young * young_two_months, flight[1] * two_months
        young_kill, young_left = _season(before[0], young_closed, young_open, effort)
        adult_kill, left = _season(before[1], closed, open_, effort)
        birds = np.vstack([before[0] * young_left, adults * (two_months * left)])
        yield Year(flight, before, (young_kill, adult_kill), effort, birds)


def monthly(rate: Survival, luck: Array, factor: PerRun = 1) -> tuple[Array, Array]:
    """Survival for a closed month and for an open one."""
    yearly = ((rate.survival + 2 * rate.se * luck) * factor).clip(0, 1)
    if rate.season_share is None:
        each = yearly ** (1 / 12)
        return each, each
    closed = 1 - (1 - rate.season_share) * (1 - yearly)
    return closed ** (1 / 9), np.cbrt(yearly / np.maximum(closed, 1e-300))


def _young(rates: Breeding, luck: Array) -> Array:
    success: Array = (rates.nest_success + 2 * rates.nest_success_se * luck).clip(0, 1)
    return success * rates.young_if_successful


def _effort(rule: Rule | None, count: Array) -> PerRun:
    if rule is None:
        return 1
    return np.select([count < rule.close_below, count <= rule.limit_at], [0, rule.limited_share], 1)


def _season(birds: Array, closed: Array, open_: Array, effort: PerRun) -> tuple[Array, Array]:
    """Each month's kill, and the share left. The part of a season that is cut is a closed month."""
    shot = effort * (1 - open_)
    lives = 1 - shot - (1 - effort) * (1 - np.maximum(closed, open_))
    first = birds * shot
    return np.array([first, first * lives, first * lives * lives]), lives * lives * lives
