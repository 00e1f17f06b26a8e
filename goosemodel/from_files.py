"""The library's analyses of field data: from a file's path to a result.

The readers are imported late, so that a forecast never waits for pandas.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TypeVar

from goosemodel.errors import InputError, quoted
from goosemodel.estimation.trend import Trend, fit_trend
from goosemodel.planning import hindcast as hindcasting
from goosemodel.planning.past import counts_in
from goosemodel.results import Findings
from goosemodel.scenario import edits
from goosemodel.scenario.schema import Scenario
from goosemodel.tables.dialogue import Dialogue
from goosemodel.tables.grids import Grid, grids
from goosemodel.tables.reading import Read, content_of

FilePath = str | PathLike[str]
Answers = Mapping[str, str] | None
F = TypeVar("F", bound=Findings)
R = TypeVar("R", bound=Read)


def trend(
    counts: FilePath | Scenario,
    *,
    first: int | None = None,
    last: int | None = None,
    answers: Answers = None,
) -> Trend:
    """The growth rate, shape and breaks of the counts in a table, or of those in a scenario."""
    account: list[str] = []
    if not isinstance(counts, Scenario):
        counts, account = _with_counts(Scenario(population=0), counts, answers)
    return _noted(fit_trend(counts_in(counts).observed(), first, last), account)


def hindcast(
    scenario: Scenario,
    counts: FilePath | None = None,
    *,
    with_goslings: bool | None = None,
    answers: Answers = None,
) -> hindcasting.Hindcast:
    """Run the model through the years of a table of counts, or of the scenario's own."""
    account: list[str] = []
    if counts is not None:
        scenario, account = _with_counts(scenario, counts, answers)
    if with_goslings is not None and scenario.counts:
        scenario = edits.with_entry(scenario, "counts", "with_goslings", with_goslings)
    return _noted(hindcasting.hindcast(scenario), account)


def _read(
    reader: Callable[[list[Grid], Dialogue], R], path: FilePath, answers: Answers
) -> tuple[R, list[str]]:
    dialogue = Dialogue(dict(answers or {}))
    found = reader(grids(content_of(path)), dialogue)
    if unasked := [key for key in answers or {} if key not in dialogue.asked]:
        raise InputError(
            f"This file raises no question called {quoted(unasked[0])}. Remove that answer, or "
            f"use one of: {', '.join(dialogue.asked)}."
        )
    return found, found.account(dialogue)


def _with_counts(
    scenario: Scenario, path: FilePath, answers: Answers
) -> tuple[Scenario, list[str]]:
    from goosemodel.tables.counts import read_counts

    found, account = _read(read_counts, path, answers)
    name = Path(path).name
    return edits.with_counts(scenario, found.rows, name, adults_only=found.adults_only), account


def _noted(result: F, account: list[str]) -> F:
    return replace(result, notes=(*result.notes, *account))
