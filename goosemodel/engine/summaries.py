"""Boil the runs down to a few numbers."""

import struct
from dataclasses import dataclass

import numpy as np

from goosemodel.engine.arrays import Array

_BIN_BITS = 9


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
    """``quick`` sorts in single precision, which is good to seven digits."""
    return Interval(*_mean_and_quantiles(values, (0.025, 0.975), quick))


def spread(values: Array, *, quick: bool = False) -> Spread:
    return Spread(*_mean_and_quantiles(values, (0.025, 0.975, 0.5, 0.25, 0.75), quick))


def _mean_and_quantiles(values: Array, shares: tuple[float, ...], quick: bool) -> list[float]:
    values = np.asarray(values, np.float64)
    runs, least, most = len(values), values.item(values.argmin()), values.item(values.argmax())
    if least == most:
        return [least] * (1 + len(shares))
    ranks = [int(share * (runs - 1)) for share in shares]
    kept, places = _around(values, ranks, least, most)
    kept = kept.astype(np.float32 if quick and most < 1e38 else np.float64)
    kept.sort()
    found = [float(values.sum()) / runs]
    for share, rank, place in zip(shares, ranks, places, strict=True):
        below, above = kept.item(place), kept.item(place + 1)
        found.append(below + (share * (runs - 1) - rank) * (above - below))
    return found


def _around(values: Array, ranks: list[int], least: float, most: float) -> tuple[Array, list[int]]:
    """Values that include each rank and the next, and each rank's place among them once sorted.

    They are the bins of a histogram that hold those ranks. Sorting every run, or ``np.partition``,
    takes up to 7 times as long, depending on the processor.
    """
    if len(values) < 2000 or not least > 0:
        return values, ranks
    # Positive floats are in the same order as their bits, which are quicker to put in bins.
    first, last = struct.unpack("2q", struct.pack("2d", least, most))
    bins = values.view(np.int64) - first
    bins >>= max((last - first).bit_length() - _BIN_BITS, 0)
    counts = np.bincount(bins)
    ends = counts.cumsum()
    holding = ends.searchsorted(ranks + [rank + 1 for rank in ranks], "right")
    wanted = np.zeros(len(counts), np.bool_)
    wanted[holding] = True
    skipped = ends - (counts * wanted).cumsum()
    places = [rank - skipped.item(at) for rank, at in zip(ranks, holding.tolist(), strict=False)]
    return values.compress(wanted.take(bins)), places
