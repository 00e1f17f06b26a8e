"""Geese going from site to site, all at once."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from goosemodel.runs.arrays import Array

_MOST = 2.0**62
"""The most birds that a draw can take."""
_FEW = 30
"""Leavers of one age in an average run."""


@dataclass(frozen=True)
class Links:
    """How a scenario's sites are joined."""

    shares: Array
    """As ``[age, from, to]``, for new yearlings (0) and older geese (1). The diagonal is 0."""
    by_name: tuple[int, ...]
    """The sites' positions in the order of their names. Whole birds are dealt out in this order,
    so that the order in which a file lists the sites changes nothing."""

    def with_staying(self, age: int) -> Array:
        """One age's shares as ``[from, to]``, with those that stay on the diagonal."""
        moving = self.shares[age]
        return np.asarray(moving + np.diag(np.maximum(1 - moving.sum(axis=1), 0)))


ALONE = Links(np.zeros((2, 1, 1)), (0,))
"""The links of a single site."""


def moved(links: Links, birds: Array) -> Array:
    """``birds[age, site, ...]`` once every share has moved, in fractions of a bird."""
    young, older = (links.with_staying(age).T for age in (0, 1))
    flat = birds.reshape(*birds.shape[:2], -1)
    after = np.empty_like(flat)
    np.matmul(young, flat[0], out=after[0])
    np.matmul(older, flat[1:], out=after[1:])
    return after.reshape(birds.shape)


class Party(NamedTuple):
    """Whole birds on their way from one site to another."""

    cells: NDArray[np.intp]
    """Places in a flattened ``birds[age, run]``, which may be repeated."""
    numbers: Array


def leavers(
    links: Links, site: int, birds: Array, random: np.random.Generator
) -> list[list[Party]]:
    """Draw which of a site's whole birds leave, and take them off ``birds``.

    Returns the parties that set out for each site.
    """
    parties: list[list[Party]] = [[] for _ in links.by_name]
    for age, first, pool in ((0, 0, birds[:1]), (1, birds.shape[1], birds[1:])):
        places = [to for to in links.by_name if links.shares[age, site, to]]
        if not places:
            continue
        shares = links.shares[age, site, places]
        leaving = random.binomial(pool.clip(max=_MOST).astype(np.int64), min(shares.sum(), 1))
        pool -= leaving
        dealt = _dealt_out(leaving.ravel(), shares / shares.sum(), random)
        for to, party in zip(places, dealt, strict=True):
            parties[to].append(Party(first + party.cells, party.numbers))
    return parties


def _dealt_out(
    leaving: NDArray[np.int64], shares: Array, random: np.random.Generator
) -> list[Party]:
    """Give each leaver a destination. For a park's few, bird by bird is four times as quick."""
    cells = np.arange(len(leaving))
    if leaving.mean() > _FEW or len(shares) == 1:
        return [Party(cells, x.astype(float)) for x in random.multinomial(leaving, shares).T]
    each = cells.repeat(leaving)
    luck, to = random.random(len(each)), np.zeros(len(each), np.int8)
    for edge in shares.cumsum()[:-1]:
        to += luck >= edge
    ends = np.bincount(to, minlength=len(shares)).cumsum()
    return [Party(x, np.ones(len(x))) for x in np.split(each[to.argsort(kind="stable")], ends[:-1])]


def arrive(birds: Array, parties: Iterable[Party]) -> None:
    """Add to a site's ``birds`` the whole birds that have left the others for it."""
    for party in parties:
        np.add.at(birds.reshape(-1), party.cells, party.numbers)
