"""The yearly growth of each run, and the one figure that stands for them all."""

import numpy as np

from goosemodel.runs.arrays import Array
from goosemodel.runs.summaries import Interval, interval

_FAR_APART = 1.05
"""Two growth rates tell different stories if they lead to flocks that differ by this factor."""


def growth_rates(first: Array, last: Array, years: int) -> Array:
    """What the flock is multiplied by in an average year, for each run that starts with geese."""
    started = first > 1e-100
    return (last[started] / first[started]) ** (1 / years)


def average_growth(first: Array, last: Array, years: int) -> Interval | None:
    """The interval of ``growth_rates``, or ``None`` if no run starts with any geese."""
    growth = growth_rates(first, last, years)
    return interval(growth) if growth.size else None


def typical_growth(first: Array, last: Array, years: int) -> float | None:
    """The mean of ``growth_rates``, their median where the mean would mislead, or ``None``.

    The mean is the published measure, and usually the two agree. But a run that dies out has a
    rate of 0, so one such run in ten takes ten points off the mean of a flock that is not falling.
    """
    growth = growth_rates(first, last, years)
    if not growth.size:
        return None
    mean, median = float(growth.mean()), float(np.median(growth))
    lower, higher = sorted((mean, median))
    return median if higher > lower * _FAR_APART ** (1 / years) else mean
