"""Choose an option for each site.

Sites' effects on the total nearly add up. So each round tries the options of every site with the
other sites as they stand, combines those effects as a knapsack problem, and runs the most promising
combinations. Fixed prices rule out simply following the best return on the next dollar.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from goosemodel.planning.allocation.efforts import Efforts
from goosemodel.planning.methods import SEARCHED
from goosemodel.planning.side_by_side import Scores
from goosemodel.progress import Progress
from goosemodel.runs.arrays import Array, Mask

Choices = NDArray[np.intp]
"""The number of each site's option, as ``[..., site]``."""

_ROUNDS = 4
_COST_STEPS = 2000
"""A frontier keeps one combination for each of so many steps of cost."""
_CHECKED = 48
_MIXES = (0, 0.25, 0.5, 0.75, 1)
_HALVINGS = 11


@dataclass(frozen=True)
class Judge:
    """Ranks allocations: by the flock within a budget, or else by cost among those that succeed."""

    efforts: Efforts

    def marks(self, levels: Array, trials: Scores) -> Array:
        """Lower is better. Any that keeps to the budget or meets the goal beats all that do not."""
        if (budget := self.efforts.budget) is not None:
            over = self.efforts.yearly_bill(levels).sum(axis=-1) > budget + 1e-6
            # Of two that leave the same flock, the cheaper wins.
            return np.where(over, np.inf, trials.at_deadline.mean(axis=-1) + 1e-9 * trials.cost)
        deciding = self.deciding(trials.at_deadline)
        return np.where(deciding <= self.target, -1 / (1 + trials.cost), deciding)

    @property
    def target(self) -> float:
        """The total's objective."""
        return self.efforts.scenario.objective or 0

    def deciding(self, flocks: Array) -> Array:
        """The flock that the wanted share of the runs is at or below."""
        chance = self.efforts.scenario.wanted_chance
        return np.asarray(np.quantile(flocks, chance, axis=-1, method="inverted_cdf"))

    def weights(self, flocks: Array) -> Array:
        """How much each run counts: alike for a budget, and else most near the deciding one."""
        if self.efforts.budget is not None:
            return np.full(len(flocks), 1 / len(flocks))
        places = (flocks.argsort().argsort() + 0.5) / len(flocks)
        near = np.exp(-(((places - self.efforts.scenario.wanted_chance) / 0.1) ** 2) / 2)
        return np.asarray(near / near.sum())


def best_levels(efforts: Efforts, start: Array, progress: Progress) -> Array:
    """The best allocation found among the sites' options, beginning near the levels ``start``."""
    judge, options = Judge(efforts), efforts.options
    sites, count, _ = options.shape
    scale = np.maximum(efforts.most, 1e-9)[:, np.newaxis]
    choice: Choices = (np.abs(options - start[:, np.newaxis]) / scale).sum(axis=-1).argmin(axis=1)

    def levels_of(choices: Choices) -> Array:
        return options[np.arange(sites), choices]

    for done in range(_ROUNDS):
        progress(done / _ROUNDS)
        # One site at a time takes each of its options. The first of all changes nothing.
        site, option = np.nonzero(efforts.worth_trying(choice))
        changed = np.where(np.arange(sites) == site[:, None], option[:, None], choice)
        changed = np.vstack([choice, changed])
        alone = efforts.try_all(levels_of(changed))
        standing = alone.at_deadline[0]
        effects, costs = np.full((2, sites, count), np.inf)
        effects[site, option] = (alone.at_deadline[1:] - standing) @ judge.weights(standing)
        if efforts.budget is None:
            costs[site, option] = alone.cost[1:]
            costs = (costs - costs[:, :1]).clip(0)
        else:
            costs = efforts.yearly_bill(options.swapaxes(0, 1)).T
        combined, effect = frontier(costs, effects, efforts.budget)
        wanted = -np.inf if efforts.budget is not None else judge.target - judge.deciding(standing)
        combined = combined[_around(int(np.count_nonzero(effect > wanted)), len(combined))]
        together = efforts.try_all(levels_of(combined))

        every = np.vstack([changed, combined])
        scores = Scores(*map(np.concatenate, zip(alone, together, strict=True)))
        marks = judge.marks(levels_of(every), scores)
        if marks.min() >= marks[0]:
            break
        choice = every[marks.argmin()]
    return levels_of(choice)


def frontier(costs: Array, effects: Array, budget: float | None) -> tuple[Choices, Array]:
    """The combinations that no cheaper one beats, cheapest first, and the effect of each.

    ``costs`` and ``effects`` are ``[site, option]``, and both add up over the sites.
    """
    choices, cost, effect = np.zeros((1, 0), np.intp), np.zeros(1), np.zeros(1)
    for own_costs, own_effects in zip(costs, effects, strict=True):
        cost = np.add.outer(cost, own_costs).ravel()
        effect = np.add.outer(effect, own_effects).ravel()
        order = np.lexsort((effect, cost))
        if budget is not None:
            order = order[cost[order] <= budget + 1e-6]
        best_before = np.minimum.accumulate(np.r_[np.inf, effect[order]])[:-1]
        order = order[effect[order] < best_before]
        if len(order) > _COST_STEPS:
            steps = np.floor(cost[order] / cost[order[-1]] * _COST_STEPS)
            order = order[np.r_[True, steps[1:-1] != steps[2:], True]]
        earlier, option = np.divmod(order, len(own_costs))
        choices, cost, effect = np.c_[choices[earlier], option], cost[order], effect[order]
    return choices, effect


def _around(place: int, length: int) -> Choices:
    """Positions on a frontier, close together near ``place`` and sparse further off."""
    steps = np.geomspace(1, max(length, 2), _CHECKED // 2).round().astype(np.intp)
    return np.unique(np.clip(place + np.r_[-steps, 0, steps], 0, length - 1))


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
