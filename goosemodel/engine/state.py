"""Where the runs stand in one spring: all that the engine needs to go on from there."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from goosemodel.engine.flock import Traits
from goosemodel.runs.arrays import Array, PerRun, added, ratio


@dataclass(frozen=True)
class State:
    """One site's geese in every run, in a spring before the eggs hatch. Stepping never alters it.

    The arrays are ``birds[age, run]`` and ``flock[run]``. Copies of a flock go side by side as
    ``birds[age, copy, run]`` and ``flock[copy, run]``, which is how a search tries many plans in
    one pass.
    """

    year: int
    """Years since the start."""
    birds: Array
    flock: Array
    """``birds`` added up over the ages, free of the rounding error of that sum."""
    level: PerRun
    """The spring flock that neighbours refill the site towards, and that a crowd thins out to,
    before any habitat change."""
    goslings: PerRun | None = None
    """This summer's young, where they were counted and need no forecast."""
    luck: str | tuple[str, ...] | None = None
    """The name of the luck that decides the fates of whole birds. ``None`` allows fractions."""
    traits: Traits | None = None
    """Each run's guess at the site, in the site model."""

    def resized(self, flock: Array, ages: Array) -> Self:
        """With each run scaled to ``flock``. It keeps its ages, or if empty is given ``ages``."""
        birds = self.birds * ratio(flock, self.flock)
        if not self.flock.all():
            birds = np.where(self.flock > 0, birds, np.multiply.outer(ages, flock))
        return replace(self, birds=birds, flock=flock)

    def side_by_side(self, copies: int) -> Self:
        """That many copies of the flock."""
        birds = self.birds[:, np.newaxis].repeat(copies, axis=1)
        return replace(self, birds=birds, flock=np.tile(self.flock, (copies, 1)))


@dataclass(frozen=True)
class RegionState:
    """One spring at all the sites of a scenario. A single flock is a region of one site."""

    sites: tuple[State, ...]
    luck: str | None = None
    """The name of the luck that divides a number for all the sites into whole birds."""

    @property
    def year(self) -> int:
        """Years since the start."""
        return self.sites[0].year

    @cached_property
    def flock(self) -> Array:
        """Each run's geese at all the sites together."""
        return added(site.flock for site in self.sites)
