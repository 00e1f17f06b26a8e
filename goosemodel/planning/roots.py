"""Find where an aim starts to be met, among levels that a person could type."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import pairwise

from goosemodel.progress import Progress, silent

_USUAL_TRIALS = 7
_STRIDES = 20
"""How many stops are made along a gap that may rise again."""


def first_met(
    gap: Callable[[float], float],
    start: float,
    end: float,
    step: float,
    progress: Progress = silent,
) -> float | None:
    """The level that ``closest`` finds along a gap that falls all the way, if it meets the aim."""
    gap = cache(gap)
    level = closest(gap, start, end, step, progress)
    return level if gap(level) < 0 else None


def closest(
    gap: Callable[[float], float],
    start: float,
    end: float,
    step: float,
    progress: Progress = silent,
    *,
    may_rise: bool = False,
    also: Sequence[float] = (),
) -> float:
    """Going from ``start`` to ``end``, the first level whose gap is negative, or else the nearest.

    The answer is an end or a multiple of ``step``. One that meets the aim has itself been tried,
    and the level a step before it does not. The walk stops ``also`` at those levels. A gap that
    ``may_rise`` again is walked in short strides, and then searched for a dip beside the best.
    """
    level, first, last = _in_steps(start, end, step)
    strides = _STRIDES if may_rise else 2

    @cache
    def tried(index: int) -> float:
        progress(tried.cache_info().currsize / (strides + _USUAL_TRIALS))
        return gap(level(index))

    def within(indices: Iterable[int]) -> list[int]:
        """Those between the ends, in the order of the walk."""
        inside = {index for index in indices if min(first, last) <= index <= max(first, last)}
        return sorted(inside, key=lambda index: abs(index - first))

    stride = (last - first) / strides
    regular = [first + round(taken * stride) for taken in range(strides + 1)]
    stops = within([*regular, *(round(extra / step) for extra in also)])
    if also and not may_rise and stops[1:] and tried(stops[1]) >= 0:
        # Short of a level that fails, a falling gap has nothing to find.
        stops = stops[1:]
    elif tried(first) < 0:
        return start
    while True:
        for unmet, index in pairwise(stops):
            if tried(index) < 0:
                return level(_crossing(tried, unmet, index))
        if not may_rise:
            return start if tried(first) < 0 else end
        best = min(reversed(stops), key=tried)
        stride /= 2
        if abs(stride) < 1:
            return level(best)
        stops = within([*stops, best - round(stride), best + round(stride)])


def _in_steps(start: float, end: float, step: float) -> tuple[Callable[[int], float], int, int]:
    """The level that so many steps come to, and the steps at ``start`` and at ``end``."""
    low, high = sorted((start, end))

    def level(index: int) -> float:
        return min(max(round(index * step, 10), low), high)

    lowest, highest = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
    return (level, lowest, highest) if start <= end else (level, highest, lowest)


def _crossing(gap: Callable[[int], float], unmet: int, met: int) -> int:
    """Close in until the two are neighbours, by Anderson-Björck false position.

    Each trial is a whole simulation. ``bisect`` needs nearly twice as many, and SciPy's root
    finders neither keep to whole steps nor end on the side that meets the aim.
    """
    ends, gaps, moved, flat = [unmet, met], [gap(unmet), gap(met)], None, False
    while abs(ends[1] - ends[0]) > 1:
        # Where the last step gained next to nothing, a line is no guide, and halving is.
        share = 0.5 if flat else gaps[0] / (gaps[0] - gaps[1])
        index = min(max(round(ends[0] + (ends[1] - ends[0]) * share), min(ends) + 1), max(ends) - 1)
        found = gap(index)
        side = int(found < 0)
        gain = 1 - found / gaps[side] if gaps[side] else 0
        flat = not gain > 0.1
        if moved in (side, None) and not flat:
            gaps[1 - side] *= gain
        ends[side], gaps[side], moved = index, found, side
    return ends[1]
