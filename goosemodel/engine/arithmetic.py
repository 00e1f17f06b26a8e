"""Two ways to take a share of some birds: exactly, or bird by bird.

The yearly steps are written once, against ``Exact``'s methods. Counts are floats either way.
"""

from collections.abc import Mapping

import numpy as np

from goosemodel.engine.matrix import goslings_per_nest
from goosemodel.runs.arrays import Array, Values, is_nothing, ratio

_TOO_MANY = 5e8
"""NumPy's samplers stop at a billion. Luck is negligible long before, so such runs are rounded."""


class Exact:
    """Fractions of a bird are allowed, and every share comes out at its expected value."""

    by_chance = False

    def whole(self, number: Values, runs: int) -> Values:
        return number

    def thin(self, number: Array, share: Values) -> Array:
        """How many of ``number`` something happens to."""
        taken: Array = number * share
        return taken

    def among(self, taken: Array, group: Array, total: Array) -> Array:
        """How many of ``taken`` birds, caught blindly from ``total``, belong to ``group``."""
        return np.minimum(ratio(taken, total), 1) * group

    def nests(self, birds: Array, flock: Array, propensity: tuple[float, ...]) -> Array:
        nests: Array = np.einsum("a,ar->r", np.array(propensity) / 2, birds)
        return nests

    def goslings(self, nests: Array, rates: Mapping[str, Values]) -> Array:
        return self.thin(nests, goslings_per_nest(rates))

    def age(self, birds: Array, flock: Array, alive: Array) -> None:
        """Move the ``alive`` that are left of ``flock`` up a class, in place.

        The first class is left for the caller to fill.
        """
        surviving = ratio(alive, flock)
        birds[-1] += birds[-2]
        birds[-1] *= surviving
        for age in range(len(birds) - 2, 0, -1):
            np.multiply(birds[age - 1], surviving, out=birds[age])

    def by_age(self, number: Array, ages: Array) -> Array:
        return ages[:, np.newaxis] * number

    def join(self, birds: Array, number: Array, ages: Array) -> None:
        """Add newcomers to the age classes, in place."""
        for group, share in zip(birds, ages.tolist(), strict=True):
            group += share * number


class WholeBirds(Exact):
    """Each bird's fate is drawn. Every draw has ``Exact``'s result as its mean."""

    by_chance = True

    def __init__(self, rng: np.random.Generator) -> None:
        self._rng = rng

    def whole(self, number: Values, runs: int) -> Values:
        """Round up or down by chance, which keeps the mean."""
        below = np.floor(number)
        if np.array_equal(below, number):
            return below
        return below + (self._rng.random(runs) < number - below)

    def thin(self, number: Array, share: Values) -> Array:
        if is_nothing(share):
            return np.zeros_like(number)
        if number.max() <= _TOO_MANY:
            return self._rng.binomial(number.astype(np.int64), share).astype(np.float64)
        huge = number > _TOO_MANY
        drawn = self._rng.binomial(np.where(huge, 0, number).astype(np.int64), share)
        return np.where(huge, np.rint(number * share), drawn)

    def among(self, taken: Array, group: Array, total: Array) -> Array:
        huge = total > _TOO_MANY
        sizes = [np.where(huge, 0, n).astype(np.int64) for n in (group, total - group, taken)]
        rounded = np.rint(super().among(taken, group, total)) if huge.any() else 0.0
        return np.where(huge, rounded, self._rng.hypergeometric(*sizes))

    def nests(self, birds: Array, flock: Array, propensity: tuple[float, ...]) -> Array:
        breeders = sum(self.thin(age, share) for age, share in zip(birds, propensity, strict=True))
        # The one exception to keeping the mean: a goose with no mate in the flock cannot nest.
        nests: Array = np.minimum(self.whole(breeders / 2, len(flock)), flock // 2)
        return nests

    def goslings(self, nests: Array, rates: Mapping[str, Values]) -> Array:
        hatching = self.thin(nests, rates["nest_success"])
        eggs = self.whole(hatching * rates["clutch_size"], len(nests))
        return self.thin(eggs, rates["hatchability"] * rates["gosling_survival"])

    def age(self, birds: Array, flock: Array, alive: Array) -> None:
        for age in range(len(birds) - 1):
            birds[age] = self.among(alive, birds[age], birds[age:].sum(axis=0))
            alive = np.maximum(alive - birds[age], 0)
        birds[-1] = np.minimum(alive, birds[-1]) + birds[-2]
        birds[1:-1] = birds[:-2]

    def by_age(self, number: Array, ages: Array) -> Array:
        """As close to ``ages`` as whole birds allow: one draw rounds all the running totals."""
        running = np.floor(super().by_age(number, ages.cumsum()) + self._rng.random(len(number)))
        running[-1] = number
        return np.diff(np.minimum(running, number), axis=0, prepend=0)

    def join(self, birds: Array, number: Array, ages: Array) -> None:
        birds += self.by_age(number, ages)
