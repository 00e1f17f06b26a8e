"""Bird-by-bird luck, drawn by inversion from fixed random numbers that all plans share.

A draw is the quantile of its distribution at a number that depends only on the seed, the site, the
year, the event and the run. So a run with more birds, or a higher chance, never has fewer events,
and a plan that takes more geese does not get kinder luck. docs/model.md gives the accuracy.
"""

import hashlib
from collections.abc import Callable
from functools import cache, lru_cache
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
    """One random number for each run, in the three forms that a draw needs."""

    uniform: Array
    """From -0.5 to 0.5."""
    normal: Array
    bend: Array
    """(normal² - 1) / 6, by which a skew moves the quantile."""

    def turned(self, side: PerRun) -> "Numbers":
        """The opposite luck wherever ``side`` is -1, and the same where it is 1."""
        return Numbers(side * self.uniform, side * self.normal, self.bend)


def numbers_at(shares: Array) -> Numbers:
    """The numbers that give these quantiles."""
    normal = ndtri(shares)
    return Numbers(*np.array([shares - 0.5, normal, (normal**2 - 1) / 6], np.float32))


@lru_cache(maxsize=10_000)
def numbers_for(event: str, runs: int) -> Numbers:
    """The numbers of the event of that name, which are the same whenever they are asked for.

    Each event reads one long list from a place of its own, as fresh numbers for every event would
    double the time, and keeping them would take most of the memory.
    """
    start = int.from_bytes(hashlib.blake2b(event.encode(), digest_size=8).digest()) % _PLACES
    return Numbers(*[form[start : start + runs] for form in _long_list()])


@cache
def _long_list() -> Numbers:
    steps = 2**23
    return numbers_at((stream(0, "luck").integers(steps, size=_PLACES + _MOST_RUNS) + 0.5) / steps)


def binomial(trials: Array, chance: PerRun, numbers: Numbers) -> Array:
    """How many of ``trials`` birds something happens to, if it has that chance for each."""
    kind: Any = np.float32 if trials.max() < _SINGLE_PRECISION else np.float64
    size, share = trials.astype(kind), np.asarray(chance, kind)
    # Whichever outcome is the rarer is counted, with the luck turned round if that is the other.
    is_usual = share > 0.5
    if not (usual := np.count_nonzero(is_usual)):
        return _rare_events(size, share, numbers).astype(float)
    if usual == is_usual.size:
        return trials - _rare_events(size, 1 - share, numbers.turned(-1))
    side = 1 - 2 * is_usual.astype(kind)
    events = _rare_events(size, np.minimum(share, 1 - share), numbers.turned(side))
    return np.asarray(size * is_usual + side * events, float)


def _rare_events(size: Array, chance: Array, numbers: Numbers) -> Array:
    """A binomial quantile, for a ``chance`` of a half or less."""
    otherwise, mean = 1 - chance, size * chance
    odds = chance / otherwise
    first_ratio = (size + 1) * odds
    events = _quantile(
        numbers,
        chance_of_none=np.exp(size * np.log(otherwise)),
        next_chance=lambda count: first_ratio / (count + 1) - odds,
        moments=(mean, mean * otherwise, otherwise - chance),
    )
    return np.asarray(np.minimum(events, size))


def hypergeometric(taken: Array, group: Array, total: Array, numbers: Numbers) -> Array:
    """How many of ``taken`` birds, caught blindly from ``total``, belong to ``group``."""
    # The birds caught or those left are counted, and the group or the others: whichever are fewer.
    caught, marked = np.minimum(taken, total - taken), np.minimum(group, total - group)
    side = np.where((caught == taken) == (marked == group), 1.0, -1.0)
    pool, neither = np.maximum(total, 2), total - caught - marked
    logs = _log_factorials(np.array([total - marked, neither, total - caught, total]))
    log_none = (logs[0] - logs[1]) + (logs[2] - logs[3])
    mean, unmarked = caught * marked / pool, 1 - marked / pool
    events = _quantile(
        numbers.turned(side),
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


def _log_factorials(numbers: Array) -> Array:
    """From a table where that is shorter than the list, as it is for a park's birds."""
    if (most := numbers.max()) > numbers.size:
        return np.asarray(gammaln(numbers + 1))
    return np.asarray(gammaln(np.arange(most + 1) + 1)[numbers.astype(int)])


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
    events = (left > 0).view(np.uint8)
    for count in range(_EXACT_COUNTS - 1):
        chance *= next_chance(count)
        left -= chance
        events += (is_more := left > 0)
    mean, variance, skew = moments
    # Rounding and the term for skew both add variance, which is taken off here.
    spread = np.sqrt(np.maximum(variance - (1.5 + skew * skew) / 18, 0))
    smooth = np.rint(mean + spread * numbers.normal + skew * numbers.bend)
    return np.asarray(np.maximum(events, smooth * is_more))
