"""Boil the runs down to a few numbers."""

from dataclasses import dataclass

import numpy as np

from goosemodel.engine.arrays import Array, Values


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


def interval(values: Values) -> Interval:
    whole = spread(values)
    return Interval(whole.mean, whole.low, whole.high)


def spread(values: Values) -> Spread:
    # One vectorised sort is several times quicker than np.percentile's repeated selection.
    ordered = np.sort(values, axis=None)
    points = [_quantile(ordered, share) for share in (0.025, 0.975, 0.5, 0.25, 0.75)]
    mean = ordered[0] if ordered[0] == ordered[-1] else ordered.mean()
    return Spread(float(mean), *points)


def _quantile(ordered: Array, share: float) -> float:
    position = share * (len(ordered) - 1)
    index = int(position)
    below, above = ordered.item(index), ordered.item(min(index + 1, len(ordered) - 1))
    return float(below + (position - index) * (above - below))
