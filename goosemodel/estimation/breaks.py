"""Whether, and when, the trend changed: separate straight lines through the log counts.

The breaks are those of least squares (Bai and Perron 1998), their number is chosen by BIC, and the
two tests are those of Alisauskas et al. (2011). Searching for a break finds one in any noise, so
each test's level comes from running the same search on simulated series that have none.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from goosemodel.estimation import growth
from goosemodel.estimation.series import Array, Series, deviance

SHORTEST_SEGMENT = 4
_SIMULATIONS = 1999


@dataclass(frozen=True)
class Segment:
    """A run of years with one yearly growth rate, ``lambda_``."""

    first_year: int
    last_year: int
    lambda_: float
    start: float
    end: float
    """``start`` and ``end`` are the line's own numbers of birds in the first and last year."""


@dataclass(frozen=True)
class BreakTest:
    """A test of whether the trend changed, with its p-value under two kinds of scatter."""

    statistic: float
    p: float
    """The p-value if all scatter is counting error, as the published tests assume."""
    p_with_luck: float
    """The p-value if all scatter is good and bad years, whose runs look like changes."""


@dataclass(frozen=True)
class Breaks:
    """The best division of the years into segments, and two tests of whether there is any break."""

    segments: tuple[Segment, ...]
    bic: tuple[float, ...]
    """The Bayesian information criterion for no break, one, two and so on."""
    f_test: BreakTest
    cusum_test: BreakTest


def breaks(series: Series) -> Breaks | None:
    """Find the breaks in the trend. Gives ``None`` with too few counts for two segments."""
    years, logs, n = series.years, series.logs, len(series.years)
    if n < 2 * SHORTEST_SEGMENT:
        return None
    weights = 1 / series.log_variances
    splits = _best_splits(years, logs, weights)
    bic = [
        deviance(max(scatter / n, 1e-16), series.least_variance, n) + 3 * (count + 1) * math.log(n)
        for count, (scatter, _) in enumerate(splits)
    ]
    segments = []
    for start, end in pairwise(splits[int(np.argmin(bic))][1]):
        part = slice(start, end)
        line = np.polynomial.Polynomial.fit(years[part], logs[part], 1, w=np.sqrt(weights[part]))
        first, last = years[start], years[end - 1]
        ends = (math.exp(line(year)) for year in (first, last))
        segments.append(Segment(int(first), int(last), math.exp(line.deriv()(first)), *ends))

    noise = np.random.Generator(np.random.SFC64(1)).standard_normal((n, _SIMULATIONS))
    nulls = [np.linalg.cholesky(growth.covariance(series, share)) @ noise for share in (0, 1)]
    # The simulated series have no floor on their scatter, so the levels hold however far the real
    # scatter exceeds the standard errors.
    simulated = [statistics(years, null, weights) for null in nulls]
    observed = statistics(years, logs[:, np.newaxis], weights, series.least_variance)
    tests = []
    for at, statistic in enumerate(observed):
        as_large = (int((null[at] >= statistic).sum()) for null in simulated)
        tests.append(BreakTest(statistic.item(), *((1 + x) / (1 + _SIMULATIONS) for x in as_large)))
    return Breaks(tuple(segments), tuple(bic), *tests)


def statistics(years: Array, logs: Array, weights: Array, least: float = 0) -> tuple[Array, Array]:
    """Return the largest F over all single breaks, and the recursive CUSUM, for each series.

    ``logs`` is shaped (years, series), and ``weights`` has an entry for each year. Each statistic
    is measured against the scatter, or against the variance ``least`` if that is larger.
    """
    n = len(years)
    residuals = recursive_residuals(years, logs, weights)
    before = np.cumsum(residuals**2, axis=0)
    after = np.cumsum(recursive_residuals(years[::-1], logs[::-1], weights[::-1]) ** 2, axis=0)
    firsts = np.arange(SHORTEST_SEGMENT, n - SHORTEST_SEGMENT + 1)
    split = (before[firsts - 3] + after[n - firsts - 3]).min(axis=0)
    f = np.maximum(before[-1] - split, 0) / 2 / np.maximum(split / (n - 4), max(least, 1e-16))

    spread = np.maximum(residuals.std(axis=0, ddof=1), max(math.sqrt(least), 1e-8))
    path = np.cumsum(residuals, axis=0) / spread
    boundary = math.sqrt(n - 2) * (1 + 2 * np.arange(1, n - 1) / (n - 2))
    return f, (np.abs(path) / boundary[:, np.newaxis]).max(axis=0)


def recursive_residuals(years: Array, logs: Array, weights: Array) -> Array:
    """Return each count's scaled surprise, given the line through those before it.

    ``logs`` is shaped (years, series), and the result (years - 2, series). Its squares add up to
    the residual sum of squares, so one pass serves every length of segment.
    """
    time, w = (years - years[0])[:, np.newaxis], weights[:, np.newaxis]
    logs = logs - logs[0]
    s, t, tt, y, ty = (
        np.cumsum(w * x, axis=0)[1:-1] for x in (1, time, time**2, logs, time * logs)
    )
    centre, spread = t / s, tt - t**2 / s
    ahead = time[2:] - centre
    expected = y / s + ahead * (ty - centre * y) / spread
    scaled: Array = (logs[2:] - expected) / np.sqrt(1 / w[2:] + 1 / s + ahead**2 / spread)
    return scaled


def _best_splits(years: Array, logs: Array, weights: Array) -> list[tuple[float, list[int]]]:
    """Return, for each number of breaks, the least sum of squares and the segments' edges."""
    n = len(years)
    scatter = np.full((n + 1, n + 1), np.inf)
    for start in range(n - SHORTEST_SEGMENT + 1):
        residuals = recursive_residuals(years[start:], logs[start:, np.newaxis], weights[start:])
        scatter[start, start + SHORTEST_SEGMENT :] = np.cumsum(residuals**2)[SHORTEST_SEGMENT - 3 :]

    best, edges = scatter[0], [[0, end] for end in range(n + 1)]
    splits = [(float(best[n]), edges[n])]
    for _ in range(min(n // SHORTEST_SEGMENT - 1, 5)):
        totals = best[:, np.newaxis] + scatter
        best = totals.min(axis=0)
        edges = [[*edges[at], end] for end, at in enumerate(totals.argmin(axis=0))]
        splits.append((float(best[n]), edges[n]))
    return splits
