"""Two ways to take a share of some birds: exactly, or bird by bird.

The yearly step is written once, against the methods of ``Exact``. Numbers of birds are floats
either way, with a value for each run. ``birds`` always has age as its first axis.
"""

import math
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

    def skip(self) -> None:
        """Pass over a draw that is not needed, so that the later ones keep their luck."""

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

    ``names`` has each site's name for the luck. Each call takes the next of its numbers, whether or
    not it needs them, so that the same call meets the same luck under every plan.
    """

    def __init__(self, names: tuple[str, ...], event: str = "") -> None:
        self._names, self._event, self._calls = names, event, count()

    def during(self, event: str) -> Self:
        """The arithmetic for one part of the year, whose luck no other part uses."""
        return type(self)(self._names, f"{self._event}, {event}")

    def numbers(self, like: Array) -> luck.Numbers:
        """The next random numbers, for runs shaped ``like`` that array."""
        event = f"{self._event} {next(self._calls)}"
        each = [luck.numbers_for(name + event, like.shape[-1]) for name in self._names]
        return luck.Numbers(*map(np.array, zip(*each, strict=True))) if each[1:] else each[0]

    def skip(self) -> None:
        """Pass over a draw that is not needed, so that the later ones keep their luck."""
        next(self._calls)

    def whole(self, number: PerRun, like: Array) -> PerRun:
        """Round up or down by chance, which keeps the mean."""
        if not isinstance(number, np.ndarray) and number % 1 == 0:
            self.skip()
            return number
        return np.asarray(np.rint(np.add(number, self.numbers(like).uniform, dtype=float)))

    def whole_parts(self, parts: Array) -> Array:
        """As close to the parts as whole birds allow: one draw rounds all the running totals."""
        running = _weighted(np.tri(len(parts)), parts)
        running += self.numbers(parts).uniform
        whole = np.rint(running)
        whole[1:] -= np.rint(running[:-1])
        return np.asarray(whole)

    def room(self, capacity: PerRun) -> PerRun:
        """The whole birds that fit in a capacity."""
        return np.floor(capacity)

    def thin(self, number: Array, share: PerRun) -> Array:
        """A binomial draw."""
        if is_zero(share):
            self.skip()
            return np.zeros_like(number)
        return luck.binomial(number, share, self.numbers(number))

    def among(self, taken: Array, group: Array, total: Array) -> Array:
        """A hypergeometric draw."""
        return luck.hypergeometric(taken, group, total, self.numbers(total))

    def nests(self, birds: Array, flock: Array, propensity: tuple[float, ...]) -> Array:
        """The one exception to keeping the mean: a goose with no mate in the flock cannot nest.

        The ages that mostly breed are drawn together, and so are those that mostly do not.
        """
        shares = np.array(propensity)
        groups = np.array([shares < 0.5, shares >= 0.5], float)
        numbers, expected = _weighted(groups, birds), _weighted(groups * shares, birds)
        breeders = added(map(self.thin, numbers, ratio(expected, numbers)))
        return np.minimum(self.whole(breeders / 2, flock), self.room(flock / 2))

    def goslings(self, nests: Array, rates: Mapping[str, PerRun]) -> Array:
        """Draw the nests that hatch, and then the eggs in them that come to fly."""
        hatching = self.thin(nests, rates["nest_success"])
        eggs = self.whole(hatching * rates["clutch_size"] * rates.get("brood", 1), nests)
        return self.thin(np.asarray(eggs), rates["hatchability"] * rates["gosling_survival"])


def arithmetic_for(luck_name: str | tuple[str, ...] | None) -> Exact:
    """Whole birds with the luck of that name, or of one for each site; fractions with none."""
    if luck_name is None:
        return Exact()
    return WholeBirds((luck_name,) if isinstance(luck_name, str) else luck_name)


def _weighted(weights: Array, values: Array) -> Array:
    """For each row of ``weights``, the weighted sum of ``values`` along their first axis."""
    flat = values.reshape(len(values), math.prod(values.shape[1:]))
    return (weights @ flat).reshape(len(weights), *values.shape[1:])
