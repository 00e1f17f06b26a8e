"""Boil the runs down to a mean and percentiles."""

import math
from dataclasses import dataclass

import numpy as np

from goosemodel.runs.arrays import Array, Mask, PerRun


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
