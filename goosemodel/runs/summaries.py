"""Boil the runs down to a few numbers."""

from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from goosemodel.runs.arrays import Array
from goosemodel.runs.ranks import Block, at_ranks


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


_MIDDLE = {"lower_quartile": 0.25, "median": 0.5, "upper_quartile": 0.75}
_SHARES = {
    Interval: {"low": 0.025, "high": 0.975},
    Spread: {"low": 0.025, **_MIDDLE, "high": 0.975},
}
_BLOCK = 2**18
"""How many values are ranked at once."""

Summary = TypeVar("Summary", bound=Interval)


class Series(Generic[Summary]):
    """Summaries of one array of runs after another, which are quicker worked out together.

    ``quick`` ranks in single precision, which is good to seven digits.
    """

    def __init__(self, kind: type[Summary], *, quick: bool = False) -> None:
        self._kind, self._shares, self._quick = kind, tuple(_SHARES[kind].values()), quick
        self._figures: list[list[float]] = []
        self._waiting: list[list[float]] = []
        self._block: Block = np.empty(0)

    def add(self, values: Array) -> None:
        values = np.asarray(values, np.float64)
        runs, first = len(values), values.item(0)
        if first == values.item(-1) and (values == first).all():
            self._figures.append([first] * (1 + len(self._shares)))
            return
        total = float(values.sum())
        figures = [total / runs]
        self._figures.append(figures)
        if self._quick and total >= 1e38:
            figures += _percentiles(np.array([values]), self._shares)[0]
            return
        if not self._waiting:
            precision = np.float32 if self._quick else np.float64
            self._block = np.empty((_BLOCK // runs or 1, runs), precision)
        self._block[len(self._waiting)] = values
        self._waiting.append(figures)
        if len(self._waiting) == len(self._block):
            self._rank()

    def results(self) -> list[Summary]:
        if self._waiting:
            self._rank()
        names = ("mean", *_SHARES[self._kind])
        return [self._kind(**dict(zip(names, row, strict=True))) for row in self._figures]

    def _rank(self) -> None:
        found = _percentiles(self._block[: len(self._waiting)], self._shares)
        for figures, percentiles in zip(self._waiting, found, strict=True):
            figures += percentiles
        self._waiting = []


def interval(values: Array, *, quick: bool = False) -> Interval:
    return _only(Series(Interval, quick=quick), values)


def spread(values: Array, *, quick: bool = False) -> Spread:
    return _only(Series(Spread, quick=quick), values)


def _only(series: Series[Summary], values: Array) -> Summary:
    series.add(values)
    return series.results()[0]


def _percentiles(block: Block, shares: tuple[float, ...]) -> list[list[float]]:
    places = [share * (block.shape[1] - 1) for share in shares]
    below, above = (x.astype(np.float64) for x in at_ranks(block, [int(x) for x in places]))
    found: list[list[float]] = (below + [x % 1 for x in places] * (above - below)).tolist()
    return found
