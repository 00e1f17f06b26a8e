"""Find the values at a few ranks among the runs, by sorting only the runs that lie near them.

Sorting every run, or ``np.partition``, takes up to 7 times as long, depending on the processor.
"""

import struct
from bisect import bisect

import numpy as np

from goosemodel.engine.arrays import Array

_FEW = 2000
"""Fewer runs than this are simply sorted."""
_BIN_BITS = 9
_SAMPLE = 128
_SAMPLE_TAIL = 9
"""8% of the sample, so that the runs beyond it nearly always include the outer 2.5%."""

Sifted = tuple[Array, list[int]]
"""Runs that include each rank and the next, and each rank's place among them once sorted."""


def at_ranks(values: Array, ranks: list[int], precision: type) -> Sifted:
    """Some of the values, sorted, and the place in them of each of the rising ``ranks``."""
    if len(values) >= _FEW:
        values, ranks = (len(ranks) == 2 and _tails(values, *ranks)) or _bins(values, ranks)
    ordered: Array = values.astype(precision)
    ordered.sort()
    return ordered, ranks


def _tails(values: Array, lower: int, upper: int) -> Sifted | None:
    """The runs beyond two marks that a sample suggests, unless they miss a rank."""
    sample = values[:_SAMPLE].copy()
    sample.sort()
    outer = values <= sample.item(_SAMPLE_TAIL)
    lows = int(np.count_nonzero(outer))
    outer |= values >= sample.item(-1 - _SAMPLE_TAIL)
    kept = values.compress(outer)
    upper -= len(values) - len(kept)
    return (kept, [lower, upper]) if lower + 1 < lows <= upper else None


def _bins(values: Array, ranks: list[int]) -> Sifted:
    """The runs in the bins of a histogram that hold the ranks."""
    least, most = values.item(values.argmin()), values.item(values.argmax())
    if not least > 0:
        return values, ranks
    # Positive floats are in the same order as their bits, which are quicker to put in bins.
    first, last = struct.unpack("2q", struct.pack("2d", least, most))
    bins = values.view(np.int64) - first
    bins >>= max((last - first).bit_length() - _BIN_BITS, 0)
    ends = np.add.accumulate(np.bincount(bins)).data

    wanted, places, skipped, reached = np.zeros(len(ends), np.bool_), [], 0, 0
    for rank in ranks:
        holding, following = bisect(ends, rank), bisect(ends, rank + 1)
        wanted[holding] = wanted[following] = True
        skipped += max(ends[holding - 1] - reached, 0) if holding else 0
        reached = ends[following]
        places.append(rank - skipped)
    return values.compress(wanted.take(bins)), places
