"""A number of nests or birds for all the sites, divided in proportion to what each has."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from goosemodel.engine.arithmetic import Exact
from goosemodel.engine.flock import Flock
from goosemodel.engine.linked.movement import Links
from goosemodel.engine.orders import Order
from goosemodel.engine.season import Season
from goosemodel.runs.arrays import Array, is_zero, ratio
from goosemodel.scenario.lever_kinds import Group, TakingLever


def divided(
    lever: TakingLever,
    orders: Sequence[Order],
    flocks: Sequence[Flock],
    seasons: Sequence[Season],
    links: Links,
    arithmetic: Exact,
) -> list[Order]:
    """Each site's order for a lever, with the pooled numbers added up and shared out again.

    In whole birds the parts still add up to the total.
    """
    found = list(orders)
    pooling = [at for at in links.by_name if not is_zero(orders[at].pooled)]
    groups = {"count": lever.takes, "adults": (Group.ADULTS,), "goslings": (Group.YOUNG,)}
    for key, taken_from in groups.items():
        asked = [getattr(orders[at], key) for at in pooling]
        if len(pooling) < 2 or all(map(is_zero, asked)):
            continue
        flags = [orders[at].pooled for at in pooling]
        total = sum(number * flag for number, flag in zip(asked, flags, strict=True))
        there = np.array([_there(flocks[at], seasons[at], taken_from) for at in pooling])
        # Where no site has any, an even split still shows that the plan asks for too many.
        weights = np.array([(x + 1e-12) * flag for x, flag in zip(there, flags, strict=True)])
        parts = arithmetic.during(key).whole_parts(total * ratio(weights, weights.sum(axis=0)))
        for at, part, number, flag in zip(pooling, parts, asked, flags, strict=True):
            found[at] = replace(found[at], **{key: part + number * (1 - flag)})
    return found


def _there(flock: Flock, season: Season, groups: Sequence[Group]) -> Array:
    left = np.sum([season.left[group] for group in groups], axis=0)
    return np.asarray(left * flock.nest_reach if Group.NESTS in groups else left)
