"""Goose-days: how many geese are on a site, added up over the days of its season of use.

The model's year runs from April to March. Goslings count from mid-May, and round-ups come at the
end of June. Relocated geese that return are away for July. From September the flock moves in a
straight line to the next spring's.
"""

from calendar import monthrange
from collections.abc import Sequence
from functools import cache

import numpy as np

from goosemodel.engine.model import Model
from goosemodel.engine.step import RegionYear, Year
from goosemodel.runs.arrays import Array, PerRun, is_zero, ratio
from goosemodel.scenario.costs import Nuisance
from goosemodel.scenario.lever_kinds import Group, Stage
from goosemodel.scenario.levers import TAKING
from goosemodel.scenario.linked.flocks import shares_moving
from goosemodel.scenario.schema import Scenario

_SUMMER_FLOCKS: dict[int, dict[str, float]] = {
    4: {"spring": 1},
    5: {"spring": 0.5, "hatched": 0.5},
    6: {"hatched": 1},
    7: {"left": 1},
    8: {"back": 1},
}
"""For each month from April to August, the share of it that each of the year's flocks is there."""
_AWAY_TO_MOULT = (6, 7, 8)
_AUTUMN_TO_SPRING = (9, 10, 11, 12, 1, 2, 3)


class GooseDays:
    """Counts a model's goose-days, year by year."""

    def __init__(self, model: Model) -> None:
        self._nuisance = model.scenario.nuisance
        self._nest_success = [site.scenario.rates.nest_success.mean for site in model.sites]
        self._refuges = _refuges(model.scenario) if model.sites[1:] else None

    def at_each_site(self, year: RegionYear) -> list[Array]:
        """The year's goose-days at each site in each run, after hazing.

        Hazed geese go to the other sites. Those that are hazed there too leave them all.
        """
        days = list(map(self._undisturbed, year.sites, self._nest_success))
        hazed: Sequence[PerRun] = [own.orders["hazing"].share for own in year.sites]
        if all(map(is_zero, hazed)):
            return days
        if self._refuges is not None:
            sent = np.array([own * share for own, share in zip(days, hazed, strict=True)])
            days = list(days + np.einsum("ft,f...->t...", self._refuges, sent))
        return [own * (1 - share) for own, share in zip(days, hazed, strict=True)]

    def in_all(self, year: RegionYear) -> Array:
        """The year's goose-days in each run, at all the sites together."""
        return np.asarray(np.sum(self.at_each_site(year), axis=0))

    def _undisturbed(self, year: Year, nest_success: float) -> Array:
        season, nuisance = year.season, self._nuisance
        in_moult = (season.of_lever(x).taken for x in TAKING if TAKING[x].stage is Stage.MOULT)
        left = season.summer - sum(in_moult)
        flocks = {"spring": season.spring, "hatched": season.summer, "left": left}
        flocks |= {"back": left + season.returned, "next": year.end.flock}
        days = sum(flocks[name] * x for name, x in _days_at(nuisance).items())
        if nuisance.failed_nesters_leave:
            nests = season.of_lever("nest_treatment").available
            failed = nests - season.left[Group.NESTS] * nest_success
            away = ratio(2 * failed * nuisance.failed_nesters_leave, season.summer)
            in_summer = _days_at(nuisance, _AWAY_TO_MOULT).items()
            days = days - away * sum(flocks[name] * x for name, x in in_summer)
        return np.asarray(days)


@cache
def _weights(months: tuple[int, ...]) -> dict[str, float]:
    days: dict[str, float] = {}
    for month in months:
        shares = _SUMMER_FLOCKS.get(month)
        if shares is None:
            way = (_AUTUMN_TO_SPRING.index(month) + 0.5) / len(_AUTUMN_TO_SPRING)
            shares = {"back": 1 - way, "next": way}
        for name, share in shares.items():
            days[name] = days.get(name, 0) + share * monthrange(2001, month)[1]
    return days


def _days_at(nuisance: Nuisance, within: Sequence[int] = range(1, 13)) -> dict[str, float]:
    """How many days of use each of the year's flocks stands for, by its name."""
    return _weights(tuple(month for month in nuisance.months if month in within))


def _refuges(scenario: Scenario) -> Array:
    """Where hazed geese go, as ``[from, to]``: as the adults move, or else by the sites' counts."""
    moving = shares_moving(scenario)[1]
    counts = np.array([site.population + 1 for site in scenario.sites], float)
    weights = np.where(
        moving.any(axis=1, keepdims=True), moving, counts * (1 - np.eye(len(counts)))
    )
    return ratio(weights, weights.sum(axis=1, keepdims=True))
