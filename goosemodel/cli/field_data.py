"""The commands that work on a table of field data."""

import argparse
from functools import partial
from typing import Any

from goosemodel import hindcast, load_scenario, trend
from goosemodel.cli.command import Outcome, add_command, add_scenario
from goosemodel.errors import quoted
from goosemodel.reporting import console

_COUNTS = "a table of yearly counts: .csv, .tsv, .txt, .xlsx or .xls"


def add_commands(commands: Any) -> None:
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
    command.add_argument(
        "--with-goslings",
        action=argparse.BooleanOptionalAction,
        help="whether the counts are summer totals (default: as in the scenario)",
    )
    _add_answers(command)


def _add_answers(command: argparse.ArgumentParser) -> None:
    def pair(text: str) -> tuple[str, str]:
        key, equals, value = text.partition("=")
        if not equals:
            raise argparse.ArgumentTypeError(f"{quoted(text)} has no =. Write it like site=all.")
        return key.strip(), value.strip()

    command.add_argument(
        "--answer",
        dest="answers",
        action="append",
        default=[],
        type=pair,
        metavar="QUESTION=ANSWER",
        help="settle what the table leaves open, such as site=all or count-column=Geese",
    )


def _trend(options: argparse.Namespace) -> Outcome:
    span = {"first": options.first, "last": options.last}
    return trend(options.counts, answers=dict(options.answers), **span), console.trend_text


def _hindcast(options: argparse.Namespace) -> Outcome:
    scenario, answers = load_scenario(options.scenario), dict(options.answers)
    found = hindcast(scenario, options.counts, with_goslings=options.with_goslings, answers=answers)
    return found, partial(console.hindcast_text, scenario)
