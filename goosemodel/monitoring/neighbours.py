"""What one linked site's filter must know of the others."""

from dataclasses import dataclass

import numpy as np

from goosemodel.engine.start import find_start
from goosemodel.runs.arrays import Array
from goosemodel.scenario.linked.flocks import flocks
from goosemodel.scenario.linked.movement import shares_moving
from goosemodel.scenario.schema import Scenario


@dataclass(frozen=True)
class Neighbours:
    """The geese that a site is taken to have exchanged with the other listed sites.

    With these in its filter, the refill that it estimates is only that from outside.
    """

    until: int
    """The year of the latest count at any site, which every site is brought up to."""
    staying: tuple[float, float]
    """The shares of its new yearlings and older geese that do not leave."""
    sent: tuple[tuple[tuple[int, ...], tuple[float, ...]], ...]
    """For each other site, the years of its counts and the geese that so many send here."""

    def rates(self, years: range) -> dict[str, Array]:
        """The exchange in each of these years and one more, as ``[year, 1]``, for ``step``."""
        springs = np.arange(years.start, years.stop + 1) + 1
        moving_in = sum((np.interp(springs, *site) for site in self.sent), np.zeros(len(springs)))
        young, adults = (np.full(len(springs), share) for share in self.staying)
        rates = {"moving_in": moving_in, "young_staying": young, "adults_staying": adults}
        return {name: values[:, np.newaxis] for name, values in rates.items()}


def neighbours_in(scenario: Scenario) -> list[Neighbours]:
    """Each site's neighbours, taking their counts as their flocks, at their usual ages."""
    shares, each, until = shares_moving(scenario), flocks(scenario), scenario.start_year or 0
    series, of_a_count = [], []
    for flock, (young, older) in zip(each, shares.swapaxes(0, 1), strict=True):
        start = find_start(flock.model_copy(update={"site_model": None}), flock.current.complete())
        spring = start.size / flock.population if flock.population else 1
        of_a_count.append(spring * (start.ages[0] * young + (1 - start.ages[0]) * older))
        observed = flock.counts.observed() if flock.counts else [(until, flock.population, None)]
        series.append(([year for year, _, _ in observed], np.array([x for _, x, _ in observed])))
    by_name = sorted(range(len(each)), key=lambda at: each[at].name)
    return [
        Neighbours(
            until,
            (max(1 - float(shares[0, to].sum()), 0), max(1 - float(shares[1, to].sum()), 0)),
            tuple((tuple(series[x][0]), tuple(series[x][1] * of_a_count[x][to])) for x in by_name),
        )
        for to in range(len(each))
    ]
