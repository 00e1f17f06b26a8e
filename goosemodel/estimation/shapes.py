"""Which of five curves the counts follow, by least squares and AICc (Alisauskas et al. 2011)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from goosemodel.estimation.aicc import aicc_penalty
from goosemodel.estimation.series import Array, Series, deviance

_TERMS = {"linear": 2, "quadratic": 3, "cubic": 4, "exponential": 2, "logistic": 3}


@dataclass(frozen=True)
class Shape:
    """One curve fitted to the counts, and its support beside the others."""

    name: str
    k: int
    """The curve's terms, and one for the scatter."""
    aicc: float | None = None
    delta_aicc: float | None = None
    weight: float | None = None
    fitted: tuple[float, ...] | None = None
    """The curve's number of birds in each counted year."""
    problem: str | None = None
    """Why there is no fit."""


def shapes(series: Series) -> tuple[Shape, ...]:
    """Fit the five curves, and rank them best first. Counts with errors weigh ``1 / SE**2``."""
    n, size = len(series.years), series.counts.max()
    time = (series.years - series.years.mean()) / np.ptp(series.years)
    counts = series.counts / size
    weights = np.ones(n) if series.errors is None else series.errors.mean() / series.errors
    least = series.least_variance * float(np.mean(series.counts**2))
    if series.errors is not None:
        least = float(series.errors.mean()) ** 2
    fits, failed = {}, []
    for name, terms in _TERMS.items():
        k = terms + 1
        fitted = _fit(name, time, counts, weights) if n > k + 1 else None
        if fitted is None:
            why = "did not converge" if n > k + 1 else f"needs at least {k + 2} counts"
            failed.append(Shape(name, k, problem=why))
            continue
        scatter = max(float(np.mean((weights * (counts - fitted)) ** 2)), 1e-16) * size**2
        fits[name] = deviance(scatter, least, n) + aicc_penalty(k, n), fitted * size

    ranked = sorted(fits, key=lambda name: fits[name][0])
    gaps = np.array([fits[name][0] - fits[ranked[0]][0] for name in ranked])
    support = np.exp(-gaps / 2) / np.exp(-gaps / 2).sum()
    ranking = [
        Shape(name, _TERMS[name] + 1, fits[name][0], gap, weight, tuple(fits[name][1].tolist()))
        for name, gap, weight in zip(ranked, gaps.tolist(), support.tolist(), strict=True)
    ]
    return (*ranking, *failed)


def _fit(name: str, time: Array, counts: Array, weights: Array) -> Array | None:
    """Return the named curve's fitted values, or ``None`` if the fit does not converge."""

    def solved(
        curve: Callable[[Array], Array], starts: list[list[float]], edge: float
    ) -> Array | None:
        def misses(x: Array) -> Array:
            return weights * (curve(x) - counts)

        tries = [optimize.least_squares(misses, x0, bounds=(-edge, edge)) for x0 in starts]
        best = min(tries, key=lambda attempt: attempt.cost)
        return curve(best.x) if best.success else None

    if name == "exponential":
        return solved(lambda x: np.exp(x[0] + x[1] * time), [[-0.5, -1], [-0.5, 1]], 40)
    if name == "logistic":
        starts = [[0.1, 1, slope] for slope in (-8, -2, 2, 8)]
        return solved(lambda x: np.exp(x[0]) * special.expit(x[1] + x[2] * time), starts, 100)
    curve = np.polynomial.Polynomial.fit(time, counts, _TERMS[name] - 1, w=weights)
    return np.asarray(curve(time))
