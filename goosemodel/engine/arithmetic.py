"""Two ways to take a share of some birds: exactly, or bird by bird.

The yearly step is written once, against the methods of ``Exact``. Numbers of birds are floats
either way, with a value for each run. ``birds`` always has age as its first axis.
"""

from collections.abc import Mapping

import numpy as np

from goosemodel.engine.matrix import goslings_per_nest
from goosemodel.runs.arrays import Array, PerRun, is_zero, ratio

_TOO_MANY = 5e8
"""NumPy's samplers stop at a billion. Luck is negligible long before, so such runs are rounded."""


class Exact:
    """Fractions of a bird are allowed, and every share comes out at its expected value."""

    def whole(self, number: PerRun, like: Array) -> PerRun:
        """A number of birds as this arithmetic allows it, for runs shaped ``like`` that array."""
        return number

    def room(self, capacity: PerRun) -> PerRun:
        """How many birds fit in a capacity."""
        return capacity

    def thin(self, number: PerRun, share: PerRun) -> Array:
        """How many of ``number`` something happens to, if it happens to that share."""
        return np.asarray(number * share)

    def among(self, taken: Array, group: Array, total: Array) -> Array:
        """How many of ``taken`` birds, caught blindly from ``total``, belong to ``group``."""
        return np.minimum(ratio(taken, total), 1) * group

    def nests(self, birds: Array, flock: Array, propensity: tuple[float, ...]) -> Array:
        """One nest for every two birds that breed, given each age's share that does."""
        return np.asarray(np.einsum("a,a...->...", np.divide(propensity, 2), birds))

    def goslings(self, nests: Array, rates: Mapping[str, PerRun]) -> Array:
        """The young that these untreated nests raise to flight."""
        return self.thin(nests, goslings_per_nest(rates))

    def aged(self, birds: Array, flock: Array, alive: Array) -> Array:
        """The ``alive`` that are left of ``flock``, by age a year later. None are yearlings."""
        return _a_year_older(birds, ratio(alive, flock))

    def by_age(self, number: Array, ages: Array) -> Array:
        """Divide a number of birds in the shares ``ages``, which is ``[age]`` or ``[age, run]``."""
        return np.multiply.outer(ages, number) if ages.ndim == 1 else ages * number

    def join(self, birds: Array, number: Array, ages: Array) -> None:
        """Add a number of newcomers to ``birds``, in the shares ``ages``."""
        for age_class, share in zip(birds, ages, strict=True):
            age_class += share * number


class WholeBirds(Exact):
    """Each bird's fate is drawn. Every draw has the result of ``Exact`` as its mean."""

    def __init__(self, random: np.random.Generator) -> None:
        self._random = random

    def whole(self, number: PerRun, like: Array) -> PerRun:
        """Round up or down by chance, which keeps the mean."""
        below: Array = np.floor(number)
        if np.array_equal(below, number):
            return number
        return below + (self._random.random(like.shape) < number - below)

    def room(self, capacity: PerRun) -> PerRun:
        """The whole birds that fit in a capacity."""
        return capacity // 1

    def thin(self, number: PerRun, share: PerRun) -> Array:
        """A binomial draw."""
        if is_zero(share):
            return np.zeros_like(number)
        huge = np.asarray(number) > _TOO_MANY
        drawn = self._random.binomial(np.where(huge, 0, number).astype(np.int64), share)
        return np.where(huge, np.rint(number * share), drawn)

    def among(self, taken: Array, group: Array, total: Array) -> Array:
        """A hypergeometric draw."""
        huge = total > _TOO_MANY
        sizes = [np.where(huge, 0, n).astype(np.int64) for n in (group, total - group, taken)]
        rounded = np.rint(super().among(taken, group, total))
        return np.where(huge, rounded, self._random.hypergeometric(*sizes))

    def nests(self, birds: Array, flock: Array, propensity: tuple[float, ...]) -> Array:
        """The one exception to keeping the mean: a goose with no mate in the flock cannot nest."""
        breeders = sum(self.thin(age, share) for age, share in zip(birds, propensity, strict=True))
        return np.minimum(self.whole(breeders / 2, flock), flock // 2)

    def goslings(self, nests: Array, rates: Mapping[str, PerRun]) -> Array:
        """Draw the nests that hatch, and then the eggs in them that come to fly."""
        hatching = self.thin(nests, rates["nest_success"])
        eggs = self.whole(hatching * rates["clutch_size"] * rates.get("brood", 1), nests)
        return self.thin(eggs, rates["hatchability"] * rates["gosling_survival"])

    def aged(self, birds: Array, flock: Array, alive: Array) -> Array:
        """Draw the ages of the survivors, youngest first, and move them up a class."""
        survivors = []
        for age in range(len(birds) - 1):
            survivors.append(self.among(alive, birds[age], birds[age:].sum(axis=0)))
            alive = np.maximum(alive - survivors[-1], 0)
        return _a_year_older(np.array([*survivors, np.minimum(alive, birds[-1])]))

    def by_age(self, number: Array, ages: Array) -> Array:
        """As close to ``ages`` as whole birds allow: one draw rounds all the running totals."""
        shifted = super().by_age(number, ages.cumsum(axis=0)) + self._random.random(number.shape)
        running = np.minimum(np.floor(shifted), number)
        running[-1] = number
        return np.diff(running, axis=0, prepend=0)

    def join(self, birds: Array, number: Array, ages: Array) -> None:
        """Add a number of whole newcomers to ``birds``."""
        birds += self.by_age(number, ages)


def _a_year_older(birds: Array, surviving: PerRun = 1) -> Array:
    """That share of each class moves up one, or stays in the oldest. The first is left empty."""
    older = np.empty_like(birds)
    older[0] = 0
    np.multiply(birds[:-1], surviving, out=older[1:])
    older[-1] += birds[-1] * surviving
    return older
