"""The ``goosemodel`` command: thin wrappers over the library."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from goosemodel import InputError, __version__, settings
from goosemodel.cli import counts, field, planning, program

BAD_INPUT = 2


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command in ``arguments``, or start the app. Return 0, or 2 for bad input."""
    # A Windows pipe may have no "λ", and a user's name can hold any character.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    options = _parser().parse_args(arguments)
    settings.one_thread_for_algebra()
    try:
        if options.command:
            print(options.answer(options), flush=True)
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
    for subject in (planning, counts, program, field):
        subject.add_commands(commands)
    return parser
