"""The ``goosemodel`` command: thin wrappers over the library."""

import argparse
import io
import json
import os
import sys
from collections.abc import Callable, Sequence
from typing import Any

from goosemodel import InputError, __version__, forecast, load_scenario, sensitivity
from goosemodel.reporting import console

BAD_INPUT = 2

_COMMANDS: dict[str, tuple[str, Callable[..., Any], Callable[..., str]]] = {
    "forecast": ("forecast the flock under a plan", forecast, console.forecast_text),
    "sensitivity": ("show which rates drive growth", sensitivity, console.sensitivity_text),
}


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
    _, compute, as_text = _COMMANDS[options.command]
    scenario = load_scenario(options.scenario)
    result = compute(scenario, options.plan)
    if options.json:
        return json.dumps(result.to_dict(), indent=2, allow_nan=False)
    return as_text(scenario, result)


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

    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, (summary, _, _) in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        command.add_argument("scenario", metavar="SCENARIO", help="a scenario file (JSON)")
        command.add_argument(
            "--plan", metavar="NAME", help='a plan\'s name, or "current" (default: the first plan)'
        )
        command.add_argument("--json", action="store_true", help="print one JSON object")
    return parser
