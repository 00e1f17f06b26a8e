"""Allocations beside the chosen one: the same effort everywhere, and a little more at one site."""

import numpy as np

from goosemodel.planning.allocation.choosing import Judge
from goosemodel.planning.allocation.efforts import Efforts
from goosemodel.planning.methods import SEARCHED
from goosemodel.runs.arrays import Array, Mask

_MIXES = (0, 0.25, 0.5, 0.75, 1)
_HALVINGS = 11


def same_everywhere(efforts: Efforts) -> Array:
    """The best allocation in which every site has the same share of what it allows.

    For each of a few efforts of the other levers, one lever's effort is found by halving: the most
    that the budget pays for, or the least that meets the goal.
    """
    judge, levers = Judge(efforts), len(SEARCHED)
    whole = efforts.reach if efforts.budget is None else np.ceil(efforts.there * efforts.reach)
    free = np.eye(levers).repeat(len(_MIXES), axis=0)
    held = np.tile(_MIXES, levers)[:, np.newaxis] * (1 - free)

    def at(amounts: Array) -> Array:
        return efforts.tidy(whole * (held + free * amounts[:, np.newaxis])[:, np.newaxis])

    def is_too_much(levels: Array) -> Mask:
        if efforts.budget is not None:
            return np.asarray(efforts.yearly_bill(levels).sum(axis=-1) > efforts.budget)
        return judge.deciding(efforts.try_all(levels).at_deadline) <= judge.target

    low, high = np.zeros(len(free)), np.ones(len(free))
    for _ in range(_HALVINGS if efforts.budget is None else 3 * _HALVINGS):
        middle = (low + high) / 2
        too_much = is_too_much(at(middle))
        low, high = np.where(too_much, low, middle), np.where(too_much, middle, high)
    ends = np.concatenate([at(low), at(high), np.zeros((1, *whole.shape))])
    return np.asarray(ends[judge.marks(ends, efforts.try_all(ends)).argmin()])


def with_more(efforts: Efforts, levels: Array, money: float) -> Array:
    """The allocation with that much more a year for one lever at one site.

    The result is ``[site, lever]`` of allocations. A lever that is not yet in use there must first
    pay its yearly price, and none goes beyond what the site has.
    """
    fixed, each = efforts.prices
    left = money - fixed * (levels == 0)
    more = np.where(left >= 0, left / np.maximum(each, 1e-9) + 1e12 * (each == 0), 0)
    if efforts.budget is None:
        raised = np.minimum(levels + more / np.maximum(efforts.at_first, 1e-9), efforts.reach)
    else:
        raised = np.floor(np.minimum(levels + more, efforts.ever))
    one_at_a_time = np.eye(levels.size, dtype=bool).reshape(*levels.shape, *levels.shape)
    return np.where(one_at_a_time, np.maximum(raised, levels), levels)


def fewer_geese(efforts: Efforts, levels: Array, others: Array) -> Array:
    """How many fewer geese there are at the deadline under each of ``with_more``, on average."""
    flocks = efforts.try_all(
        np.concatenate([[levels], others.reshape(-1, *levels.shape)])
    ).at_deadline
    return np.asarray((flocks[0] - flocks[1:]).mean(axis=-1).reshape(levels.shape))


def spent_to_the_full(efforts: Efforts, levels: Array) -> Array:
    """Give what is left of the budget to whichever levers do most with it."""
    for _ in range(levels.size):
        left = (efforts.budget or 0) - float(efforts.yearly_bill(levels).sum())
        others = with_more(efforts, levels, left)
        gains = fewer_geese(efforts, levels, others)
        if gains.max() <= 0:
            break
        levels = others[np.unravel_index(gains.argmax(), gains.shape)]
    return levels
