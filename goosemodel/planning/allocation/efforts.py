"""The work that each site could be given.

An allocation is an array ``[site, lever]`` of levels that hold in every year. The levers are
``SEARCHED``; hunting stays as it is.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from numpy.typing import NDArray

from goosemodel.engine.model import Model, build_model, most_possible
from goosemodel.engine.projection import Projection
from goosemodel.planning import variants
from goosemodel.planning.methods import SEARCHED
from goosemodel.planning.side_by_side import Levels, Scores
from goosemodel.runs.arrays import Array, Mask
from goosemodel.scenario.levels import NONE
from goosemodel.scenario.lever_kinds import Group
from goosemodel.scenario.levers import PAID_LEVERS, TAKING
from goosemodel.scenario.linked.flocks import allows
from goosemodel.scenario.management import Changes, Plan
from goosemodel.scenario.schema import Scenario

_OF_NESTS = (0, 0.33, 0.67, 1)
_OF_BIRDS = (0, 0.03, 0.06, 0.1, 0.15, 0.21, 0.28, 0.36, 0.46, 0.6, 0.8, 1)
"""The efforts that are tried, as shares of the most that a site could be given."""
_GRIDS = [_OF_NESTS if Group.NESTS in TAKING[x].takes else _OF_BIRDS for x in SEARCHED]
_FEW_SITES, _WIDE_STEP = 5, 4
_MOST_RUNS, _FEWEST_RUNS, _SITE_RUNS = 1000, 100, 3000
"""The sample of the runs is smaller for more sites."""
_CROWDED = 0.9
"""A crowded year has more nests or birds than this share of the runs."""


@dataclass(frozen=True)
class Efforts:
    """The allocations of one question. For a ``budget`` they are numbers, and otherwise shares.

    Numbers are priced at the dearest bird, so that no year of any future exceeds the budget.
    """

    scenario: Scenario
    budget: float | None
    killing: bool

    @cached_property
    def model(self) -> Model:
        """The sample of runs, in fractions of a bird, with no paid work."""
        runs = int(np.clip(_SITE_RUNS // len(self.scenario.sites), _FEWEST_RUNS, _MOST_RUNS))
        sample = {"runs": min(self.scenario.runs, runs)}
        idle = Plan(name="Idle").with_levers(dict.fromkeys(SEARCHED, NONE))
        return build_model(variants.continuous(self.scenario).model_copy(update=sample), idle)

    @cached_property
    def there(self) -> Array:
        """The nests or birds that each lever finds at each site, as ``[site, lever]``.

        That is those of a first season, or of an average one with no work if that has more, as at
        a site that fills from its neighbours.
        """
        means = self._without_work.mean(axis=-1)
        return np.asarray(np.maximum(means[0], means.mean(axis=0)))

    @cached_property
    def at_first(self) -> Array:
        """Those of the first season alone, wherever it has any."""
        first = self._without_work[0].mean(axis=-1)
        return np.where(first >= 1, first, self.there)

    @cached_property
    def ever(self) -> Array:
        """The largest number that it is any use to order: all within reach in a crowded year."""
        crowded = np.quantile(self._without_work, _CROWDED, axis=-1).max(axis=0)
        return np.asarray(np.ceil(np.maximum(crowded, self.there) * self.reach))

    @cached_property
    def _without_work(self) -> Array:
        """What each lever would find with no work done, as ``[year, site, lever, run]``."""
        found = [
            [[site.season.of_lever(name).available for name in SEARCHED] for site in year.sites]
            for year in Projection.of(self.model).years(self.scenario.horizon)
        ]
        return np.array(found[self.scenario.years_past() :])

    @cached_property
    def reach(self) -> Array:
        """The largest share that each lever may take at each site: 0 where it is not allowed."""
        pairs = zip(self.scenario.sites, self.model.sites, strict=True)
        return np.array(
            [
                [
                    most_possible(own.scenario, name)
                    * allows(site, name)
                    * (self.killing or not TAKING[name].action.kills)
                    for name in SEARCHED
                ]
                for site, own in pairs
            ],
            float,
        )

    @cached_property
    def prices(self) -> tuple[Array, Array]:
        """The yearly price, and that of the dearest nest or bird, each as ``[site, lever]``."""
        listed = [
            [list(map(site.scenario.costs.of, PAID_LEVERS[name].prices)) for name in SEARCHED]
            for site in self.model.sites
        ]
        fixed = np.array([[prices[0] for prices in site] for site in listed])
        return fixed, np.array([[max(prices[1:]) for prices in site] for site in listed])

    @cached_property
    def most(self) -> Array:
        """The highest level of each lever at each site. A number is all that the budget buys."""
        if self.budget is None:
            return self.reach
        fixed, each = self.prices
        affordable = np.maximum(self.budget - fixed, 0) / np.maximum(each, 1e-9)
        affordable = np.where((each > 0) | (fixed > self.budget), affordable, np.inf)
        return np.asarray(np.minimum(np.ceil(self.there * self.reach), np.floor(affordable)))

    @cached_property
    def options(self) -> Array:
        """The levels tried at each site, as ``[site, option, lever]``. The first is none."""
        return self.tidy(self.most[:, np.newaxis] * np.array(list(product(*_GRIDS))))

    def worth_trying(self, chosen: NDArray[np.intp]) -> Mask:
        """The ``options`` to try, as ``[site, option]``, given the one now ``chosen`` at each site.

        The time for all of them grows with the square of the sites. So with many sites they are a
        few that span the range, and those that are one step from the site's own.
        """
        sizes = np.array(list(map(len, _GRIDS)))
        steps = np.array(list(np.ndindex(*sizes)))
        is_near = np.abs(steps - steps[chosen, np.newaxis]).sum(axis=-1) <= 1
        spans = np.all((steps % _WIDE_STEP == 0) | (steps == sizes - 1), axis=-1)
        return np.asarray(is_near | spans | (len(chosen) <= _FEW_SITES))

    def tidy(self, levels: Array) -> Array:
        """Levels as a person would give them: whole numbers, or shares in tenths of a point."""
        return levels.round(3) if self.budget is None else np.floor(levels + 1e-9)

    def yearly_bill(self, levels: Array) -> Array:
        """What a budget's numbers ``[..., site, lever]`` cost at each site in a year."""
        fixed, each = self.prices
        return np.asarray((fixed * (levels > 0) + each * levels).sum(axis=-1))

    def plan(self, levels: Array, name: str) -> Plan:
        """An allocation as a plan of no paid work, but for the levels at each site."""
        by_site = {}
        for site, own in zip(self.scenario.sites, levels, strict=True):
            worked = {lever: x for lever, x in self._units.schedules(own).items() if x != NONE}
            by_site[site.name] = Changes().with_levers(worked)
        return self.model.plan.model_copy(update={"name": name}).with_sites(by_site)

    def try_all(self, levels: Array) -> Scores:
        """Score allocations ``[allocation, site, lever]`` on the sample."""
        return self._units.try_all(self.model, levels[:, np.newaxis], with_nuisance=False)

    @cached_property
    def _units(self) -> Levels:
        return Levels(SEARCHED, are_numbers=self.budget is not None)
