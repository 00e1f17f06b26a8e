"""The ``goosemodel`` command: thin wrappers over the library."""

import argparse
import io
import json
import os
import sys
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from goosemodel import (
    InputError,
    Scenario,
    Solution,
    __version__,
    compare,
    forecast,
    load_scenario,
    sensitivity,
    solve,
    write_report,
)
from goosemodel.errors import quoted
from goosemodel.reporting import console
from goosemodel.scenario.parameters import COVER, LEVERS

BAD_INPUT = 2


def main(arguments: Sequence[str] | None = None) -> int:
    # A Windows pipe may have no "λ", and a user's name can hold any character.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    options = _parser().parse_args(arguments)
    try:
        if options.command:
            print(_answer(options), flush=True)
        else:
            # Imported late, so that the other commands never wait for Streamlit.
            from goosemodel.ui.server import serve

            serve(options.host, options.port, open_browser=not options.no_browser)
    except InputError as error:
        for problem in error.problems:
            print(f"goosemodel: {problem}", file=sys.stderr)
        return BAD_INPUT
    except BrokenPipeError:
        # The reader (`| head`) has all it wants; keep Python from complaining as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _answer(options: argparse.Namespace) -> str:
    scenario = load_scenario(options.scenario)
    result = options.compute(scenario, options)
    if options.json:
        return json.dumps(result.to_dict(), indent=2, allow_nan=False)
    return str(options.as_text(scenario, result))


def _solve(scenario: Scenario, options: argparse.Namespace) -> Solution:
    goal = {"growth_rate": options.growth_rate, "chance": options.chance}
    return solve(scenario, options.lever, plan=options.plan, **goal)


class _Written(NamedTuple):
    output: str

    def to_dict(self) -> dict[str, str]:
        return self._asdict()


def _report(scenario: Scenario, options: argparse.Namespace) -> _Written:
    given = {key: text for key in COVER if (text := getattr(options, key)) is not None}
    write_report(scenario.replace(report=dict(scenario.report) | given), options.output)
    return _Written(options.output)


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{quoted(text)} is not a number. Write it like 0.8, with a point and no % sign."
        ) from None


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="goosemodel",
        description="Forecasts for resident Canada geese. With no command, starts the web app.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"goosemodel {__version__}")
    parser.add_argument(
        "--host",
        default=os.environ.get("STREAMLIT_SERVER_ADDRESS", "127.0.0.1"),
        help="the address that the app listens on (default: %(default)s)",
    )
    parser.add_argument(
        "--port",
        type=int,
        default=os.environ.get("STREAMLIT_SERVER_PORT", "8501"),
        help="the port that the app listens on (default: %(default)s)",
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")

    _add_commands(parser)
    return parser


def _add_commands(parser: argparse.ArgumentParser) -> None:
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    def add(
        name: str,
        summary: str,
        compute: Callable[[Scenario, argparse.Namespace], Any],
        as_text: Callable[[Scenario, Any], str],
        *,
        one_plan: bool = True,
    ) -> argparse.ArgumentParser:
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        command.set_defaults(compute=compute, as_text=as_text)
        command.add_argument("scenario", metavar="SCENARIO", help="a scenario file or workbook")
        if one_plan:
            described = 'a plan\'s name, or "current" (default: the first plan)'
            command.add_argument("--plan", metavar="NAME", help=described)
        command.add_argument("--json", action="store_true", help="print one JSON object")
        return command

    add(
        "forecast",
        "forecast the flock under a plan",
        lambda scenario, options: forecast(scenario, options.plan),
        console.forecast_text,
    )
    add(
        "sensitivity",
        "show which rates drive growth",
        lambda scenario, options: sensitivity(scenario, options.plan),
        console.sensitivity_text,
    )
    solving = add("solve", "find how much of a lever a goal takes", _solve, console.solution_text)
    solving.add_argument("--lever", required=True, help=f"one of: {', '.join(LEVERS)}")
    goals = solving.add_mutually_exclusive_group()
    goals.add_argument(
        "--lambda",
        dest="growth_rate",
        type=_number,
        metavar="X",
        help="the mean growth rate wanted",
    )
    goals.add_argument(
        "--chance",
        type=_number,
        metavar="P",
        help="the chance of the objective wanted (default: the scenario's, or 0.8)",
    )
    writing = add(
        "report",
        "write the council report (.pdf) or the workbook (.xlsx)",
        _report,
        lambda _, written: f"Wrote {written.output}",
        one_plan=False,
    )
    writing.add_argument("-o", "--output", metavar="FILE", required=True, help="a .pdf or .xlsx")
    for key, field in COVER.items():
        writing.add_argument(f"--{key}", help=f"{field.label.lower()} (default: the scenario's)")
    add(
        "compare",
        "compare the plans' results and costs",
        lambda scenario, _: compare(scenario),
        console.comparison_text,
        one_plan=False,
    )
