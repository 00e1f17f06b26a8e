"""Boil the runs down to a mean and percentiles."""

from dataclasses import dataclass

import numpy as np

from goosemodel.runs.arrays import PerRun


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
    return Interval(*_mean_and_quantiles(values, [0.025, 0.975]))


def spread(values: PerRun) -> Spread:
    """The mean, 95% range, median and quartiles of a value for each run."""
    return Spread(*_mean_and_quantiles(values, [0.025, 0.975, 0.5, 0.25, 0.75]))


def _mean_and_quantiles(values: PerRun, shares: list[float]) -> list[float]:
    """The quantiles are ``np.quantile``'s, which would double the time of a change of plan."""
    ordered = np.sort(values, axis=None)
    places = np.multiply(shares, len(ordered) - 1)
    below, above = ordered[np.floor(places).astype(int)], ordered[np.ceil(places).astype(int)]
    # Rounding must not move the mean of runs that all agree.
    mean = min(max(ordered.mean(), ordered[0]), ordered[-1])
    return [float(mean), *(below + places % 1 * (above - below)).tolist()]
