"""Find where an aim starts to be met, among levels that a person could type."""

import math
from collections.abc import Callable
from functools import cache

from goosemodel.progress import Progress, silent

_USUAL_TRIALS = 7


def first_met(
    gap: Callable[[float], float],
    start: float,
    end: float,
    step: float,
    progress: Progress = silent,
) -> float | None:
    """Going from ``start`` to ``end``, the first level whose gap is negative, or ``None``.

    The answer is an end or a multiple of ``step``. It has itself been tried and meets the aim, and
    the level a step before it does not, even where whole birds make the gap jagged.
    """
    low, high = sorted((start, end))

    def level(index: int) -> float:
        return min(max(round(index * step, 10), low), high)

    @cache
    def tried(index: int) -> float:
        progress(tried.cache_info().currsize / _USUAL_TRIALS)
        return gap(level(index))

    ends = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
    first, last = ends if start <= end else ends[::-1]
    if tried(first) < 0:
        return start
    # Most answers lie in the nearer half, and the gap bends most towards the far end.
    middle = (first + last) // 2
    bracket = (first, middle) if tried(middle) < 0 else (middle, last)
    return level(_crossing(tried, *bracket)) if tried(bracket[1]) < 0 else None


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
