"""Search through the candidates: a coarse grid, then rounds of variations on the best so far.

Fixed prices make the cost jump wherever a level leaves zero, so gradient methods do not apply,
and the best of each pattern of zeros is kept in play.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from goosemodel.planning.candidates import Space, handicap
from goosemodel.planning.methods import SEARCHED
from goosemodel.planning.side_by_side import Scores
from goosemodel.progress import Progress
from goosemodel.runs.arrays import Array
from goosemodel.runs.streams import stream
from goosemodel.scenario.levers import TAKING

Indices = NDArray[np.intp]
Judge = Callable[[Scores], Array]
"""Lower is better, and infinite is ruled out."""

_GRID = list(product(*(TAKING[name].search_grid for name in SEARCHED)))
_SHAPE = (2, len(SEARCHED))
"""Of one candidate: its phases and levers."""


@dataclass(frozen=True)
class Tried:
    """The candidates of one space that have been scored so far."""

    space: Space
    candidates: Array
    scores: Scores

    def ranked(self, judge: Judge) -> Indices:
        """The allowed candidates, best first."""
        factor = handicap(self.candidates)
        marks = judge(self.scores) * factor
        order = np.lexsort((factor, self.scores.culled, self.scores.cost * factor, marks))
        return order[np.isfinite(marks[order])]

    def leaders(self, judge: Judge, most: int) -> Indices:
        """The best candidate of each pattern of zeros, best first."""
        order = self.ranked(judge)
        firsts = np.unique(self.candidates[order] > 0, axis=0, return_index=True)[1]
        return order[np.sort(firsts)[:most]]

    def frontier(self, cheapest: Judge) -> Indices:
        """The indices of allowed candidates, cheapest first, each killing fewer than the last."""
        order = self.ranked(cheapest)
        return order[undominated(self.scores.culled[order])]

    def with_more(self, candidates: Array) -> "Tried":
        """Score any of these candidates that have not been tried yet, and add them."""
        both = np.vstack([self.candidates, self.space.tidy(candidates)])
        distinct, first_seen = np.unique(both, axis=0, return_index=True)
        fresh = distinct[first_seen >= len(self.candidates)]
        if not len(fresh):
            return self
        scores = self.space.try_all(fresh)
        if len(self.candidates):
            scores = Scores(*map(np.concatenate, zip(self.scores, scores, strict=True)))
        return Tried(self.space, np.vstack([self.candidates, fresh]), scores)


def undominated(values: Array) -> Indices:
    """The indices at which a value is lower than every one before it."""
    before = np.minimum.accumulate(np.concatenate([[np.inf], values]))[:-1]
    return np.flatnonzero(values < before)


def explore(
    space: Space,
    parents: Callable[[Tried], Sequence[Indices]],
    rounds: int,
    children: int,
    progress: Progress,
    earlier: Sequence[Tried] = (),
) -> Tried:
    """Score a grid of candidates, and then ``rounds`` of variations on the best.

    Each group of ``parents`` gets an equal part of a round's ``children``. An ``earlier`` search of
    the same space is carried on.
    """
    rng = stream(space.scenario.seed, "search")
    nothing = Tried(space, np.empty((0, *_SHAPE)), Scores(*[np.empty(0)] * len(Scores._fields)))
    tried = next((search for search in earlier if search.space == space), nothing)
    tried = tried.with_more(np.array(list(product(_GRID, repeat=2)), dtype=float))
    for done, width in enumerate(np.geomspace(0.15, 0.01, rounds)):
        progress((done + 2) / (rounds + 2))
        groups = [group for group in parents(tried) if len(group)]
        broods = [
            _vary(tried.candidates[group], children // len(groups), width, rng) for group in groups
        ]
        simpler = [_simplified(tried.candidates[group[0]]) for group in groups]
        if groups:
            tried = tried.with_more(np.vstack(broods + simpler))
    return tried


def _simplified(candidate: Array) -> Array:
    """With one phase throughout, or with one level at none or at all."""
    one_phase = candidate[:, np.newaxis].repeat(2, axis=1)
    each_level = np.eye(candidate.size, dtype=bool).reshape(-1, *_SHAPE)
    return np.vstack([one_phase, *(np.where(each_level, end, candidate) for end in (0, 1))])


def _vary(parents: Array, count: int, width: float, rng: np.random.Generator) -> Array:
    """Random variations on the parents, of which the earlier ones are picked more often."""
    picks = (rng.random((3, count)) ** 2 * len(parents)).astype(int)
    children, one_each = parents[picks[0]], (count, 1, 1)
    # A step between two good plans tends to run along the edge of what is allowed.
    along = (parents[picks[1]] - parents[picks[2]]) * rng.uniform(-0.7, 0.7, one_each)
    noise = rng.normal(0, width, children.shape) * (0.3 + 1.5 * children)
    noise[rng.random(children.shape) >= 0.6] = 0
    # A zero mostly stays one, since leaving it costs a fixed price.
    free = (children > 0) | (rng.random(children.shape) < 0.15)
    children += np.where(free, noise + np.where(rng.random(one_each) < 0.4, along, 0), 0)
    children[rng.random(children.shape) < 0.03] = 0
    same = rng.random((count, len(SEARCHED))) < 0.08
    children[:, 1] = np.where(same, children[:, 0], children[:, 1])
    return np.asarray(children)
