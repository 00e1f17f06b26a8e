"""The commands of the yearly cycle."""

import argparse
from dataclasses import dataclass
from typing import Any

from goosemodel import adopt, load_scenario
from goosemodel.cli.command import Outcome, add_answers, add_command, add_scenario
from goosemodel.errors import InputError
from goosemodel.from_files.counts import reviewed
from goosemodel.monitoring.program.adoption import showing_plan_in_force, up_to_date
from goosemodel.monitoring.program.review import Adopted, review_so_far
from goosemodel.monitoring.program.revision import next_seasons_work, with_revision
from goosemodel.reporting import export
from goosemodel.reporting.console import counts as console
from goosemodel.results import Answer
from goosemodel.scenario.levers import TAKING
from goosemodel.storage import json_text
from goosemodel.storage.files import write_file

_LEVER = f"the one to solve for: {', '.join(TAKING)} (default: the one that the program relies on)"


def add_commands(commands: Any) -> None:
    """Add ``adopt`` and ``review``."""
    command = add_command(commands, "adopt", "adopt a plan, and freeze its forecast", _adopt)
    add_scenario(command)
    which = command.add_mutually_exclusive_group()
    which.add_argument(
        "--plan",
        metavar="NAME",
        help='a plan\'s name, or "current" (default: the one saved on screen)',
    )
    which.add_argument(
        "--revision", action="store_true", help="adopt the revision that review works out"
    )
    command.add_argument("--lever", help=f"with --revision, {_LEVER}")
    command.add_argument(
        "-o", "--output", required=True, metavar="FILE", help="the scenario file to write"
    )

    command = add_command(commands, "review", "set the counts beside the adopted plan", _review)
    add_scenario(command)
    command.add_argument(
        "counts", metavar="COUNTS", nargs="?", help="a table of counts, to add to the scenario's"
    )
    command.add_argument("--lever", help=_LEVER)
    command.add_argument(
        "-o", "--output", metavar="FILE", help="the yearly report (.pdf) or workbook (.xlsx)"
    )
    add_answers(command)


@dataclass(frozen=True)
class _Adoption(Answer):
    """The result of ``adopt``: the file written, and the decision that it now holds."""

    output: str
    adopted: Adopted


def _adopt(options: argparse.Namespace) -> Outcome:
    output = options.output
    if options.lever and not options.revision:
        raise InputError("--lever: It goes with --revision. Add that, or leave this out.")
    scenario = load_scenario(options.scenario)
    if options.revision:
        scenario = up_to_date(scenario)
        found = next_seasons_work(scenario, options.lever)
        scenario = showing_plan_in_force(with_revision(scenario, found))
    else:
        scenario = adopt(scenario, options.plan)
    result = review_so_far(scenario)
    write_file(output, json_text.to_bytes(scenario))
    summary = _Adoption(result.warnings, result.notes, result.basis, output, result.adoptions[-1])
    return summary, lambda _: console.adoption_text(scenario, result, output)


def _review(options: argparse.Namespace) -> Outcome:
    write = export.yearly_writer(options.output) if options.output else None
    given = load_scenario(options.scenario)
    scenario, result = reviewed(given, options.counts, options.lever, dict(options.answers))
    if write:
        write_file(options.output, write(scenario, result))
    return result, lambda _: console.review_text(scenario, result, options.output)
