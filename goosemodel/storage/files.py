"""Scenario files on disk or uploaded: JSON, or a workbook that goosemodel wrote."""

import os
from pathlib import Path

from goosemodel.errors import InputError, quoted
from goosemodel.scenario.schema import Scenario
from goosemodel.storage.json_text import MAX_BYTES, from_json, to_bytes


def load_scenario(path: str | os.PathLike[str]) -> Scenario:
    """Read a scenario file or a workbook. Raises ``InputError`` if it cannot be read or used."""
    try:
        with Path(path).open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(
            f"Cannot read {quoted(path, 300)}: {error.strerror}. Check the file's name and folder."
        ) from None
    return from_bytes(content)


def save_scenario(scenario: Scenario, path: str | os.PathLike[str]) -> None:
    """Write a scenario with every value, so that no later change to a preset can alter it."""
    Path(path).write_bytes(to_bytes(scenario))


def write_file(path: str | os.PathLike[str], content: bytes) -> None:
    """Write a command's output. Raises ``InputError`` with the remedy if it cannot."""
    try:
        Path(path).write_bytes(content)
    except OSError as error:
        raise InputError(
            f"Cannot write {quoted(path, 300)}: {error.strerror}. Check the folder, and close the "
            "file if it is open."
        ) from None


def from_bytes(content: bytes) -> Scenario:
    """Read the content of a scenario file or a workbook, whichever it is."""
    return with_original(content)[0]


def with_original(content: bytes) -> tuple[Scenario, Scenario]:
    """A file's scenario, and the same before any changes that the user made in a workbook."""
    if len(content) > MAX_BYTES:
        raise InputError(
            "The file is larger than 1 MB, the limit for a scenario. Check that it is a scenario "
            "file: those are a few kilobytes."
        )
    if content.startswith(b"PK\x03\x04"):
        # Imported late: most commands never need openpyxl.
        from goosemodel.storage.workbook import reader

        return reader.with_original(content)
    scenario = from_json(content)
    return scenario, scenario
