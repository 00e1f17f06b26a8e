"""Find the values at a few ranks in each row of a block, without sorting it all.

There are two ways, with the same results. NumPy's partition is the quicker on many processors, and
several times the slower on some, such as AMD's Zen 4. So each process times the two once.
"""

import timeit
from collections.abc import Callable
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

_FEW = 2000
"""Rows shorter than this are simply sorted."""
_BIN_BITS = 9

Block = NDArray[np.floating[Any]]
Neighbours = tuple[Block, Block]
"""The value at each rank and the next one up, with a column for each rank."""
Way = Callable[[Block, list[int]], Neighbours]


def at_ranks(block: Block, ranks: list[int]) -> Neighbours:
    """``ranks`` count from 0 and rise. The block is left shuffled."""
    return (_by_sorting if block.shape[1] < _FEW else _quickest())(block, ranks)


def by_partition(block: Block, ranks: list[int]) -> Neighbours:
    """One rank a call, as only then does NumPy use vector instructions."""
    cuts = [rank + 1 for rank in ranks]
    parts = [(0, block.shape[1], cuts)]
    for start, end, within in parts:
        if within:
            middle = len(within) // 2
            cut = within[middle]
            block[:, start:end].partition(cut - start)
            parts += (start, cut, within[:middle]), (cut + 1, end, within[middle + 1 :])
    return np.maximum.reduceat(block, [0, *cuts], axis=1)[:, :-1], block[:, cuts]


def by_histogram(block: Block, ranks: list[int]) -> Neighbours:
    """Sort only the values in the bins that hold the ranks. The rows' bins lie end to end."""
    # Floats from 0 up are in the same order as their bits, which are quicker to put in bins.
    bits, rows = block.view(f"i{block.itemsize}"), np.arange(len(block))[:, np.newaxis]
    least = bits.min(axis=1, keepdims=True)
    if least.min() < 0:
        return _by_sorting(block, ranks)
    offsets = bits - least
    offsets >>= np.maximum(np.frexp(offsets.max(axis=1, keepdims=True))[1] - _BIN_BITS, 0)
    bins = (offsets + (rows << _BIN_BITS)).ravel()

    counts, overall = np.bincount(bins), rows * block.shape[1] + ranks
    ends = counts.cumsum()
    holding = ends.searchsorted([overall, overall + 1], "right")
    wanted = np.zeros(len(counts), np.bool_)
    wanted[holding], counts[holding] = True, 0
    skipped, kept = counts.cumsum(), block.ravel().compress(wanted.take(bins))
    for start, end in pairwise([0, *(ends - skipped)[holding[1, :, -1]].tolist()]):
        kept[start:end].sort()
    places = overall - skipped[holding[0]]
    return kept[places], kept[places + 1]


def _by_sorting(block: Block, ranks: list[int]) -> Neighbours:
    block.sort()
    return block[:, ranks], block[:, [rank + 1 for rank in ranks]]


@cache
def _quickest() -> Way:
    trial = np.exp(np.random.default_rng(0).standard_normal((4, 10_000), np.float32))

    def seconds(way: Way) -> float:
        return min(timeit.repeat(lambda: way(trial.copy(), [250, 5000, 9750]), number=1, repeat=3))

    return min(by_partition, by_histogram, key=seconds)
