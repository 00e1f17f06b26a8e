"""Geese going from site to site, all at once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from goosemodel.engine.arithmetic import Exact
from goosemodel.runs.arrays import Array, ratio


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


def make_whole(links: Links, before: Array, after: Array, arithmetic: Sequence[Exact]) -> None:
    """Scale the birds that were ``moved``, in place, to the whole numbers that are drawn to move.

    ``arithmetic`` has each site's. Each bird may leave. Those that do are dealt out among the other
    sites as evenly as whole birds allow, and adults keep the ages that are expected at each site.
    """
    for age, classes in enumerate((slice(1), slice(1, None))):
        birds = np.rint(before[classes].sum(axis=0))
        numbers = birds.copy()
        for site in links.by_name:
            places = [to for to in links.by_name if links.shares[age, site, to]]
            shares = links.shares[age, site, places]
            leaving = arithmetic[site].thin(birds[site], min(shares.sum(), 1))
            numbers[site] -= leaving
            dealt = arithmetic[site].whole_parts(np.multiply.outer(shares / shares.sum(), leaving))
            for to, arriving in zip(places, dealt, strict=True):
                numbers[to] += arriving
        after[classes] *= ratio(numbers, after[classes].sum(axis=0))
    after[0] = np.rint(after[0])
