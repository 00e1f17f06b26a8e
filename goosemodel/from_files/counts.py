"""The analyses of yearly counts."""

from goosemodel.errors import InputError, Problem
from goosemodel.estimation.trend import Trend, trend_of
from goosemodel.from_files.files import Answers, FilePath, Files
from goosemodel.monitoring import backtest as backtesting
from goosemodel.monitoring import hindcast as hindcasting
from goosemodel.monitoring import update as updating
from goosemodel.monitoring.hindcast import Hindcast
from goosemodel.monitoring.history import counts_in
from goosemodel.results import Findings
from goosemodel.scenario import edits
from goosemodel.scenario.schema import Scenario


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
    files = Files(answers)
    if not isinstance(counts, Scenario):
        counts = files.counts(Scenario(population=0), counts)
    return files.noted(trend_of(counts_in(counts), first, last, files.sites))


def hindcast(
    scenario: Scenario,
    counts: FilePath | None = None,
    *,
    with_goslings: bool | None = None,
    answers: Answers = None,
) -> Hindcast:
    """Run the model through the years of a table of counts, or of the scenario's own."""
    files = Files(answers)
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
    files = Files(answers)
    if counts is not None:
        scenario = files.counts(scenario, counts, add=True)
    updated = updating.update(_of_kind(scenario, with_goslings))
    return updated, files.noted(Findings(warnings=(), notes=()))


def backtest(
    counts: FilePath | Scenario, *, with_goslings: bool | None = None, answers: Answers = None
) -> backtesting.Backtest:
    """Forecast the later counts of a table or a scenario from its earlier ones, and score them."""
    files = Files(answers)
    if not isinstance(counts, Scenario):
        counts = files.counts(Scenario(population=0), counts)
    return files.noted(backtesting.backtest(_of_kind(counts, with_goslings)))


def _of_kind(scenario: Scenario, with_goslings: bool | None) -> Scenario:
    """The scenario with the caller's word on whether its counts include goslings."""
    if with_goslings is None or scenario.counts is None:
        return scenario
    if with_goslings and scenario.counts.has("goslings"):
        message = "The table lists goslings apart, so its counts are of adults. Leave this out."
        raise InputError(Problem(message, "with_goslings"))
    return edits.with_entry(scenario, "counts", "with_goslings", with_goslings)
