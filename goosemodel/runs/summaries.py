"""Boil the runs down to a mean and percentiles, or to a yearly growth rate."""

import math
from dataclasses import dataclass

import numpy as np

from goosemodel.runs.arrays import Array, Mask, PerRun

_FAR_APART = 1.05
"""Two growth rates tell different stories if they lead to flocks that differ by this factor."""


@dataclass(frozen=True)
class Interval:
    """The mean of the runs, and the range that holds the middle 95% of them."""

    mean: float
    low: float
    high: float


@dataclass(frozen=True)
class Spread(Interval):
    """An interval, with the median and the range that holds the middle half."""

    median: float
    lower_quartile: float
    upper_quartile: float


def interval(values: PerRun) -> Interval:
    """The mean and the 2.5th and 97.5th percentiles of a value for each run."""
    return Interval(*_mean_and_quantiles(np.ravel(values), [0.025, 0.975]))


def spread(values: PerRun) -> Spread:
    """The mean, 95% range, median and quartiles of a value for each run."""
    return Spread(*_mean_and_quantiles(np.ravel(values), [0.025, 0.975, 0.5, 0.25, 0.75]))


def share_of_runs(happened: bool | Mask) -> float:
    """The share of the runs in which something happened."""
    return float(np.count_nonzero(happened) / np.size(happened))


def _mean_and_quantiles(values: Array, shares: list[float]) -> list[float]:
    """The same quantiles as ``np.quantile``, whose overhead would add a third to a forecast."""
    if not np.count_nonzero(values != values[0]):
        # Rounding must not move the mean of runs that all agree.
        return [float(values[0])] * (1 + len(shares))
    places = [share * (len(values) - 1) for share in shares]
    ordered = np.sort(values)
    quantiles = []
    for place in places:
        below, above = ordered.item(math.floor(place)), ordered.item(math.ceil(place))
        quantiles.append(below + place % 1 * (above - below))
    return [float(values.sum()) / len(values), *quantiles]


def holds(band: Spread, count: float | None) -> bool | None:
    """Whether a count is in a 95% band. Counts are whole, so one of 0 to 0.4 birds holds none."""
    return None if count is None else band.low - 0.5 <= count <= band.high + 0.5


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
