"""The hindcast: what a program has done, as far as its counts support that."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit

from goosemodel.errors import InputError, Problem
from goosemodel.monitoring.filtering import filtered
from goosemodel.monitoring.history import counts_in, number_done
from goosemodel.monitoring.record import MOST_YEARS, one_record, record_of
from goosemodel.progress import Progress, part, silent
from goosemodel.results import SITE, Answer
from goosemodel.runs.summaries import Interval, Spread, holds, spread
from goosemodel.scenario.schema import Scenario

NO_EFFECT = 0.1
"""The chance, before the counts, that the work did nothing.

The range for its effect includes zero until the counts favour the work about four to one.
"""
_MOST_HELD = 4
"""Counts say nothing of a site that is far more crowded than it has ever been seen."""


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
    flock: Spread
    """The flock as all the counts together have it."""


@dataclass(frozen=True)
class OneYearAhead:
    """Mean absolute errors, in geese, over the pairs of counts that are a year apart."""

    pairs: int
    model_error: float
    same_as_last_year_error: float


@dataclass(frozen=True)
class Hindcast(Answer):
    """The result of ``hindcast``. docs/site-model.md defines each figure."""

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
    chance_no_effect: float | None
    """The chance that the work has made no difference, if any is recorded."""


def hindcast(scenario: Scenario, *, progress: Progress = silent) -> Hindcast:
    """Weigh the recorded work against none, and each count against the forecast made before it."""
    scenario = one_record(scenario)
    if len(counts_in(scenario).observed()) < 2:
        raise InputError(Problem("There is only one. Give two or more.", "counts", "Counts"))
    record = record_of(scenario)
    # A summer total comes after its own year's nest treatment.
    nests = sum(
        number_done(scenario, x, "nest_treatment") or 0
        for x in record.rows[: None if record.in_summer else -1]
    )
    culled = sum(row.removed or 0 for row in record.rows[:-1])

    worked = filtered(record, record.done, part(progress, 0, 0.6), twins=True)
    flocks, no_action, no_effect = worked.flocks, worked.no_action, None
    notes, most = list(record.notes), _MOST_HELD * max(row.count or 1 for row in record.rows)
    if record.priors.site.room != "yes" and np.mean(no_action[-1] > most) > 0.025:
        notes.append(
            f"Left alone, the site is taken to hold at most {_MOST_HELD} times its highest count. "
            "If it has room for more, say so."
        )
        no_action = [
            np.minimum(x, np.maximum(most, own)) for x, own in zip(no_action, flocks, strict=True)
        ]
    if nests or any(row.birds_taken for row in record.rows[:-1]):
        idle = filtered(record, record.untouched, part(progress, 0.6, 1), twins=True)
        no_effect = float(expit(logit(NO_EFFECT) + idle.log_evidence - worked.log_evidence))
        # That share of the runs, evenly spread, tells the story in which the work did nothing.
        runs = np.arange(len(flocks[0]))
        idles = (runs + 1) * no_effect // 1 > runs * no_effect // 1
        flocks = [np.where(idles, *pair) for pair in zip(idle.flocks, flocks, strict=True)]
        no_action = [np.where(idles, *pair) for pair in zip(idle.flocks, no_action, strict=True)]

    years, ahead = [], {}
    for index, row in enumerate(record.rows):
        band = spread(worked.expected[index])
        if index and row.count is not None and record.rows[index - 1].count is not None:
            ahead[index] = band.median
        inside = holds(band, row.count) if index else None
        without, flock = spread(no_action[index]), spread(flocks[index])
        years.append(PastYear(row.year, row.count, band, without, inside, ahead.get(index), flock))

    if record.rows[0].year > counts_in(scenario).observed()[0][0]:
        notes.append(f"Only the last {MOST_YEARS} years of counts and work are weighed.")
    tested = [year.inside for year in years if year.inside is not None]
    return Hindcast(
        basis=SITE,
        warnings=(),
        notes=tuple(notes),
        years=tuple(years),
        counts_tested=len(tested),
        counts_inside=sum(tested),
        one_year_ahead=_errors_ahead(ahead, [row.count or 0 for row in record.rows]),
        fewer_geese=spread(no_action[-1] - flocks[-1]),
        nests_treated=Interval(nests, nests, nests),
        culled=Interval(culled, culled, culled),
        chance_no_effect=no_effect,
    )


def _errors_ahead(ahead: Mapping[int, float], observed: Sequence[float]) -> OneYearAhead | None:
    """Score forecasts of the counts, by their positions, beside the count before each."""
    misses = [(x - observed[at], observed[at - 1] - observed[at]) for at, x in ahead.items()]
    return OneYearAhead(len(misses), *np.abs(misses).mean(axis=0).tolist()) if misses else None
