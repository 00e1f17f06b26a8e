"""Everything that a run of counts says by itself."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize, special

from goosemodel.estimation import growth
from goosemodel.estimation.aicc import aicc_penalty
from goosemodel.estimation.breaks import Breaks, breaks
from goosemodel.estimation.series import FEWEST_COUNTS, Array, Estimate, Series, deviance, series
from goosemodel.estimation.site_totals import fill_gaps
from goosemodel.grammar import first_few
from goosemodel.results import Findings
from goosemodel.scenario.history import BySite, Counts

_TERMS = {"linear": 2, "quadratic": 3, "cubic": 4, "exponential": 2, "logistic": 3}
MOST_TRENDS = 1_000
FEW_COUNTS = 6
_MUCH_FILLED = 0.25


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


@dataclass(frozen=True)
class SiteYear:
    """A site's birds in one year, as counted or as filled in."""

    year: int
    count: float
    filled: bool


@dataclass(frozen=True)
class SiteTrend:
    """One site over the years of the trend."""

    name: str
    lambda_: Estimate | None
    """By regression on its real counts alone. ``None`` with too few, or with no birds."""
    years: tuple[SiteYear, ...]


def as_table(sites: BySite) -> tuple[Array, Array]:
    """Return the counts as ``[site, year]``, with NaN for a gap, and the years in order."""
    years = sorted(set().union(*sites.values()))
    counts = [[counts.get(year, np.nan) for year in years] for counts in sites.values()]
    return np.array(counts, dtype=float), np.array(years, dtype=float)


def site_trends(sites: BySite, filled: Mapping[int, float | None]) -> tuple[SiteTrend, ...]:
    """Fit up to ``MOST_TRENDS`` sites, the largest first, over the span of years in ``filled``.

    ``filled`` has the birds that each year's total was given for its gaps, or ``None`` if it had
    none. They are shared among the missing sites as the model of sites and years expects.
    """
    if len(sites) < 2:
        return ()
    counts, years = as_table(sites)
    expected = np.nan_to_num(fill_gaps(counts, years).expected)
    given = np.array([filled.get(int(year)) for year in years], dtype=float)
    guesses = expected * given / np.maximum(expected.sum(axis=0), 1e-300)
    within = (min(filled) <= years) & (years <= max(filled))
    names, is_gap = list(sites), np.isnan(counts)
    birds = np.where(is_gap, guesses, counts)
    trends = []
    for site in np.argsort(-np.nansum(birds[:, within], axis=1), kind="stable")[:MOST_TRENDS]:
        rows = tuple(
            SiteYear(int(years[at]), float(birds[site, at]), bool(is_gap[site, at]))
            for at in np.flatnonzero(within & ~np.isnan(birds[site]))
        )
        counted = [(x.year, x.count, None) for x in rows if not x.filled]
        has_trend = len(counted) >= FEWEST_COUNTS and any(count for _, count, _ in counted)
        rate = growth.regression(series(counted, None, None)) if has_trend else None
        trends.append(SiteTrend(names[site], rate, rows))
    return tuple(trends)


@dataclass(frozen=True)
class Counted:
    """One year's count beside its fitted values, all in birds."""

    year: int
    count: float
    se: float | None
    smoothed: float
    """With the counting error taken out, by the state-space model."""
    line: float
    """Steady growth at the state-space rate, through the middle of the counts."""
    filled: float | None = None
    """How much of ``count`` stands for sites that were not counted, if any were not."""
    filled_se: float | None = None


@dataclass(frozen=True)
class Trend(Findings):
    """The result of ``trend``. docs/estimators.md defines each figure."""

    lambda_state_space: Estimate
    lambda_: Estimate
    """The yearly growth rate from the regression of log count on year."""
    weighted: bool
    yearly_sd: float
    counting_sd: float
    """This and ``yearly_sd`` are on the log scale, so roughly shares of the flock."""
    years: tuple[Counted, ...]
    shapes: tuple[Shape, ...]
    breaks: Breaks | None
    sites: tuple[SiteTrend, ...] = ()
    """Where the counts add up several sites, each one's own trend."""


def trend_of(
    counts: Counts, first: int | None = None, last: int | None = None, sites: BySite | None = None
) -> Trend:
    """Analyse a scenario's counts, and their ``sites``, which by default are the scenario's own."""
    trend, rows = fit_trend(counts.observed(), first, last), {x.year: x for x in counts.rows}
    years = tuple(
        replace(x, filled=rows[x.year].filled, filled_se=rows[x.year].filled_se)
        for x in trend.years
    )
    warnings = trend.warnings
    if thin := [x.year for x in years if x.filled and x.filled > _MUCH_FILLED * x.count]:
        warnings += (
            f"Over {_MUCH_FILLED:.0%} of the total is filled in for {first_few(thin, 8)}. The "
            "trend assumes that the sites not counted changed like the others.",
        )
    sites, notes = sites or counts.by_site(), trend.notes
    by_site = site_trends(sites, {x.year: x.filled for x in years})
    if len(sites) > len(by_site) > 0:
        notes += (f"Of {len(sites):,} sites, the {len(by_site):,} largest get their own trend.",)
    return replace(trend, warnings=warnings, notes=notes, years=years, sites=by_site)


def fit_trend(
    counts: Sequence[tuple[int, float, float | None]],
    first: int | None = None,
    last: int | None = None,
) -> Trend:
    """Analyse rows of year, count and standard error, from year ``first`` to ``last``."""
    data = series(counts, first, last)
    best, errors = growth.best_line(data), {year: se for year, _, se in counts}
    middle = float(data.logs.mean())
    warnings = []
    if len(data.years) < FEW_COUNTS:
        warnings.append(f"{len(data.years)} counts say little about a trend. Keep counting.")
    notes = list(data.notes)
    if growth.fit_line(data, 0).scatter < data.least_variance:
        notes.append(
            "The counts lie closer to steady growth than their standard errors would suggest. "
            "The ranges allow for the full size of those errors."
        )
    elif best.share in (0, 1):
        notes.append(
            "The counts cannot show how much of their scatter is counting error, and how much is "
            "good and bad years. The range allows for every division between the two."
        )
    rows = zip(data.years, data.counts, growth.smoothed(data, best), data.line[:, 1], strict=True)
    years = []
    for year, count, level, time in rows:
        line = math.exp(middle + best.slope * time)
        years.append(Counted(int(year), float(count), errors[year], float(level), line))
    return Trend(
        warnings=tuple(warnings),
        notes=tuple(notes),
        lambda_state_space=growth.state_space(data, best),
        lambda_=growth.regression(data),
        weighted=data.errors is not None,
        yearly_sd=math.sqrt(best.scale * best.share),
        counting_sd=math.sqrt(best.scale * (1 - best.share)),
        years=tuple(years),
        shapes=shapes(data),
        breaks=breaks(data),
    )
