"""Bird-by-bird luck, drawn by inversion from fixed random numbers that all plans share.

A draw is the quantile of its distribution at a number that depends only on the seed, the site, the
year, the event and the run. So a run with more birds, or a higher chance, never has fewer events,
and a plan that takes more geese does not get kinder luck. docs/model.md gives the accuracy.
"""

import hashlib
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from scipy.special import gammaln, ndtri

from goosemodel.runs.arrays import Array, PerRun
from goosemodel.runs.streams import stream

_PLACES, _MOST_RUNS = 2**20, 2**17
_EXACT_COUNTS = 4
"""The chances of fewer events than this are exact. Above it, a normal corrected for skew serves."""
_SINGLE_PRECISION = 2**22
"""Up to this many birds, the quicker 32-bit floats lose nothing."""


class Numbers(NamedTuple):
    """One random number for each run, as a uniform from -0.5 to 0.5 and as its normal score."""

    uniform: Array
    normal: Array


def numbers_for(event: str, runs: int) -> Numbers:
    """The numbers of the event of that name, which are the same whenever they are asked for.

    Each event reads one long list from a place of its own, as fresh numbers for every event would
    double the time, and keeping them would take most of the memory.
    """
    start = int.from_bytes(hashlib.blake2b(event.encode(), digest_size=8).digest()) % _PLACES
    return Numbers(*_long_list()[:, start : start + runs])


@cache
def _long_list() -> Array:
    steps = 2**23
    uniform = (stream(0, "luck").integers(steps, size=_PLACES + _MOST_RUNS) + 0.5) / steps
    return np.array([uniform - 0.5, ndtri(uniform)], np.float32)


def binomial(trials: Array, chance: PerRun, numbers: Numbers) -> Array:
    """How many of ``trials`` birds something happens to, if it has that chance for each."""
    kind: Any = np.float32 if trials.max() < _SINGLE_PRECISION else np.float64
    size, share = trials.astype(kind), np.asarray(chance, kind)
    # Whichever outcome is the rarer is counted, with the luck turned round if that is the other.
    side = np.copysign(kind(1), 0.5 - share)
    rare = np.minimum(share, 1 - share)
    usual, mean = 1 - rare, size * rare
    odds = rare / usual
    events = _quantile(
        Numbers(side * numbers.uniform, side * numbers.normal),
        chance_of_none=np.exp(size * np.log(usual)),
        next_chance=lambda count: (size - count) * odds / (count + 1),
        moments=(mean, mean * usual, usual - rare),
    )
    return np.asarray(size * (side < 0) + side * np.minimum(events, size), float)


def hypergeometric(taken: Array, group: Array, total: Array, numbers: Numbers) -> Array:
    """How many of ``taken`` birds, caught blindly from ``total``, belong to ``group``."""
    # The birds caught or those left are counted, and the group or the others: whichever are fewer.
    caught, marked = np.minimum(taken, total - taken), np.minimum(group, total - group)
    side = np.where((caught == taken) == (marked == group), 1.0, -1.0)
    pool, neither = np.maximum(total, 2), total - caught - marked
    log_none = gammaln(total - marked + 1) - gammaln(neither + 1)
    log_none += gammaln(total - caught + 1) - gammaln(total + 1)
    mean, unmarked = caught * marked / pool, 1 - marked / pool
    events = _quantile(
        Numbers(side * numbers.uniform, side * numbers.normal),
        chance_of_none=np.exp(np.minimum(log_none, -mean)),
        next_chance=lambda x: (caught - x) * (marked - x) / ((x + 1) * (neither + x + 1)),
        moments=(
            mean,
            mean * unmarked * (pool - caught) / (pool - 1),
            (2 * unmarked - 1) * (pool - 2 * caught) / np.maximum(pool - 2, 1),
        ),
    )
    events = np.minimum(events, np.minimum(caught, marked))
    of_group = np.where(marked == group, events, caught - events)
    return np.where(caught == taken, of_group, group - of_group)


def _quantile(
    numbers: Numbers,
    *,
    chance_of_none: Array,
    next_chance: Callable[[int], Array],
    moments: tuple[Array, Array, Array],
) -> Array:
    """The count at each run's number: exact for the first few, and by Cornish-Fisher above them.

    ``next_chance`` gives the chance of one event more than a count, over the chance of that count.
    ``moments`` are the mean, the variance, and the third central moment over the variance.
    """
    chance, left = chance_of_none, numbers.uniform + 0.5 - chance_of_none
    events = (left > 0).astype(left.dtype)
    for count in range(_EXACT_COUNTS - 1):
        chance = chance * next_chance(count)
        left -= chance
        events += left > 0
    (mean, variance, skew), score = moments, numbers.normal
    # Rounding and the term for skew both add variance, which is taken off here.
    spread = np.sqrt(np.maximum(variance - (1 / 12 + skew * skew / 18), 0))
    smooth = np.rint(mean + spread * score + skew / 6 * (score * score - 1))
    return np.asarray(np.maximum(events, smooth * (left > 0)))
