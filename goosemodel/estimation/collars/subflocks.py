"""Birds that use the same regions, and birds that stay together (Sheaffer 1993, chapter IV)."""

import warnings
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from goosemodel.estimation.collars.data import Integers, Log
from goosemodel.estimation.days import month_numbers
from goosemodel.estimation.series import Array

FEWEST_WEEKS = FEWEST_FLOCKS = 4
"""The thesis found that birds seen three times or fewer belong nowhere in particular."""
MOST_REGIONS = MOST_SUBFLOCKS = 12
TOGETHER = 0.5
SEASONS = ("November to January", "Other months")
_PAIRS_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Subflock:
    """Birds that use the regions in the same way."""

    main_region: str
    birds: int
    seen_outside: float
    """The share of its birds that were ever seen in another region."""
    weeks: tuple[tuple[float, ...], ...]
    """The mean weeks that a bird was seen, for each of ``SEASONS`` and each region."""


@dataclass(frozen=True)
class Subflocks:
    """The subflocks, largest first, and how many birds were seen too seldom to place."""

    regions: tuple[str, ...]
    clusters: tuple[Subflock, ...]
    seldom_seen: int


@dataclass(frozen=True)
class Associations:
    """The groups of birds, such as pairs and families, that stay together."""

    birds: int
    """How many birds were seen in enough flocks to be judged."""
    group_sizes: dict[int, int]
    """How many groups have each size."""
    mixed_sex: float | None
    """The share of groups with more than one sex, or level of the log's grouping."""


def subflocks(log: Log, count: int | None = None) -> Subflocks | None:
    """Cluster the birds by k-means on their shares of weeks in each region, season by season.

    Raw weeks, which the thesis clusters, would also split one place's birds by how often they are
    seen. Without a ``count``, the number of clusters with the best silhouette is taken. Gives
    ``None`` with fewer than two regions or birds.
    """
    if log.region is None:
        return None
    placed = np.array([bool(name) for name in log.region.names])[log.region.codes]
    regions, days = log.region.of(placed).lumped(MOST_REGIONS), log.day[placed]
    width, birds = len(regions.names), len(log.marked)
    if width < 2:
        return None
    season = np.where(np.isin(month_numbers(days) % 12, (10, 11, 0)), 0, 1)
    cells = (log.bird[placed] * 2 + season) * width + regions.codes
    cells = np.unique(cells * 10**6 + (days - 1) // 7) // 10**6
    weeks = np.bincount(cells, minlength=birds * 2 * width).reshape(birds, 2, width)
    totals = weeks.sum(axis=(1, 2))
    weeks = weeks[totals >= FEWEST_WEEKS]
    if len(weeks) < 2:
        return None
    # A week's worth of the bird's whole record steadies a season in which it was seldom seen.
    steadied = weeks + weeks.sum(axis=1, keepdims=True) / weeks.sum(axis=(1, 2), keepdims=True)
    shares = (steadied / steadied.sum(axis=2, keepdims=True)).reshape(len(weeks), -1)
    counts = [count] if count else [*range(2, min(width + 3, MOST_SUBFLOCKS) + 1)]
    labels = _clusters(shares, counts)

    clusters = []
    for members in (weeks[labels == label] for label in np.unique(labels)):
        main = int(members.sum(axis=(0, 1)).argmax())
        outside = float(np.delete(members, main, axis=2).any(axis=(1, 2)).mean())
        means = tuple(map(tuple, members.mean(axis=0).tolist()))
        clusters.append(Subflock(regions.names[main], len(members), outside, means))
    clusters.sort(key=lambda each: -each.birds)
    seldom = int(np.count_nonzero(totals)) - len(weeks)
    return Subflocks(tuple(regions.names), tuple(clusters), seldom)


def associations(log: Log) -> Associations | None:
    """Group the birds that stay together. Gives ``None`` if too few were seen in named flocks.

    Two birds are together if at least half of the flocks that held either held both. The pairs are
    taken a block of birds at a time, and only each bird's group is kept.
    """
    from scipy.sparse.csgraph import connected_components

    flocks = log.flock_numbers()
    if flocks.max(initial=-1) < 0:
        return None
    places = (log.bird[flocks >= 0], flocks[flocks >= 0])
    held = sparse.csr_array((np.ones(len(places[0]), dtype=np.int32), places))
    held.data[:] = 1
    judged = np.flatnonzero(np.diff(held.indptr) >= FEWEST_FLOCKS)
    if len(judged) < 2:
        return None
    held = held[judged]
    times, birds = np.diff(held.indptr), len(judged)
    work = np.cumsum(np.minimum(held @ held.sum(axis=0), birds))
    edges = np.unique(np.r_[0, np.flatnonzero(np.diff(work // _PAIRS_AT_ONCE)) + 1, birds])
    groups: NDArray[np.integer] = np.arange(birds)
    by_flock = held.T.tocsr()
    for start, end in pairwise(edges):
        both = (held[start:end] @ by_flock).tocoo()
        one, other = both.row + start, both.col
        close = both.data >= TOGETHER * (times[one] + times[other] - both.data)
        links = (np.ones(close.sum(), dtype=bool), (groups[one[close]], groups[other[close]]))
        _, merged = connected_components(sparse.coo_array(links, (birds, birds)), directed=False)
        groups = merged[groups]

    sizes, kinds = np.bincount(groups), len(log.group.names)
    mixed = np.bincount(np.unique(groups * kinds + log.group.codes[judged]) // kinds)[sizes > 1] > 1
    size, number = np.unique(sizes[sizes > 1], return_counts=True)
    share = float(mixed.mean()) if kinds > 1 and mixed.size else None
    return Associations(birds, dict(zip(size.tolist(), number.tolist(), strict=True)), share)


def _clusters(points: Array, counts: list[int]) -> Integers:
    """Return each row's cluster, for whichever of ``counts`` clusters has the best silhouette."""
    from scipy.cluster import vq

    rng = np.random.Generator(np.random.SFC64(1))
    sample = points[rng.permutation(len(points))[:3_000]]
    distinct, best = len(np.unique(sample.round(9), axis=0)), (-1.0, sample[:1])
    for count in {min(count, distinct) for count in counts} - {1}:
        with warnings.catch_warnings(action="ignore"):  # About a start that empties a cluster.
            tries = [vq.kmeans2(sample, count, 15, minit="++", rng=rng)[0] for _ in range(4)]
        centres = min(tries, key=lambda each: float((vq.vq(sample, each)[1] ** 2).sum()))
        nearest, next_, *_ = np.sort(np.linalg.norm(sample[:, None] - centres, axis=2), axis=1).T
        silhouette = float(np.mean(1 - nearest / np.maximum(next_, 1e-12)))
        best = max(best, (silhouette, centres), key=lambda each: each[0])
    labels: Integers = vq.vq(points, best[1])[0].astype(np.int64)
    return labels
