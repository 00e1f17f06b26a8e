"""Boil the runs down to a few numbers."""

from dataclasses import dataclass

import numpy as np

from goosemodel.engine.arrays import Array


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


def interval(values: Array, *, quick: bool = False) -> Interval:
    """``quick`` ranks the runs in single precision: twice as fast, and good to seven digits."""
    return Interval(*_mean_and_quantiles(values, (0.025, 0.975), quick))


def spread(values: Array, *, quick: bool = False) -> Spread:
    return Spread(*_mean_and_quantiles(values, (0.025, 0.975, 0.5, 0.25, 0.75), quick))


def _mean_and_quantiles(values: Array, shares: tuple[float, ...], quick: bool) -> list[float]:
    runs = len(values)
    total = float(values.sum())
    # One vectorised sort is several times quicker than np.percentile's repeated selection.
    ordered = values.astype(np.float32 if quick and total < 1e38 else np.float64)
    ordered.sort()
    if ordered.item(0) == ordered.item(-1):
        return [values.item(0)] * (1 + len(shares))

    found = [total / runs]
    for share in shares:
        position = share * (runs - 1)
        index = int(position)
        below, above = ordered.item(index), ordered.item(index + 1)
        found.append(below + (position - index) * (above - below))
    return found
