"""The commands on marked birds: band recoveries and collar sightings."""

import argparse
from typing import Any

from goosemodel import recoveries, sightings
from goosemodel.cli.command import Outcome, add_answers, add_command, add_models, add_pairs, number
from goosemodel.errors import InputError
from goosemodel.reporting.console import field as console


def add_commands(commands: Any) -> None:
    """Add ``recoveries`` and ``sightings``."""
    _add_recoveries(commands)
    _add_sightings(commands)


def _add_recoveries(commands: Any) -> None:
    command = add_command(commands, "recoveries", "estimate survival from bands", _recoveries)
    command.add_argument(
        "file", metavar="FILE", help="recovery matrices, live/dead histories or an export"
    )
    add_models(command, "survival", "recovery")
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
    add_pairs(command, "--share", "GROUP=SHARE", "a group's share of the population")
    add_answers(command)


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


def _add_sightings(commands: Any) -> None:
    command = add_command(commands, "sightings", "estimate survival from collars", _sightings)
    command.add_argument("file", metavar="FILE", help="a log, capture histories or an .inp file")
    add_models(command, "survival", "sighting", "retention")
    command.add_argument(
        "--periods", help="for a log: month, quarter, months such as nov-jan, or a table of dates"
    )
    command.add_argument(
        "--intervals",
        nargs="+",
        type=number,
        metavar="MONTHS",
        help="between the periods of histories (default: the file's own, or 12)",
    )
    command.add_argument(
        "--flocks",
        metavar="FILE",
        help="a table of flock counts; if histories start with the marking, add --answer "
        "first-one=marking",
    )
    command.add_argument(
        "--no-collar-loss", dest="collar_loss", action="store_false", help="do not allow for it"
    )
    command.add_argument(
        "--subflocks", type=int, metavar="N", help="how many to divide the birds into"
    )
    add_answers(command)


def _sightings(options: argparse.Namespace) -> Outcome:
    names = ["survival", "sighting", "retention", "c_hat", "periods", "intervals", "flocks"]
    given = {name: getattr(options, name) for name in [*names, "collar_loss", "subflocks"]}
    return sightings(options.file, answers=dict(options.answers), **given), console.sightings_text
