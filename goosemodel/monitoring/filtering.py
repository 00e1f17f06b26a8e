"""Many guesses at a site, stepped through its years and kept as far as they match the counts.

This is a particle filter. Each run has its own flock, level and traits. At each count the runs are
weighed and drawn again, and their traits are shaken a little so that they stay various (Liu and
West 2001).
"""

from dataclasses import dataclass, field, replace

import numpy as np
import scipy  # Loads scipy.stats only on first use, which keeps it out of most workers.
from numpy.typing import NDArray
from scipy import special

from goosemodel.engine.draws import COUNT_DEGREES, average_rates, draw_rates
from goosemodel.engine.flock import Traits
from goosemodel.engine.matrix import Matrix
from goosemodel.engine.model import UNTOUCHED, FlockModel
from goosemodel.engine.projection import SiteProjection
from goosemodel.engine.start import ages_by_run, mean_values
from goosemodel.engine.state import State
from goosemodel.engine.step import Year
from goosemodel.monitoring import priors
from goosemodel.monitoring.record import SiteRecord
from goosemodel.progress import Progress, silent
from goosemodel.runs.arrays import Array, PerRun, ratio
from goosemodel.runs.streams import stream
from goosemodel.scenario.history import Counted
from goosemodel.scenario.site import ENOUGH_FOR_A_TREND

_UPSET_CHANCE, _UPSET_SD = 0.01, 2
"""Once in 100 years a count is far from all that was expected: by about 2 in its logarithm."""
_DRIVEN_OFF_CHANCE = 0.1
"""The chance that a round-up drives off the geese it misses, times the share that it takes."""
_UPSET_RUNS = 0.05
"""The share of the runs that try an upset at each count."""
_SHAKE = 0.15
_FEWEST_LEFT = 200
"""Evidence that would leave fewer runs than this, in effect, is softened until it does not."""
_GOSLINGS_SD, _NESTS_SD = 0.25, 0.15
"""The errors of goslings and of nests for each adult, in the logarithm."""
_WEAKEST_PULL = 0.1


@dataclass
class Filtered:
    """The runs at the last count. The lists have an array of runs for each year of the record."""

    state: State
    log_evidence: float
    """The logarithm of the probability of all the evidence, given the first count."""
    expected: list[Array] = field(default_factory=list)
    """What a count would find, as it was foreseen before that year's was seen."""
    flocks: list[Array] = field(default_factory=list)
    no_action: list[Array] = field(default_factory=list)
    """These two are what the counts are of, as the runs that were kept to the end had it."""


def filtered(
    record: SiteRecord, model: FlockModel, progress: Progress = silent, *, twins: bool = False
) -> Filtered:
    """Follow the counts under a model's work. ``twins`` also takes each run on with no action."""
    return _Filter(record, model, twins).run(progress)


class _Filter:
    """The runs on their way. A twin has the same site and years as its run, and no work."""

    def __init__(self, record: SiteRecord, model: FlockModel, twins: bool) -> None:
        self._record, self._projection = record, record.projection(model)
        self._untouched = record.projection(record.untouched) if twins else None
        self._runs = self._projection.draws.runs
        self._random = stream(model.scenario.seed, "filter")
        self._scores = self._random.standard_normal((priors.TRAITS, self._runs))
        self._twin = self._first_spring()
        self._culled_share = np.zeros(self._runs)
        self._found = Filtered(self._twin, 0)

    def run(self, progress: Progress) -> Filtered:
        """Step through every year of the record."""
        years, state = len(self._record.rows), self._twin
        for number in range(years):
            progress(number / years)
            state = self._revise(self._projection.step(state))
        return self._found

    def _first_spring(self) -> State:
        """Flocks around the first count, at the ages and level of the management before it."""
        model, row = self._record.done, self._record.rows[0]
        traits = self._record.priors.traits(self._scores)
        ages = ages_by_run(model.scenario, model.scenario.so_far, model.start, traits)
        flock = self._around(row, traits)
        state = State(0, ages * flock, flock, level=0, traits=traits)
        if self._record.in_summer:
            # Twice, as a number of nests treated is a different share of a smaller flock.
            for _ in range(2):
                adults = ratio(state.flock, self._projection.step(state).season.summer)
                state = state.resized(flock * adults, model.start.ages)
        given = model.scenario.refill_to
        if given is None:
            level = state.flock * level_over_flock(model, traits)
            return replace(state, level=self._scattered(level, self._level_sd()))
        return replace(state, level=self._scattered(given, priors.GIVEN_LEVEL_SD))

    def _revise(self, year: Year) -> State:
        """Weigh the runs by this year's evidence, and return the next spring of those kept."""
        record, found, state, number = self._record, self._found, year.start, year.start.year
        row, size, traits = record.rows[number], self._counted(year), state.traits
        assert traits is not None
        errors = self._projection.draws.count_errors(number)
        found.expected.append(
            replace(traits, count_error=_error(row, traits)).counts_of(size, errors)
        )

        log_weights, twin = np.zeros(self._runs), self._twin
        if row.count is not None and number:
            log_weights, state, twin = self._weigh_count(row, size, state, twin)
            year = self._projection.step(state)
        log_weights += _other_evidence(record, year)
        found.log_evidence += float(special.logsumexp(log_weights) - np.log(self._runs))

        twin_year = self._untouched.step(twin) if self._untouched else year
        if self._untouched:
            found.flocks.append(self._counted(year))
            found.no_action.append(self._counted(twin_year))
        kept = self._resample(log_weights)
        found.flocks, found.no_action = (
            [x[kept] for x in xs] for xs in (found.flocks, found.no_action)
        )
        self._scores = self._scores[:, kept]
        self._culled_share = ratio(year.season.of_lever("cull").taken, year.season.summer)[kept]
        found.state = _of_runs(year.start, kept, record.priors.traits(self._scores))

        if row.count is not None:
            self._scores = self._jitter(self._scores)
        traits, luck = record.priors.traits(self._scores), self._random.standard_normal(self._runs)
        following = self._with_luck(_of_runs(year.end, kept, traits), luck)
        if self._untouched:
            self._twin = self._with_luck(_of_runs(twin_year.end, kept, traits), luck)
        return following

    def _weigh_count(
        self, row: Counted, size: Array, state: State, twin: State
    ) -> tuple[Array, State, State]:
        """Each run's log weight, and the runs and their twins once a few have met with an upset.

        Those few start again at the count, weighed by how unlikely such a jump is. Without them a
        flock could never recover from a first count of zero, or follow a collapse. An upset is as
        likely to be the count's alone, or the flock's, or the flock's and the level's. A fall that
        last year's round-up caused moves neither the level nor the twin.
        """
        assert state.traits is not None
        error, logs = _error(row, state.traits), np.log1p(size)
        log_weights = _log_t((np.log1p(row.count or 0) - logs) / error) - np.log(error)
        driven_off_chance = _DRIVEN_OFF_CHANCE * self._culled_share
        log_weights += np.log((1 - _UPSET_CHANCE - driven_off_chance) / (1 - _UPSET_RUNS))

        upset = self._random.random(self._runs) < _UPSET_RUNS
        jump = np.where(upset, np.log1p(self._around(row, state.traits)) - logs, 0)
        # Driving geese off only lowers a flock, so all its chance is on that side.
        chance = _UPSET_CHANCE + 2 * driven_off_chance * (jump < 0)
        log_weights[upset] = scipy.stats.norm.logpdf(jump[upset], scale=_UPSET_SD)
        log_weights[upset] += np.log(chance[upset] / _UPSET_RUNS)

        driven_off = self._random.random(self._runs) * chance > _UPSET_CHANCE
        kind = self._random.integers(3, size=self._runs)
        moves_flock, moves_level = ~driven_off & (kind > 0), ~driven_off & (kind == 2)
        state = self._jumped(state, jump * (moves_flock | driven_off), jump * moves_level)
        if self._untouched:
            twin = self._jumped(twin, jump * moves_flock, jump * moves_level)
        return log_weights, state, twin

    def _jumped(self, state: State, flock_jump: Array, level_jump: Array) -> State:
        """The runs with these added to the logarithms of 1 + their flocks and levels."""
        flock = np.expm1(np.log1p(state.flock) + flock_jump).clip(0)
        level = np.expm1(np.log1p(state.level) + level_jump).clip(0)
        return replace(state.resized(flock, self._record.done.start.ages), level=level)

    def _resample(self, log_weights: Array) -> NDArray[np.intp]:
        """The runs to go on with, each as often as its weight asks (systematic resampling)."""
        weights = special.softmax(log_weights)
        while 1 / (weights @ weights) < _FEWEST_LEFT:
            weights = special.softmax(log_weights := log_weights * 0.8)
        places = (np.arange(self._runs) + self._random.random()) / self._runs
        return weights.cumsum().searchsorted(places).clip(max=self._runs - 1)

    def _jitter(self, scores: Array) -> Array:
        """The scores moved a little, with their means and covariances kept."""
        centre, noise = (
            scores.mean(axis=1, keepdims=True),
            self._random.standard_normal(scores.shape),
        )
        spread = np.linalg.cholesky(np.cov(scores) + 1e-9 * np.eye(len(scores)))
        return np.asarray(
            centre + np.sqrt(1 - _SHAKE**2) * (scores - centre) + _SHAKE * spread @ noise
        )

    def _with_luck(self, state: State, luck: Array) -> State:
        """Add the chance of single births and deaths, whose variance is about the flock's size."""
        flock = np.maximum(state.flock + np.sqrt(state.flock) * luck, 0)
        return state.resized(flock, self._record.done.start.ages)

    def _around(self, row: Counted, traits: Traits) -> Array:
        """Flocks that could have given a row's count."""
        errors = self._random.standard_t(COUNT_DEGREES, self._runs)
        logs = np.log1p(row.count or 0) + np.clip(_error(row, traits) * errors, -3, 3)
        return np.asarray(np.expm1(logs).clip(0))

    def _scattered(self, level: PerRun, sd: float) -> Array:
        scatter = sd * self._random.standard_normal(self._runs)
        return np.asarray(np.expm1(np.log1p(level) + scatter).clip(0))

    def _level_sd(self) -> float:
        """A site with room has no level above its flock to be drawn up to."""
        return 0 if self._record.priors.site.room == "yes" else priors.LEVEL_SD

    def _counted(self, year: Year) -> Array:
        return year.season.summer if self._record.in_summer else year.season.spring


def _error(row: Counted, traits: Traits) -> Array:
    """The scale of a row's error in each run: the run's own, and any that the row states."""
    return np.hypot(traits.count_error, min(row.error / ((row.count or 0) + 1), 2))


def _log_t(scores: Array) -> Array:
    """The log density of Student's t, several times quicker than SciPy's."""
    at_zero = scipy.stats.t.logpdf(0, COUNT_DEGREES)
    return np.asarray(at_zero - (COUNT_DEGREES + 1) / 2 * np.log1p(scores**2 / COUNT_DEGREES))


def _of_runs(state: State, kept: NDArray[np.intp], traits: Traits) -> State:
    level = np.asarray(state.level)[kept]
    return State(state.year, state.birds[:, kept], state.flock[kept], level, traits=traits)


def _other_evidence(record: SiteRecord, year: Year) -> Array:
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
