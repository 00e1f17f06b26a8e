"""Many plans stepped through the years at once, each as a copy of the flock."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from goosemodel.engine.model import FlockModel, Model
from goosemodel.engine.orders import Order, Orders
from goosemodel.engine.projection import Projection
from goosemodel.engine.start import first_goslings
from goosemodel.engine.state import RegionState, State
from goosemodel.runs.arrays import Array
from goosemodel.scenario.levels import Count, Schedule, Share


@dataclass(frozen=True)
class Levels:
    """How an array of levels is read: as shares of these ``levers``, or as nests and birds."""

    levers: Sequence[str]
    are_numbers: bool

    def schedules(self, levels: Array) -> dict[str, Schedule]:
        """One plan's levels, ``[lever]``, as schedules that hold in every year."""
        return {
            name: (Count(count=level) if level and self.are_numbers else Share(rate=level),)
            for name, level in zip(self.levers, levels.tolist(), strict=True)
        }

    def side_by_side(
        self,
        model: Model,
        projection: Projection,
        levels_in: Callable[[RegionState], Array],
        first: Array,
    ) -> Projection:
        """The projection with a copy of every site's flock for each plan.

        ``levels_in`` gives a spring's levels as ``[site, lever, plan, run or 1]``. ``first`` has
        the first year's as ``[plan, site, lever]``, by which counted goslings are adjusted.
        """

        def orders(at: int, spring: RegionState) -> Orders:
            unit = "count" if self.are_numbers else "share"
            asked = zip(self.levers, levels_in(spring)[at], strict=True)
            own = {name: Order(**{unit: levels}) for name, levels in asked}
            return projection.sites[at].policy(spring) | own

        sites, states = [], []
        for at, (site, own) in enumerate(zip(projection.sites, model.sites, strict=True)):
            sites.append(replace(site, policy=partial(orders, at)))
            states.append(
                self._with_goslings(own, site.start.side_by_side(len(first)), first[:, at])
            )
        return replace(projection, sites=tuple(sites), start=RegionState(tuple(states)))

    def _with_goslings(self, site: FlockModel, state: State, levels: Array) -> State:
        """Counted goslings are fewer under a plan that treats more nests."""
        if site.first_goslings is None:
            return state
        distinct, own = np.unique(levels, axis=0, return_inverse=True)
        plans = (site.management.with_levers(self.schedules(x)) for x in distinct)
        young = np.array([[first_goslings(site.scenario, x, site.start)] for x in plans])
        return replace(state, goslings=state.flock / (site.start.size or 1) * young[own])
