"""What every command has in common."""

import argparse
import json
from collections.abc import Callable
from typing import Any

from goosemodel.errors import quoted

Outcome = tuple[Any, Callable[[Any], str]]
"""A result, and how to put it into words."""


def add_command(
    commands: Any, name: str, summary: str, run: Callable[[argparse.Namespace], Outcome]
) -> argparse.ArgumentParser:
    """Add a command that prints the result of ``run`` in words, or as JSON with ``--json``."""

    def answer(options: argparse.Namespace) -> str:
        result, as_text = run(options)
        if options.json:
            return json.dumps(result.to_dict(), indent=2, allow_nan=False)
        return as_text(result)

    command: argparse.ArgumentParser = commands.add_parser(
        name, help=summary, description=summary, allow_abbrev=False
    )
    command.set_defaults(answer=answer)
    command.add_argument("--json", action="store_true", help="print one JSON object")
    return command


def add_scenario(command: argparse.ArgumentParser) -> None:
    """Give a command its SCENARIO argument."""
    command.add_argument("scenario", metavar="SCENARIO", help="a scenario file or workbook")


def number(text: str) -> float:
    """Read an argument as a number, or refuse it with the way to write one."""
    try:
        return float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{quoted(text)} is not a number. Write it like 0.8, with a point and no % sign."
        ) from None
