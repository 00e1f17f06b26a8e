"""The result of a hindcast, under either model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from goosemodel.results import Findings
from goosemodel.runs.summaries import Interval, Spread


@dataclass(frozen=True)
class PastYear:
    """One calendar year's count beside the model, in geese."""

    year: int
    observed: float | None
    predicted: Spread
    """What a count would find: the flock, and the count's own error where it has one."""
    no_action: Spread
    inside: bool | None
    one_year_ahead: float | None
    """Predicted from the year before's count, where there was one."""
    flock: Spread | None = None
    """In the site model, the flock as all the counts together have it."""


@dataclass(frozen=True)
class OneYearAhead:
    """Mean absolute errors, in geese, over the pairs of counts that are a year apart."""

    pairs: int
    model_error: float
    same_as_last_year_error: float


@dataclass(frozen=True)
class Hindcast(Findings):
    """The result of ``hindcast``. docs/estimators.md defines each figure."""

    years: tuple[PastYear, ...]
    counts_tested: int
    """All but the first, which the model starts from."""
    counts_inside: int
    one_year_ahead: OneYearAhead | None
    fewer_geese: Spread
    """In the last year than with no action, run by run."""
    nests_treated: Interval
    culled: Interval
    """These two are of the work that the counts list, before the last of them."""
    chance_no_effect: float | None = None
    """In the site model, the chance that the work has made no difference."""


def holds(band: Spread, count: float | None) -> bool | None:
    """Whether a count is in a 95% band. Counts are whole, so one of 0 to 0.4 birds holds none."""
    return None if count is None else band.low - 0.5 <= count <= band.high + 0.5


def errors_ahead(ahead: Mapping[int, float], observed: Sequence[float]) -> OneYearAhead | None:
    """Score forecasts of the counts, by their positions, beside the count before each."""
    misses = [(x - observed[at], observed[at - 1] - observed[at]) for at, x in ahead.items()]
    return OneYearAhead(len(misses), *np.abs(misses).mean(axis=0).tolist()) if misses else None
