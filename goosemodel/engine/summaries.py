"""Boil the runs down to a few numbers."""

from dataclasses import dataclass

import numpy as np

from goosemodel.engine.arrays import Array
from goosemodel.engine.ranks import at_ranks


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
    """``quick`` ranks in single precision, which is good to seven digits."""
    return Interval(*_mean_and_quantiles(values, (0.025, 0.975), quick))


def spread(values: Array, *, quick: bool = False) -> Spread:
    shares = (0.025, 0.25, 0.5, 0.75, 0.975)
    mean, low, lower, median, upper, high = _mean_and_quantiles(values, shares, quick)
    return Spread(mean, low, high, median, lower, upper)


def _mean_and_quantiles(values: Array, shares: tuple[float, ...], quick: bool) -> list[float]:
    values = np.asarray(values, np.float64)
    runs, first = len(values), values.item(0)
    if first == values.item(-1) and (values == first).all():
        return [first] * (1 + len(shares))
    total, ranks = float(values.sum()), [int(share * (runs - 1)) for share in shares]
    ordered, places = at_ranks(values, ranks, np.float32 if quick and total < 1e38 else np.float64)
    found = [total / runs]
    for share, rank, place in zip(shares, ranks, places, strict=True):
        below, above = ordered.item(place), ordered.item(place + 1)
        found.append(below + (share * (runs - 1) - rank) * (above - below))
    return found
