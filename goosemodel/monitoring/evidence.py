"""What a town knows beside its counts: goslings seen, nests found, and how the flock has gone."""

from dataclasses import replace

import numpy as np

from goosemodel.engine.draws import average_rates, draw_rates
from goosemodel.engine.matrix import Matrix
from goosemodel.engine.model import UNTOUCHED, FlockModel
from goosemodel.engine.projection import SiteProjection
from goosemodel.engine.start import mean_values
from goosemodel.engine.state import State
from goosemodel.engine.step import Year
from goosemodel.engine.traits import Traits
from goosemodel.monitoring.record import SiteRecord
from goosemodel.runs.arrays import Array, ratio
from goosemodel.scenario.site import ENOUGH_FOR_A_TREND

_GOSLINGS_SD, _NESTS_SD = 0.25, 0.15
"""The errors of goslings and of nests for each adult, in the logarithm."""
_WEAKEST_PULL = 0.1


def log_weights(record: SiteRecord, year: Year) -> Array:
    """How well each run matches that year's goslings, and the answers that are of that year."""
    row, site, season = record.rows[year.start.year], record.priors.site, year.season
    found = np.zeros_like(season.spring)
    # As a share of the flock, so that a count that missed part of it says the same.
    seen = ratio(row.count or 0, season.summer if record.in_summer else season.spring)
    if row.goslings is not None and row.count:
        found += _match(row.goslings, (season.summer - season.spring) * seen, _GOSLINGS_SD)
    if year.start.year == record.nests_row and site.nests_found is not None and row.count:
        nests = season.of_lever("nest_treatment").available * record.usual.scenario.nest_reach
        found += _match(site.nests_found, nests * seen, _NESTS_SD)
    stated = site.stated_growth() if year.start.year == record.trend_row else None
    if stated and sum(x.count is not None for x in record.rows) < ENOUGH_FOR_A_TREND:
        found -= ((_usual_growth(record, year.start) - np.log(stated[0])) / stated[1]) ** 2 / 2
    return found


def level_over_flock(model: FlockModel, traits: Traits) -> Array:
    """How far above the flock a level must be for neighbours to make up for management so far."""
    values = mean_values(model.scenario, model.scenario.today, model.start)
    with_work, without = (
        Matrix.of(x, model.breeding_propensity).growth_rate() for x in (values, values | UNTOUCHED)
    )
    lost, pull = 1 - ratio(with_work, without), np.maximum(traits.refill, _WEAKEST_PULL)
    return np.asarray(1 + lost * (1 - pull) / pull)


def _match(seen: float, expected: Array, sd: float) -> Array:
    """A log likelihood for a small number of things, whose own luck adds to the error ``sd``."""
    return np.asarray(
        -((np.log1p(seen) - np.log1p(expected)) ** 2) / (2 * (sd**2 + 1 / (seen + 1)))
    )


def _usual_growth(record: SiteRecord, state: State) -> Array:
    """The logarithm of each run's growth in a typical year, under the usual management.

    That is its growth at average rates, less what good and bad years cost a flock in the long run.
    """
    model = record.usual
    average = average_rates(model.scenario).with_drift(0)
    projection = record.projection(model)
    plain = replace(projection, draws=average, policy=SiteProjection.of(model, average).policy)
    end = plain.step(replace(state, year=0)).end

    some_years = draw_rates(model.scenario.model_copy(update={"years": 0}))
    yearly = Matrix.of(model.one_random_year(some_years), model.breeding_propensity).growth_rate()
    cost = np.log(yearly.mean() + 1e-9) - np.log(yearly + 1e-9).mean()
    cost = cost * (state.traits.swing**2 if state.traits else 1)
    return np.asarray(np.log((end.flock + 0.1) / (state.flock + 0.1)) - cost)
