"""A growth rate from counts, two ways.

The regression of log count on year (Alisauskas et al. 2011) treats all scatter as counting error.
The state-space model (Humbert et al. 2009) adds good and bad years, whose effects last:

    log N[t] = log N[t-1] + mu + e[t],    log count[t] = log N[t] + f[t]

Both are a straight line in time with a different covariance, so one routine fits them.

Standard errors set the least that the counting error can be. Scatter beyond them is more counting
error, in proportion to them, or good and bad years.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import linalg, optimize, special

from goosemodel.estimation.series import Array, Estimate, Series, deviance

_SHARES = (np.arange(40) + 0.5) / 40
_LOGITS = np.arange(-20, 12, 0.25)
"""Of the shares to try beside standard errors, which can press the share close to 0 or 1."""
_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(96)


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
    scatter: float
    """The scale that the counts alone suggest. Their standard errors may demand a larger one."""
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
    scatter = max(float(np.sum((logs - design @ [level, slope]) ** 2)) / df, 1e-24)
    scale = max(scatter, _least_scale(series, share))
    misfit = deviance(scatter, scale, df) + 2 * np.log(np.diag(root)).sum()
    misfit += np.linalg.slogdet(information)[1]
    slope_se = math.sqrt(scale * np.linalg.inv(information)[1, 1])
    return Line(share, float(level), float(slope), slope_se, scale, scatter, float(-misfit / 2))


def regression(series: Series) -> Estimate:
    """Estimate the yearly growth rate as exp(slope) of log count on year, with a t interval.

    The interval is never narrower than the normal one that the standard errors alone give.
    """
    line = fit_line(series, 0)
    t, z = special.stdtrit(len(series.years) - 2, 0.975), special.ndtri(0.975)
    by_scatter = t * math.sqrt(line.scatter / line.scale)
    by_errors = z * math.sqrt(series.least_variance / line.scale)
    half = float(max(by_scatter, by_errors)) * line.slope_se
    return _as_growth(line.slope, line.slope - half, line.slope + half)


def best_line(series: Series) -> Line:
    """Find the line with the highest restricted likelihood, whose share may be 0, 1 or between."""
    # With three counts the likelihood is flat, and the cautious end wins the tie: all luck, or as
    # much as the standard errors leave room for.
    lean, ends = (1e-6, ()) if series.least_variance else (0, (1,))

    def merit(share: float) -> float:
        return fit_line(series, share).log_likelihood + lean * share

    start = max(_SHARES, key=merit)
    peak = optimize.minimize_scalar(
        lambda share: -merit(share),
        bounds=(max(start - 0.025, 0), min(start + 0.025, 1)),
        options={"xatol": 1e-8},
    )
    lines = [fit_line(series, share) for share in (*ends, peak.x, 0)]
    return max(lines, key=lambda line: round(line.log_likelihood, 9))


def state_space(series: Series, best: Line) -> Estimate:
    """Estimate the yearly growth rate by the state-space model, with its 95% interval.

    A few counts cannot say how the scatter divides, and the best guess is often "all counting
    error", whose interval is far too narrow. So the interval averages over all the divisions
    that the standard errors allow, each weighted by its restricted likelihood.

    Middling standard errors can explain away good and bad years, which would narrow it. They are
    estimates too, so it always includes the interval that ignores their size.
    """
    quantiles = [_without_errors(replace(series, least_variance=0))]
    if series.least_variance:
        quantiles.append(_with_errors(series))
    ends = [best.slope, *(quantile(share) for quantile in quantiles for share in (0.025, 0.975))]
    return _as_growth(best.slope, min(ends), max(ends))


def smoothed(series: Series, best: Line) -> Array:
    """Estimate the birds in each counted year, with the counting error taken out."""
    trend = series.line @ [best.level, best.slope]
    weights = np.linalg.solve(covariance(series, best.share), series.logs - trend)
    return np.exp(trend + best.share * covariance(series, 1) @ weights)


def _least_scale(series: Series, share: float) -> float:
    """Return the scale at which the counting error is just what the standard errors state."""
    return series.least_variance / (1 - share) if series.least_variance else 0


def _without_errors(series: Series) -> Callable[[float], float]:
    """Return the slope's quantile function where any scale is possible: a t for each share."""
    lines = [fit_line(series, share) for share in _SHARES]
    weights = special.softmax([line.log_likelihood for line in lines])
    slopes, errors = np.array([[line.slope, line.slope_se] for line in lines]).T
    df = len(series.years) - 2
    return _mixture(weights, slopes, errors, lambda x: special.stdtr(df, x))


def _with_errors(series: Series) -> Callable[[float], float]:
    """Return the slope's quantile function where the scale has a floor.

    A t is an average of normals over all scales, with an even prior on the log scale. This is the
    same average, by quadrature, over the scales above the floor.
    """
    df = len(series.years) - 2
    spread = 6 * math.sqrt(2 / df)
    logs, slopes, errors = [], [], []
    for share in special.expit(_LOGITS):
        line = fit_line(series, share)
        low = math.log(max(_least_scale(series, share) / line.scale, math.exp(-spread)))
        width = spread + 30 / df - low
        ratios = np.exp(low + width * (_NODES + 1) / 2)
        loss = df / 2 * (np.log(ratios) + line.scatter / line.scale * (1 / ratios - 1))
        prior = share * (1 - share) * width * _NODE_WEIGHTS
        logs.append(line.log_likelihood - loss + np.log(prior))
        slopes.append(np.full(len(ratios), line.slope))
        errors.append(line.slope_se * np.sqrt(ratios))
    weights = special.softmax(np.concatenate(logs))
    kept = weights > 1e-12
    return _mixture(
        weights[kept], np.concatenate(slopes)[kept], np.concatenate(errors)[kept], special.ndtr
    )


def _mixture(
    weights: Array, slopes: Array, errors: Array, below: Callable[[Array], Array]
) -> Callable[[float], float]:
    """Return the quantile function of a mixture, whose parts have the standard form ``below``."""
    reach = 20 * errors.max() + 1e-9

    def quantile(share: float) -> float:
        def excess(slope: float) -> float:
            return float(weights @ below((slope - slopes) / errors) - share)

        ends = slopes.min() - reach, slopes.max() + reach
        return float(optimize.brentq(excess, *ends, maxiter=500))

    return quantile


def _as_growth(*slopes: float) -> Estimate:
    return Estimate(*(math.exp(min(slope, 50)) for slope in slopes))
