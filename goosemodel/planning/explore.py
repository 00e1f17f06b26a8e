"""Hunt through the candidates: a coarse grid, then rounds of variations on the best so far.

Fixed prices make the cost jump wherever a level leaves zero, so gradient methods do not apply,
and the best of each pattern of zeros is kept in play.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from goosemodel.planning.candidates import Scores, Space, handicap
from goosemodel.progress import Progress
from goosemodel.runs.arrays import Array
from goosemodel.runs.streams import stream

Indices = NDArray[np.intp]
Judge = Callable[[Scores], Array]
"""Lower is better, and infinite is ruled out."""

_GRID = list(product((0, 0.5, 1), (0, 0.05, 0.12, 0.22, 0.35, 0.6, 1)))


@dataclass(frozen=True)
class Tried:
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
        """Cheapest first, each killing fewer birds than all that are cheaper."""
        order = self.ranked(cheapest)
        return order[undominated(self.scores.culled[order])]

    def with_more(self, candidates: Array) -> "Tried":
        known = set(map(tuple, self.candidates.tolist()))
        fresh = sorted(set(map(tuple, self.space.tidy(candidates).tolist())) - known)
        if not fresh:
            return self
        scores = zip(self.scores, self.space.try_all(np.array(fresh)), strict=True)
        together = Scores(*map(np.concatenate, scores))
        return Tried(self.space, np.vstack([self.candidates, fresh]), together)


def undominated(values: Array) -> Indices:
    """Where a value is lower than every one before it."""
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
    """Each group of ``parents`` gets an equal part of a round's ``children``.

    An ``earlier`` hunt through the same space is carried on.
    """
    rng = stream(space.scenario.seed, "search")
    nothing = Tried(space, np.empty((0, 4)), Scores(*[np.empty(0)] * len(Scores._fields)))
    tried = next((hunt for hunt in earlier if hunt.space == space), nothing)
    tried = tried.with_more(np.array([(*a, *b) for a, b in product(_GRID, repeat=2)], dtype=float))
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
    one_phase = [np.tile(candidate[:2], 2), np.tile(candidate[2:], 2)]
    at_an_end = [np.where(np.eye(4, dtype=bool), end, candidate) for end in (0, 1)]
    return np.vstack([*one_phase, *at_an_end])


def _vary(parents: Array, count: int, width: float, rng: np.random.Generator) -> Array:
    """Earlier parents are picked more often."""
    picks = (rng.random((3, count)) ** 2 * len(parents)).astype(int)
    children = parents[picks[0]]
    # A step between two good plans tends to run along the edge of what is allowed.
    along = (parents[picks[1]] - parents[picks[2]]) * rng.uniform(-0.7, 0.7, (count, 1))
    noise = (
        rng.normal(0, width, (count, 4)) * (0.3 + 1.5 * children) * (rng.random((count, 4)) < 0.6)
    )
    # A zero mostly stays one, since leaving it costs a fixed price.
    free = (children > 0) | (rng.random((count, 4)) < 0.15)
    children = children + free * (noise + along * (rng.random((count, 1)) < 0.4))
    children[rng.random((count, 4)) < 0.03] = 0
    same = rng.random((count, 2)) < 0.08
    children[:, 2:] = np.where(same, children[:, :2], children[:, 2:])
    varied: Array = children
    return varied
