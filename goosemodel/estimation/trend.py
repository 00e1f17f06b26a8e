"""Everything that a run of counts says by itself."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from goosemodel.estimation import growth
from goosemodel.estimation.breaks import Breaks, breaks
from goosemodel.estimation.series import Estimate, series
from goosemodel.estimation.shapes import Shape, shapes
from goosemodel.results import Findings

FEW_COUNTS = 6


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
