"""Flags that the commands on field data share."""

import argparse

from goosemodel.cli.command import number
from goosemodel.errors import quoted
from goosemodel.estimation.fitting.selection import ESTIMATE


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
