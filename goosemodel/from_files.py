"""The library's analyses of field data: from files' paths to a result.

The readers are imported late, so that a forecast never waits for pandas.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TypeVar

from goosemodel.errors import InputError, Problem, quoted
from goosemodel.estimation.bands.data import Yearly
from goosemodel.estimation.bands.places import where_and_when
from goosemodel.estimation.bands.result import Recoveries, summarise
from goosemodel.estimation.bands.rewards import fit_rewards
from goosemodel.estimation.bands.survival import fit_bands
from goosemodel.estimation.collars import periods as sampling
from goosemodel.estimation.collars.result import Choices, Sightings, analyse
from goosemodel.estimation.trend import Trend, fit_trend
from goosemodel.monitoring import backtest as backtesting
from goosemodel.monitoring import hindcast as hindcasting
from goosemodel.monitoring import update as updating
from goosemodel.monitoring.history import counts_in
from goosemodel.monitoring.past import Hindcast
from goosemodel.results import Findings
from goosemodel.scenario import edits
from goosemodel.scenario.schema import Scenario
from goosemodel.tables.dialogue import Dialogue
from goosemodel.tables.grids import Grid, grids
from goosemodel.tables.reading import Read, content_of

FilePath = str | PathLike[str]
Answers = Mapping[str, str] | None
Terms = str | Sequence[str]
F = TypeVar("F", bound=Findings)
R = TypeVar("R", bound=Read)


def trend(
    counts: FilePath | Scenario,
    *,
    first: int | None = None,
    last: int | None = None,
    answers: Answers = None,
) -> Trend:
    """Estimate the growth rate, shape and breaks of the counts in a table or a scenario.

    ``first`` and ``last`` limit the years. ``answers`` holds the answers to the reader's questions,
    by key, as in docs/tables.md.
    """
    files = _Files(answers)
    if not isinstance(counts, Scenario):
        counts = files.counts(Scenario(population=0), counts)
    return files.noted(fit_trend(counts_in(counts).observed(), first, last))


def hindcast(
    scenario: Scenario,
    counts: FilePath | None = None,
    *,
    with_goslings: bool | None = None,
    answers: Answers = None,
) -> Hindcast:
    """Run the model through the years of a table of counts, or of the scenario's own."""
    files = _Files(answers)
    if counts is not None:
        scenario = files.counts(scenario, counts)
    return files.noted(hindcasting.hindcast(_of_kind(scenario, with_goslings)))


def update(
    scenario: Scenario,
    counts: FilePath | None = None,
    *,
    with_goslings: bool | None = None,
    answers: Answers = None,
) -> Scenario:
    """Return the scenario brought up to its latest count, in the site model, with all its doubt.

    A table of ``counts`` is added to any that the scenario has. With no counts at all, the
    population is the one count. docs/site-model.md gives the method.
    """
    return update_with_findings(scenario, counts, with_goslings, answers)[0]


def update_with_findings(
    scenario: Scenario, counts: FilePath | None, with_goslings: bool | None, answers: Answers
) -> tuple[Scenario, Findings]:
    """``update``, and the reader's account of the table."""
    files = _Files(answers)
    if counts is not None:
        scenario = files.counts(scenario, counts, add=True)
    updated = updating.update(_of_kind(scenario, with_goslings))
    return updated, files.noted(Findings(warnings=(), notes=()))


def backtest(
    counts: FilePath | Scenario, *, with_goslings: bool | None = None, answers: Answers = None
) -> backtesting.Backtest:
    """Forecast the later counts of a table or a scenario from its earlier ones, and score them."""
    files = _Files(answers)
    if not isinstance(counts, Scenario):
        unmanaged = Scenario(population=0, current={"nest_treatment": 0, "cull": 0})
        counts = files.counts(unmanaged.replace(refill_to=None), counts)
    return files.noted(backtesting.backtest(_of_kind(counts, with_goslings)))


def _of_kind(scenario: Scenario, with_goslings: bool | None) -> Scenario:
    """The scenario with the caller's word on whether its counts include goslings."""
    if with_goslings is None or scenario.counts is None:
        return scenario
    if with_goslings and scenario.counts.has("goslings"):
        message = "The table lists goslings apart, so its counts are of adults. Leave this out."
        raise InputError(Problem(message, "with_goslings"))
    return edits.with_entry(scenario, "counts", "with_goslings", with_goslings)


def recoveries(
    path: FilePath,
    *,
    survival: Terms = (),
    recovery: Terms = (),
    c_hat: float | str = 1,
    covariates: FilePath | None = None,
    bandings: FilePath | None = None,
    reporting_rate: tuple[float, float] | None = None,
    reporting_rates: FilePath | None = None,
    rewards: FilePath | None = None,
    band_loss: float = 0,
    shares: Mapping[str, float] | None = None,
    harvest_bias: float = 1,
    answers: Answers = None,
) -> Recoveries:
    """Estimate survival, harvest rates and abundance from recovery matrices, or from two exports.

    ``survival`` and ``recovery`` are the terms of the models to compare, such as "group+year".
    ``reporting_rate`` is a share and its standard error. docs/estimators.md defines each figure.
    """
    from goosemodel.tables.bands.reading import read_bands
    from goosemodel.tables.bands.records import Records, read_bandings
    from goosemodel.tables.bands.rewards import read_rewards
    from goosemodel.tables.bands.tabulate import tabulate
    from goosemodel.tables.bands.yearly import read_yearly

    if sum(x is not None for x in (reporting_rate, reporting_rates, rewards)) > 1:
        raise InputError("Give one of a reporting rate, a table of them, or reward bands.")
    files, places, yearly = _Files(answers), None, Yearly()
    read = files.read(read_bands, path)
    if isinstance(read, Records) != (bandings is not None):
        message = "An export of recoveries needs the export of birds banded, and matrices do not."
        raise InputError(Problem(message, "--bandings"))
    if isinstance(read, Records):
        records, banded = read, files.read(read_bandings, bandings or "", "bandings")
        tabulated = files.step(lambda dialogue: tabulate(records, banded, dialogue))
        matrices, places = tabulated.matrices, where_and_when(tabulated.found)
    else:
        matrices = read.matrices
    assert matrices, "there are bandings"
    for name, table in (("covariates", covariates), ("reporting", reporting_rates)):
        if table is not None:
            yearly |= files.read(read_yearly, table, name).yearly
    if reporting_rates is not None and "reporting_rate" not in yearly.figures:
        raise InputError(Problem('Head a column "Reporting rate".', "--reporting-rates"))
    offered = None if rewards is None else files.read(read_rewards, rewards, "rewards").cohorts
    result = summarise(
        fit_bands(matrices, yearly, _listed(survival), _listed(recovery), c_hat),
        yearly,
        reporting_rate=reporting_rate,
        rewards=None if offered is None else fit_rewards(offered, band_loss),
        shares=shares,
        bias=harvest_bias,
        places=places,
    )
    return files.noted(result)


def sightings(
    path: FilePath,
    *,
    survival: Terms = (),
    sighting: Terms = (),
    retention: Terms = (),
    c_hat: float | str = 1,
    periods: FilePath | None = None,
    intervals: Sequence[float] | None = None,
    flocks: FilePath | None = None,
    collar_loss: bool = True,
    subflocks: int | None = None,
    answers: Answers = None,
) -> Sightings:
    """Estimate survival, abundance and subflocks from a log of collars, or from capture histories.

    ``periods`` cuts up a log: it is a file, or a rule such as "month". ``intervals`` has the months
    between the periods of capture histories. docs/estimators.md defines each figure.
    """
    from goosemodel.tables.collars.log import LogRead
    from goosemodel.tables.collars.reading import read_flocks, read_periods, read_sightings

    files = _Files(answers)
    read = files.read(read_sightings, path)
    counted = None if flocks is None else files.read(read_flocks, flocks, "flocks").flocks
    terms = _listed(survival), _listed(sighting), _listed(retention)
    choices = Choices(*terms, c_hat, collar_loss, subflocks)
    if (intervals if isinstance(read, LogRead) else periods) is not None:
        raise InputError("A log takes --periods, and capture histories take --intervals. Swap it.")
    if not isinstance(read, LogRead):
        histories = sampling.with_intervals(read.histories, intervals or [12])
        return files.noted(analyse(histories, (), counted, choices))
    periods = periods or sampling.usual_rule(read.log)
    if sampling.is_rule(str(periods)) or not Path(periods).suffix:
        chosen = sampling.periods_by(read.log, str(periods))
    else:
        chosen = files.read(read_periods, periods, "periods").periods
    return files.noted(analyse(read.log, chosen, counted, choices))


def _listed(terms: Terms) -> tuple[str, ...]:
    return (terms,) if isinstance(terms, str) else tuple(terms)


class _Files:
    """Reads one analysis's files. A second file's questions start with its name and a point."""

    def __init__(self, answers: Answers) -> None:
        self._answers = dict(answers or {})
        self._asked: list[str] = []
        self._account: list[str] = []

    def step(self, work: Callable[[Dialogue], R], name: str = "") -> R:
        """Run one reading with the answers meant for the file ``name``, and keep its account."""
        prefix = f"{name}." if name else ""
        answers = {
            key.removeprefix(prefix): x
            for key, x in self._answers.items()
            if key.startswith(prefix)
        }
        dialogue = Dialogue(answers, prefix=prefix)
        lead = f"In the {name} file: " if name else ""
        try:
            result = work(dialogue)
        except InputError as error:
            raise InputError(*(f"{lead}{x}" if lead else x for x in error.problems)) from None
        self._asked += [prefix + key for key in dialogue.asked]
        self._account += [lead + line for line in result.account(dialogue)]
        return result

    def read(
        self, reader: Callable[[list[Grid], Dialogue], R], path: FilePath, name: str = ""
    ) -> R:
        """Open the file at ``path`` and return what ``reader`` makes of it."""
        return self.step(lambda dialogue: reader(grids(content_of(path)), dialogue), name)

    def counts(self, scenario: Scenario, path: FilePath, *, add: bool = False) -> Scenario:
        """Return the scenario with the counts at ``path`` in place of its own, or ``add``ed."""
        from goosemodel.tables.counts import read_counts

        table = self.read(read_counts, path)
        rows = edits.merged_counts(scenario, table.rows) if add and scenario.counts else table.rows
        return edits.with_counts(scenario, rows, Path(path).name, adults_only=table.adults_only)

    def noted(self, result: F) -> F:
        """Add the reading's account to the result's notes, and refuse any unused answer."""
        if unasked := [key for key in self._answers if key not in self._asked]:
            raise InputError(
                f"These files raise no question called {quoted(unasked[0])}. Remove that answer, "
                f"or use one of: {', '.join(self._asked) or 'none'}."
            )
        return replace(result, notes=(*result.notes, *self._account))
