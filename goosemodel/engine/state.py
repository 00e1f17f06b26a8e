"""Where the runs stand in one spring: all that the engine needs to go on from there."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from goosemodel.engine.traits import Traits
from goosemodel.runs.arrays import Array, PerRun, ratio


@dataclass(frozen=True)
class State:
    """The geese of every run in one spring, before the eggs hatch. Stepping never alters it.

    A single flock's arrays are ``birds[age, run]`` and ``flock[run]``. Several sites go side by
    side as ``birds[age, site, run]`` and ``flock[site, run]``, which is also how a search tries
    many plans, and a fit many rates, in one pass.
    """

    year: int
    """Years since the start."""
    birds: Array
    flock: Array
    """``birds`` added up over the ages, free of the rounding error of that sum."""
    level: PerRun
    """The spring flock that neighbours refill the site towards, and that a crowd thins out to."""
    goslings: PerRun | None = None
    """This summer's young, where they were counted and need no forecast."""
    luck: np.random.Generator | None = None
    """The stream that decides the fates of whole birds. ``None`` allows fractions of a bird."""
    traits: Traits | None = None
    """Each run's guess at the site, in the site model."""

    def resized(self, flock: Array, ages: Array) -> Self:
        """With each run scaled to ``flock``. It keeps its ages, or if empty is given ``ages``."""
        birds = self.birds * ratio(flock, self.flock)
        if not self.flock.all():
            birds = np.where(self.flock > 0, birds, np.multiply.outer(ages, flock))
        return replace(self, birds=birds, flock=flock)

    def side_by_side(self, sites: int) -> Self:
        """A single flock repeated at that many sites."""
        birds = self.birds[:, np.newaxis].repeat(sites, axis=1)
        return replace(self, birds=birds, flock=np.tile(self.flock, (sites, 1)))
