"""Turn standard normals into rates with a given mean and spread.

Going through a quantile function keeps each run's luck fixed while a mean or a spread changes,
and lets correlated normals serve as a Gaussian copula. The beta quantile function is slow, so it
is tabulated on an even grid of normal scores and interpolated.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import betaincinv, ndtr

from goosemodel.runs.arrays import Array

_EDGE = 5.0
"""Scores are clipped here: fewer than one draw in a million lies beyond."""
_NEGLIGIBLE = 1e-9
_NEARLY_NORMAL = 1e5
_RUN_MEAN_NODES = 33


def beta(scores: Array, mean: float, sd: float) -> Array:
    """A beta value for each normal score, with that mean and standard deviation."""
    if sd < _NEGLIGIBLE:
        return np.full(scores.shape, float(mean))
    table = beta_table(mean, sd)
    index, fraction = _locate(scores, len(table))
    return table.take(index) + fraction * np.diff(table).take(index)


def beta_with_doubt(scores: Array, run_scores: Array, mean: float, sd: float, se: float) -> Array:
    """Beta values ``[year, run]`` about a mean that is itself beta, drawn once for each run.

    A fixed ``sd`` would be impossible for runs whose mean falls near 0 or 1. So every run uses the
    same share of its own largest possible variance, chosen to make the yearly variance average
    ``sd**2``. The total variance is then ``sd**2 + se**2``.
    """
    if se < _NEGLIGIBLE:
        return beta(scores, mean, sd)
    run_means = beta(run_scores, mean, se)
    if sd < _NEGLIGIBLE:
        return np.tile(run_means, (len(scores), 1))
    share = sd**2 / (mean * (1 - mean) - se**2)
    nodes = np.unique(beta(np.linspace(-_EDGE, _EDGE, _RUN_MEAN_NODES), mean, se))
    if len(nodes) == 1:
        return beta(scores, mean, sd)
    grid = _grid(_nodes_needed(mean, sd))
    table = np.array([_beta_quantiles(grid, m, math.sqrt(share * m * (1 - m))) for m in nodes])

    # Blending two rows in proportion to their means gives each run exactly its own mean.
    position = np.interp(run_means, nodes, np.arange(len(nodes)))
    row = np.minimum(position.astype(np.intp), len(nodes) - 2)
    weight = position - row
    values = np.empty(scores.shape)
    for year, year_scores in enumerate(scores):
        column, fraction = _locate(year_scores, len(grid))
        left = (1 - weight) * table[row, column] + weight * table[row + 1, column]
        right = (1 - weight) * table[row, column + 1] + weight * table[row + 1, column + 1]
        values[year] = left + fraction * (right - left)
    return values.clip(0, 1, out=values)


def lognormal(scores: Array, mean: float, sd: float) -> Array:
    """Lognormal values by their own mean and standard deviation, not those of the logarithm."""
    if sd < _NEGLIGIBLE or mean < _NEGLIGIBLE:
        return np.full(scores.shape, float(mean))
    variance = math.log1p((sd / mean) ** 2)
    values: Array = np.exp(math.sqrt(variance) * scores + (math.log(mean) - variance / 2))
    return values


def lognormal_with_doubt(
    scores: Array, run_scores: Array, mean: float, sd: float, se: float
) -> Array:
    """Lognormal values ``[year, run]`` about a mean that is drawn once for each run.

    The runs share one coefficient of variation, so the total variance is ``sd**2 + se**2``.
    """
    if se < _NEGLIGIBLE:
        return lognormal(scores, mean, sd)
    return lognormal(run_scores, mean, se) * lognormal(scores, 1, sd / math.hypot(mean, se))


@lru_cache(maxsize=512)
def beta_table(mean: float, sd: float) -> Array:
    """A beta's quantiles on an even grid of normal scores."""
    return _beta_quantiles(_grid(_nodes_needed(mean, sd)), mean, sd)


def _nodes_needed(mean: float, sd: float) -> int:
    """A wide beta piles up at 0 or 1, and its steep quantile function needs a finer grid."""
    return 2049 if sd**2 > mean * (1 - mean) / 3 else 257


def _grid(nodes: int) -> Array:
    return np.linspace(-_EDGE, _EDGE, nodes)


def _beta_quantiles(scores: Array, mean: float, sd: float) -> Array:
    if sd < _NEGLIGIBLE:
        return np.full(scores.shape, float(mean))
    size = max(mean * (1 - mean) / sd**2 - 1, 1e-6)
    a, b = mean * size, (1 - mean) * size
    if min(a, b) > _NEARLY_NORMAL:
        return mean + sd * scores
    return np.asarray(betaincinv(a, b, ndtr(scores)), dtype=np.float64)


def _locate(scores: Array, nodes: int) -> tuple[NDArray[np.intp], Array]:
    """The grid cell of each score, and how far into that cell it lies."""
    position = np.clip((scores + _EDGE) * ((nodes - 1) / (2 * _EDGE)), 0, nodes - 1 - 1e-9)
    index = position.astype(np.intp)
    return index, position - index
