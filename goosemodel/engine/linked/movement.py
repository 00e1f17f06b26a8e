"""What passes between linked sites: their geese, and numbers of work that they share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from goosemodel.engine.arithmetic import Exact, WholeBirds
from goosemodel.engine.flock import Flock
from goosemodel.engine.orders import Order
from goosemodel.runs.arrays import Array, added, is_zero, ratio
from goosemodel.scenario.lever_kinds import Group, TakingLever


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


def make_whole(links: Links, before: Array, after: Array, arithmetic: WholeBirds) -> None:
    """Scale the birds that were ``moved``, in place, to the whole numbers that are drawn to move.

    Each bird may leave. Those that do are dealt out among the other sites as evenly as whole birds
    allow, by rounding the running totals. Adults keep the ages that are expected at each site.
    """
    for shares, classes in zip(links.shares, (slice(1), slice(1, None)), strict=True):
        numbers, away = np.rint(before[classes].sum(axis=0)), shares.sum(axis=1, keepdims=True)
        leaving = arithmetic.thin(numbers, np.minimum(away, 1))
        numbers -= leaving
        running, dealt = arithmetic.numbers(leaving).uniform.astype(float), 0
        for to in links.by_name:
            running += leaving * ratio(shares[:, [to]], away)
            so_far = np.rint(running).sum(axis=0)
            numbers[to] += so_far - dealt
            dealt = so_far
        after[classes] *= ratio(numbers, after[classes].sum(axis=0))
    after[0] = np.rint(after[0])


def divided(
    lever: TakingLever,
    orders: Sequence[Order],
    flocks: Sequence[Flock],
    left: Sequence[Mapping[Group, Array]],
    links: Links,
    arithmetic: Exact,
) -> list[Order]:
    """Each site's order for a lever, with the pooled numbers added up and shared out again.

    In whole birds the parts still add up to the total.
    """
    found = list(orders)
    pooling = [at for at in links.by_name if not is_zero(orders[at].pooled)]
    if len(pooling) < 2:
        return found
    groups = {"count": lever.takes, "adults": (Group.ADULTS,), "goslings": (Group.YOUNG,)}
    for key, taken_from in groups.items():
        asked = [getattr(orders[at], key) for at in pooling]
        if all(map(is_zero, asked)):
            continue
        flags = [orders[at].pooled for at in pooling]
        total = sum(number * flag for number, flag in zip(asked, flags, strict=True))
        there = np.array([_there(flocks[at], left[at], taken_from) for at in pooling])
        # Where no site has any, an even split still shows that the plan asks for too many.
        weights = np.array([(x + 1e-12) * flag for x, flag in zip(there, flags, strict=True)])
        parts = arithmetic.during(key).whole_parts(total * ratio(weights, weights.sum(axis=0)))
        for at, part, number, flag in zip(pooling, parts, asked, flags, strict=True):
            found[at] = replace(found[at], **{key: part + number * (1 - flag)})
    return found


def _there(flock: Flock, left: Mapping[Group, Array], groups: Sequence[Group]) -> Array:
    there = added(left[group] for group in groups)
    return np.asarray(there * flock.nest_reach) if Group.NESTS in groups else there
