"""What the commands have in common: how they are added, and the flags that they share."""

import argparse
import json
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from goosemodel.errors import InputError, quoted
from goosemodel.estimation.fitting.selection import ESTIMATE

Outcome = tuple[Any, Callable[[Any], str]]
"""A result, and how to put it into words."""
_NOT_SCENARIOS = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".pdf")


def add_command(
    commands: Any, name: str, summary: str, run: Callable[[argparse.Namespace], Outcome]
) -> argparse.ArgumentParser:
    """Add a command that prints the result of ``run`` in words, or as JSON with ``--json``."""

    def answer(options: argparse.Namespace) -> str:
        _check_output(options)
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


def _check_output(options: argparse.Namespace) -> None:
    """Refuse to write over a table or a workbook that is being read, or a scenario over a table."""
    if not (output := vars(options).get("output")):
        return
    path, writes_scenario = Path(output), options.command in ("update", "adopt", "nests")
    if writes_scenario and path.suffix.lower() in _NOT_SCENARIOS:
        raise InputError(
            f"-o: {options.command} writes a scenario file. Give a name that ends in .json."
        )
    for name in ("counts", "log") if writes_scenario else ("counts", "scenario"):
        with suppress(OSError):
            if (given := vars(options).get(name)) and path.samefile(given):
                raise InputError(f"-o: {quoted(output, 300)} is an input. Give another name.")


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


def add_models(command: argparse.ArgumentParser, *kinds: str) -> None:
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
        default=ESTIMATE,
        metavar="C",
        help="the variance inflation factor (default: estimated from the data)",
    )


def add_answers(command: argparse.ArgumentParser) -> None:
    """Add ``--answer``, for what a table leaves open."""
    what = "settle what a table leaves open, such as site=all or count-column=Geese"
    add_pairs(command, "--answer", "QUESTION=ANSWER", what)


def add_pairs(command: argparse.ArgumentParser, flag: str, form: str, what: str) -> None:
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
