"""The analyses of a site's yearly records: its counts, its nest log, and a program's review."""

from dataclasses import dataclass
from typing import Any

from goosemodel.errors import InputError, Problem
from goosemodel.estimation.trend import Trend, trend_of
from goosemodel.from_files.files import Answers, FilePath, Files
from goosemodel.monitoring import backtest as backtesting
from goosemodel.monitoring import hindcast as hindcasting
from goosemodel.monitoring import update as updating
from goosemodel.monitoring.hindcast import Hindcast
from goosemodel.monitoring.history import counts_in
from goosemodel.monitoring.latest_count import at_latest_count
from goosemodel.monitoring.program import review as reviewing
from goosemodel.monitoring.program.adoption import program_in
from goosemodel.monitoring.program.review import Review
from goosemodel.monitoring.update import ready
from goosemodel.results import Findings
from goosemodel.scenario import edits
from goosemodel.scenario.history import NestMonth
from goosemodel.scenario.nest_log import (
    OVERLAP_ANSWERS,
    NestYear,
    overlap_question,
    overlaps,
    own_counts,
    with_nest_log,
)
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


@dataclass(frozen=True)
class Nests(Findings):
    """A nest log's totals, with each nest counted once a year."""

    years: tuple[NestYear, ...]
    months: tuple[NestMonth, ...]
    """The nests treated, by the month of their first treatment and by county."""
    changes: tuple[str, ...]
    """What the log changed in the scenario's counts."""
    scenario: Scenario | None
    """The scenario that was given, with the nests filled in."""

    def to_dict(self) -> dict[str, Any]:
        """The result as the command's ``--json`` prints it, which is without the scenario."""
        return {key: x for key, x in super().to_dict().items() if key != "scenario"}


def nests(log: FilePath, scenario: Scenario | None = None, *, answers: Answers = None) -> Nests:
    """Count the nests found and treated in a log of visits, as in docs/nest-logs.md.

    With a ``scenario``, the result has a copy of it whose yearly counts hold them.
    """
    from goosemodel.tables.nests.reading import read_nests

    files = Files(answers)
    read = files.read(read_nests, log)
    changes: list[str] = []
    if scenario is not None:
        answer = "add"
        if same := overlaps(own_counts(scenario), read.parts):
            answer = files.ask("overlap", overlap_question(same), OVERLAP_ANSWERS)
        filled, changes = with_nest_log(scenario, read.parts, replace=answer == "replace")
        scenario = ready(filled)
    return files.noted(Nests((), (), read.years, read.months, tuple(changes), scenario))


def review(
    scenario: Scenario,
    counts: FilePath | None = None,
    *,
    lever: str | None = None,
    answers: Answers = None,
) -> Review:
    """Set a program's counts, work and money beside its adopted plan, and plan the next season.

    A table of ``counts`` is first added to the scenario's own. ``lever`` is the one
    to solve for in the remaining years: by default that on which the program has relied.
    """
    return reviewed(scenario, counts, lever, answers)[1]


def reviewed(
    scenario: Scenario, counts: FilePath | None, lever: str | None, answers: Answers
) -> tuple[Scenario, Review]:
    """The scenario brought up to its latest count, and its review."""
    program_in(scenario)
    files = Files(answers)
    if counts is not None:
        scenario = files.counts(scenario, counts, add=True)
    scenario = ready(scenario) if scenario.site_model else at_latest_count(scenario)
    return scenario, files.noted(reviewing.review(scenario, lever))
