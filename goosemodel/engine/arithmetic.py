"""Two ways to take a share of some birds: exactly, or bird by bird.

The yearly step is written once, against the methods of ``Exact``. Numbers of birds are floats
either way, with a value for each run. ``birds`` always has age as its first axis.
"""

from collections.abc import Mapping
from itertools import count
from typing import Self

import numpy as np

from goosemodel.engine.matrix import goslings_per_nest
from goosemodel.runs import luck
from goosemodel.runs.arrays import Array, PerRun, added, is_zero, ratio


class Exact:
    """Fractions of a bird are allowed, and every share comes out at its expected value."""

    def during(self, event: str) -> Self:
        """The arithmetic for one part of the year, whose luck no other part uses."""
        return self

    def whole(self, number: PerRun, like: Array) -> PerRun:
        """A number of birds as this arithmetic allows it, for runs shaped ``like`` that array."""
        return number

    def whole_parts(self, parts: Array) -> Array:
        """The parts of a number of birds, along the first axis, as this arithmetic allows them."""
        return parts

    def room(self, capacity: PerRun) -> PerRun:
        """How many birds fit in a capacity."""
        return capacity

    def thin(self, number: Array, share: PerRun) -> Array:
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


class WholeBirds(Exact):
    """Each bird's fate is drawn. Every draw has the result of ``Exact`` as its mean.

    ``event`` names the luck. Each call takes the next of its numbers, whether or not it needs them,
    so that the same call meets the same luck under every plan.
    """

    def __init__(self, event: str) -> None:
        self._event, self._calls = event, count()

    def during(self, event: str) -> Self:
        """The arithmetic for one part of the year, whose luck no other part uses."""
        return type(self)(f"{self._event}, {event}")

    def _numbers(self, like: Array) -> luck.Numbers:
        return luck.numbers_for(f"{self._event} {next(self._calls)}", like.shape[-1])

    def whole(self, number: PerRun, like: Array) -> PerRun:
        """Round up or down by chance, which keeps the mean."""
        uniform = self._numbers(like).uniform
        if not isinstance(number, np.ndarray) and number % 1 == 0:
            return number
        return np.asarray(np.rint(np.add(number, uniform, dtype=float)))

    def whole_parts(self, parts: Array) -> Array:
        """As close to the parts as whole birds allow: one draw rounds all the running totals."""
        running, before = self._numbers(parts).uniform.astype(float), 0
        found = np.empty(np.broadcast_shapes(parts.shape, running.shape))
        for at, part in enumerate(parts):
            running = running + part
            rounded = np.rint(running)
            found[at], before = rounded - before, rounded
        return found

    def room(self, capacity: PerRun) -> PerRun:
        """The whole birds that fit in a capacity."""
        return np.floor(capacity)

    def thin(self, number: Array, share: PerRun) -> Array:
        """A binomial draw."""
        numbers = self._numbers(number)
        return np.zeros_like(number) if is_zero(share) else luck.binomial(number, share, numbers)

    def among(self, taken: Array, group: Array, total: Array) -> Array:
        """A hypergeometric draw."""
        return luck.hypergeometric(taken, group, total, self._numbers(total))

    def nests(self, birds: Array, flock: Array, propensity: tuple[float, ...]) -> Array:
        """The one exception to keeping the mean: a goose with no mate in the flock cannot nest.

        The ages that mostly breed are drawn together, and so are those that mostly do not.
        """
        shares = np.array(propensity)
        groups = np.array([shares < 0.5, shares >= 0.5], float)
        numbers, expected = groups @ birds, (groups * shares) @ birds
        breeders = added(map(self.thin, numbers, ratio(expected, numbers)))
        return np.minimum(self.whole(breeders / 2, flock), self.room(flock / 2))

    def goslings(self, nests: Array, rates: Mapping[str, PerRun]) -> Array:
        """Draw the nests that hatch, and then the eggs in them that come to fly."""
        hatching = self.thin(nests, rates["nest_success"])
        eggs = self.whole(hatching * rates["clutch_size"] * rates.get("brood", 1), nests)
        return self.thin(np.asarray(eggs), rates["hatchability"] * rates["gosling_survival"])


def arithmetic_for(luck_name: str | None) -> Exact:
    """Whole birds with the luck of that name, or fractions if there is none."""
    return WholeBirds(luck_name) if luck_name else Exact()
