"""The commands that work on a table of field data."""

import argparse
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any

from goosemodel import backtest, forecast, hindcast, load_scenario, recoveries, sightings, trend
from goosemodel.cli.command import Outcome, add_command, add_scenario, number
from goosemodel.errors import InputError, quoted
from goosemodel.estimation.fitting.selection import ESTIMATE
from goosemodel.from_files import update_with_findings
from goosemodel.reporting import console
from goosemodel.reporting.inputs import every_change
from goosemodel.results import Findings
from goosemodel.runs.summaries import Spread
from goosemodel.storage import json_text
from goosemodel.storage.files import write_file

_COUNTS = "a table of yearly counts: .csv, .tsv, .txt, .xlsx or .xls"


def add_commands(commands: Any) -> None:
    """Add ``trend``, ``hindcast``, ``update``, ``backtest``, ``recoveries`` and ``sightings``."""
    command = add_command(commands, "trend", "find the trend in yearly counts", _trend)
    command.add_argument("counts", metavar="COUNTS", help=_COUNTS)
    for end in ("first", "last"):
        command.add_argument(f"--{end}", type=int, metavar="YEAR", help=f"the {end} year to use")
    _add_answers(command)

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

    _add_recoveries(commands)
    _add_sightings(commands)


def _add_kind_and_answers(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--with-goslings",
        action=argparse.BooleanOptionalAction,
        help="whether the counts are summer totals (default: as in the scenario, or else no)",
    )
    _add_answers(command)


def _add_recoveries(commands: Any) -> None:
    command = add_command(commands, "recoveries", "estimate survival from bands", _recoveries)
    command.add_argument(
        "file", metavar="FILE", help="recovery matrices, an .inp file or an export"
    )
    _add_models(command, "survival", "recovery")
    tables = {
        "covariates": "a table by year, with covariates and the harvest",
        "bandings": "the export of birds banded, for an export of recoveries",
        "reporting-rates": "a table of reporting rates by year",
        "rewards": "a table of reward bands, to estimate the reporting rate from",
    }
    for name, what in tables.items():
        command.add_argument(f"--{name}", metavar="FILE", help=what)
    command.add_argument(
        "--reporting-rate",
        nargs=2,
        type=number,
        metavar=("RATE", "SE"),
        help="one reporting rate for all years (default: 0.8 0.08)",
    )
    command.add_argument(
        "--band-loss", type=number, default=0, metavar="SHARE", help="of reward bands"
    )
    command.add_argument(
        "--harvest-bias", type=number, default=1, metavar="X", help="multiplies the harvest"
    )
    _add_pairs(command, "--share", "GROUP=SHARE", "a group's share of the population")
    _add_answers(command)


def _add_sightings(commands: Any) -> None:
    command = add_command(commands, "sightings", "estimate survival from collars", _sightings)
    command.add_argument("file", metavar="FILE", help="a log, capture histories or an .inp file")
    _add_models(command, "survival", "sighting", "retention")
    command.add_argument(
        "--periods", help="for a log: month, quarter, months such as nov-jan, or a table of dates"
    )
    command.add_argument(
        "--intervals",
        nargs="+",
        type=number,
        metavar="MONTHS",
        help="between the periods of histories (default: 12)",
    )
    command.add_argument("--flocks", metavar="FILE", help="a table of flock counts")
    command.add_argument(
        "--no-collar-loss", dest="collar_loss", action="store_false", help="do not allow for it"
    )
    command.add_argument(
        "--subflocks", type=int, metavar="N", help="how many to divide the birds into"
    )
    _add_answers(command)


def _add_models(command: argparse.ArgumentParser, *kinds: str) -> None:
    """Add a flag for the model terms of each kind of rate, and ``--c-hat``."""
    for kind in kinds:
        command.add_argument(
            f"--{kind}",
            action="append",
            default=[],
            metavar="TERMS",
            help="such as 1 or group+year; repeat it to compare models (default: the usual ones)",
        )
    command.add_argument(
        "--c-hat",
        type=lambda text: text if text == ESTIMATE else number(text),
        default=1,
        metavar="C",
        help=f'the variance inflation factor, or "{ESTIMATE}" (default: 1)',
    )


def _add_answers(command: argparse.ArgumentParser) -> None:
    what = "settle what a table leaves open, such as site=all or count-column=Geese"
    _add_pairs(command, "--answer", "QUESTION=ANSWER", what)


def _add_pairs(command: argparse.ArgumentParser, flag: str, form: str, what: str) -> None:
    """Add a repeatable flag that takes KEY=VALUE. The pairs are kept under its name's plural."""

    def pair(text: str) -> tuple[str, str]:
        key, equals, value = text.partition("=")
        if not equals:
            raise argparse.ArgumentTypeError(f"{quoted(text)} has no =. Write it as {form}.")
        return key.strip(), value.strip()

    name = f"{flag.lstrip('-')}s"
    command.add_argument(
        flag, dest=name, action="append", default=[], type=pair, metavar=form, help=what
    )


def _trend(options: argparse.Namespace) -> Outcome:
    span = {"first": options.first, "last": options.last}
    return trend(options.counts, answers=dict(options.answers), **span), console.trend_text


def _hindcast(options: argparse.Namespace) -> Outcome:
    scenario, answers = load_scenario(options.scenario), dict(options.answers)
    run = hindcast(scenario, options.counts, with_goslings=options.with_goslings, answers=answers)
    return run, partial(console.hindcast_text, scenario)


@dataclass(frozen=True)
class _Updated(Findings):
    """The result of ``update``: the file written, the flock it starts from, and what changed."""

    output: str
    start_year: int | None
    flock: Spread
    changes: tuple[str, ...]


def _update(options: argparse.Namespace) -> Outcome:
    if options.output.lower().endswith((".xlsx", ".xls")):
        raise InputError("-o: update writes a scenario file. Give a name that ends in .json.")
    scenario, answers = load_scenario(options.scenario), dict(options.answers)
    updated, read = update_with_findings(scenario, options.counts, options.with_goslings, answers)
    result = forecast(updated)
    result = replace(result, notes=(*result.notes, *read.notes))
    write_file(options.output, json_text.to_bytes(updated))
    first = result.years[0]
    flock = Spread(*(getattr(first, field.name) for field in fields(Spread)))
    changed, output = tuple(every_change(scenario, updated)), options.output
    summary = _Updated(result.warnings, result.notes, output, updated.start_year, flock, changed)
    return summary, lambda _: console.update_text(updated, result, changed, output)


def _backtest(options: argparse.Namespace) -> Outcome:
    is_scenario = options.counts.lower().endswith(".json")
    counts = load_scenario(options.counts) if is_scenario else options.counts
    run = backtest(counts, with_goslings=options.with_goslings, answers=dict(options.answers))
    return run, console.backtest_text


def _recoveries(options: argparse.Namespace) -> Outcome:
    try:
        shares = {group: number(share) for group, share in options.shares}
    except argparse.ArgumentTypeError as error:
        raise InputError(f"--share: {error}") from None
    names = ["survival", "recovery", "c_hat", "covariates", "bandings", "reporting_rate"]
    names += ["reporting_rates", "rewards", "band_loss", "harvest_bias"]
    given = {name: getattr(options, name) for name in names}
    result = recoveries(options.file, shares=shares, answers=dict(options.answers), **given)
    return result, console.recoveries_text


def _sightings(options: argparse.Namespace) -> Outcome:
    names = ["survival", "sighting", "retention", "c_hat", "periods", "intervals", "flocks"]
    given = {name: getattr(options, name) for name in [*names, "collar_loss", "subflocks"]}
    return sightings(options.file, answers=dict(options.answers), **given), console.sightings_text
