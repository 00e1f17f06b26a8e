"""One random stream for each named process.

Management does not change the weather: as no process draws from another's stream, all plans meet
the same good and bad years, and differences between plans are paired.
"""

import math
from typing import NamedTuple

import numpy as np

from goosemodel.runs.arrays import Array


def stream(seed: int, name: str) -> np.random.Generator:
    """The generator of one process."""
    # The bit generator is named because NumPy may change its default.
    sequence = np.random.SeedSequence(seed, spawn_key=tuple(name.encode()))
    return np.random.Generator(np.random.SFC64(sequence))


def normals(seed: int, name: str, years: int, runs: int) -> Array:
    """Standard normals as ``[year, run]``. More years add rows and keep the earlier ones."""
    return stream(seed, name).standard_normal((years, runs))


class Locale(NamedTuple):
    """One of several linked sites, whose normals are partly the region's and partly its own."""

    name: str
    correlation: float
    """Between any two sites' normals."""

    def own(self, process: str) -> str:
        """The name of the site's own stream for a process."""
        return f"{process} at {self.name}"

    def mixed(self, regional: Array, seed: int, process: str) -> Array:
        """The site's normals for a process, given the region's ``[year, run]``."""
        own = normals(seed, self.own(process), *regional.shape)
        own *= math.sqrt(1 - self.correlation)
        own += math.sqrt(self.correlation) * regional
        return own
