"""Find where an aim starts to be met, among levels that a person could type."""

import math
from collections.abc import Callable
from functools import cache

from scipy.optimize import brentq

from goosemodel.progress import Progress, silent

_USUAL_TRIALS = 9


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
    if tried(last) >= 0:
        return None
    index, onward = round(brentq(lambda x: tried(round(x)), first, last, xtol=1)), last > first
    stride = 1 if onward else -1
    while tried(index) >= 0:
        index += stride
    while tried(index - stride) < 0:
        index -= stride
    return level(index)
