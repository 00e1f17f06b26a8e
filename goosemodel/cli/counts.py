"""The commands on a site's yearly records: its counts and its nest log."""

import argparse
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any

from goosemodel import backtest, forecast, hindcast, load_scenario, nests, trend
from goosemodel.cli.command import Outcome, add_answers, add_command, add_scenario
from goosemodel.errors import InputError
from goosemodel.from_files.counts import update_with_findings
from goosemodel.reporting.console import counts as console
from goosemodel.reporting.console.counts import nests_text
from goosemodel.reporting.inputs import every_change
from goosemodel.results import Answer
from goosemodel.runs.summaries import Spread
from goosemodel.storage import json_text
from goosemodel.storage.files import write_file

_COUNTS = "a table of yearly counts: .csv, .tsv, .txt, .xlsx or .xls"


def add_commands(commands: Any) -> None:
    """Add ``trend``, ``hindcast``, ``update`` and ``backtest``."""
    command = add_command(commands, "trend", "find the trend in yearly counts", _trend)
    command.add_argument("counts", metavar="COUNTS", help=_COUNTS)
    for end in ("first", "last"):
        command.add_argument(f"--{end}", type=int, metavar="YEAR", help=f"the {end} year to use")
    add_answers(command)

    command = add_command(commands, "hindcast", "run the model through past counts", _hindcast)
    add_scenario(command)
    command.add_argument(
        "counts", metavar="COUNTS", nargs="?", help=f"{_COUNTS} (default: the scenario's)"
    )
    _add_kind_and_answers(command)

    command = add_command(commands, "update", "bring a scenario up to its latest count", _update)
    add_scenario(command)
    command.add_argument(
        "counts", metavar="COUNTS", nargs="?", help=f"{_COUNTS}, to add to the scenario's own"
    )
    command.add_argument(
        "-o", "--output", required=True, metavar="FILE", help="the scenario file to write"
    )
    _add_kind_and_answers(command)

    command = add_command(commands, "backtest", "score forecasts from earlier counts", _backtest)
    command.add_argument("counts", metavar="COUNTS", help=f"{_COUNTS}; or a scenario (.json)")
    _add_kind_and_answers(command)
    _add_nests(commands)


def _add_kind_and_answers(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--with-goslings",
        action=argparse.BooleanOptionalAction,
        help="whether the counts are summer totals (default: as in the scenario, or else no)",
    )
    add_answers(command)


def _trend(options: argparse.Namespace) -> Outcome:
    span = {"first": options.first, "last": options.last}
    return trend(options.counts, answers=dict(options.answers), **span), console.trend_text


def _hindcast(options: argparse.Namespace) -> Outcome:
    scenario, answers = load_scenario(options.scenario), dict(options.answers)
    run = hindcast(scenario, options.counts, with_goslings=options.with_goslings, answers=answers)
    return run, partial(console.hindcast_text, scenario)


@dataclass(frozen=True)
class _Updated(Answer):
    """The result of ``update``: the file written, the flock it starts from, and what changed."""

    output: str
    start_year: int | None
    flock: Spread
    changes: tuple[str, ...]


def _update(options: argparse.Namespace) -> Outcome:
    scenario, answers = load_scenario(options.scenario), dict(options.answers)
    updated, read = update_with_findings(scenario, options.counts, options.with_goslings, answers)
    result = forecast(updated)
    result = replace(result, notes=(*result.notes, *read.notes))
    write_file(options.output, json_text.to_bytes(updated))
    first = result.years[0]
    flock = Spread(*(getattr(first, field.name) for field in fields(Spread)))
    changed, output = tuple(every_change(scenario, updated)), options.output
    summary = _Updated(
        result.warnings, result.notes, result.basis, output, updated.start_year, flock, changed
    )
    return summary, lambda _: console.update_text(updated, result, changed, output)


def _backtest(options: argparse.Namespace) -> Outcome:
    is_scenario = options.counts.lower().endswith(".json")
    counts = load_scenario(options.counts) if is_scenario else options.counts
    run = backtest(counts, with_goslings=options.with_goslings, answers=dict(options.answers))
    return run, console.backtest_text


def _add_nests(commands: Any) -> None:
    command = add_command(commands, "nests", "count the nests in a log of visits", _nests)
    command.add_argument(
        "log", metavar="LOG", help="a row for each visit to a nest: .csv, .tsv, .txt, .xlsx or .xls"
    )
    command.add_argument(
        "--scenario", metavar="SCENARIO", help="a scenario whose yearly counts get the nests"
    )
    command.add_argument(
        "-o", "--output", metavar="FILE", help="the scenario file to write, with --scenario"
    )
    add_answers(command)


def _nests(options: argparse.Namespace) -> Outcome:
    if (options.scenario is None) != (options.output is None):
        raise InputError("To fill in a scenario, give both --scenario SCENARIO and -o FILE.")
    scenario = None if options.scenario is None else load_scenario(options.scenario)
    result = nests(options.log, scenario, answers=dict(options.answers))
    if scenario and result.scenario:
        write_file(options.output, json_text.to_bytes(result.scenario))
        others = every_change(scenario, result.scenario)
        result = replace(result, changes=(*result.changes, *others))
    return result, partial(nests_text, output=options.output)
