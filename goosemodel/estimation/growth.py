"""A growth rate from counts, two ways.

The regression of log count on year (Alisauskas et al. 2011) treats all scatter as counting error.
The state-space model (Humbert et al. 2009) adds good and bad years, whose effects last:

    log N[t] = log N[t-1] + mu + e[t],    log count[t] = log N[t] + f[t]

Both are a straight line in time with a different covariance, so one routine fits them.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import linalg, optimize, special

from goosemodel.estimation.series import Array, Estimate, Series

_SHARES = (np.arange(40) + 0.5) / 40


@dataclass(frozen=True)
class Line:
    """A straight line through the log counts, whose ``slope`` is log growth a year.

    ``share`` of the variance ``scale`` is a year's luck, and the rest counting error.
    """

    share: float
    level: float
    slope: float
    slope_se: float
    scale: float
    log_likelihood: float
    """The restricted log likelihood, up to a constant."""


def covariance(series: Series, share: float) -> Array:
    """Return the log counts' covariance up to its scale, shaped (years, years).

    ``share`` of it is a random walk, and the rest is counting error.
    """
    elapsed = series.years - series.years[0] + 1
    walk = np.minimum.outer(elapsed, elapsed)
    matrix: Array = share * walk + (1 - share) * np.diag(series.log_variances)
    return matrix


def fit_line(series: Series, share: float) -> Line:
    """Fit the line by generalised least squares, with ``share`` of the variance as yearly luck."""
    root = linalg.cholesky(covariance(series, share), lower=True)
    design = linalg.solve_triangular(root, series.line, lower=True)
    logs = linalg.solve_triangular(root, series.logs, lower=True)
    information = design.T @ design
    level, slope = np.linalg.solve(information, design.T @ logs)
    df = len(logs) - 2
    scale = max(float(np.sum((logs - design @ [level, slope]) ** 2)) / df, 1e-24)
    deviance = df * math.log(scale) + 2 * np.log(np.diag(root)).sum()
    deviance += np.linalg.slogdet(information)[1]
    slope_se = math.sqrt(scale * np.linalg.inv(information)[1, 1])
    return Line(share, float(level), float(slope), slope_se, scale, float(-deviance / 2))


def regression(series: Series) -> Estimate:
    """Estimate the yearly growth rate as exp(slope) of log count on year, with a t interval."""
    line = fit_line(series, 0)
    half = float(special.stdtrit(len(series.years) - 2, 0.975)) * line.slope_se
    return _as_growth(line.slope, line.slope - half, line.slope + half)


def best_line(series: Series) -> Line:
    """Find the line with the highest restricted likelihood, whose share may be 0, 1 or between."""
    start = max(_SHARES, key=lambda share: fit_line(series, share).log_likelihood)
    peak = optimize.minimize_scalar(
        lambda share: -fit_line(series, share).log_likelihood,
        bounds=(max(start - 0.025, 0), min(start + 0.025, 1)),
        options={"xatol": 1e-8},
    )
    # With three counts the likelihood is flat, and the cautious end, all luck, wins the tie.
    lines = [fit_line(series, share) for share in (1, peak.x, 0)]
    return max(lines, key=lambda line: round(line.log_likelihood, 9))


def state_space(series: Series, best: Line) -> Estimate:
    """Estimate the yearly growth rate by the state-space model, with its 95% interval.

    A few counts cannot say how the scatter divides, and the best guess is often "all counting
    error", whose interval is far too narrow. So the interval averages the t distributions of all
    divisions, each weighted by its restricted likelihood.
    """
    lines = [fit_line(series, share) for share in _SHARES]
    weights = special.softmax([line.log_likelihood for line in lines])
    slopes, errors = np.array([[line.slope, line.slope_se] for line in lines]).T
    df = len(series.years) - 2
    reach = 20 * errors.max() + 1e-9

    def quantile(share: float) -> float:
        def excess(slope: float) -> float:
            return float(weights @ special.stdtr(df, (slope - slopes) / errors) - share)

        return float(optimize.brentq(excess, slopes.min() - reach, slopes.max() + reach))

    low, high = min(quantile(0.025), best.slope), max(quantile(0.975), best.slope)
    return _as_growth(best.slope, low, high)


def smoothed(series: Series, best: Line) -> Array:
    """Estimate the birds in each counted year, with the counting error taken out."""
    trend = series.line @ [best.level, best.slope]
    weights = np.linalg.solve(covariance(series, best.share), series.logs - trend)
    return np.exp(trend + best.share * covariance(series, 1) @ weights)


def _as_growth(*slopes: float) -> Estimate:
    return Estimate(*(math.exp(min(slope, 50)) for slope in slopes))
