"""Scenario files on disk or uploaded: JSON, or a workbook that goosemodel wrote."""

import os
import shutil
from pathlib import Path
from uuid import uuid4

from goosemodel.errors import InputError, quoted
from goosemodel.scenario.schema import Scenario
from goosemodel.storage.json_text import MAX_BYTES, MAX_MB, from_json, to_bytes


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
    write_file(path, to_bytes(scenario))


def write_file(path: str | os.PathLike[str], content: bytes) -> None:
    """Write a file whole, or leave it as it was and raise ``InputError`` with the remedy."""
    try:
        if Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(content)
        else:
            _replace(Path(path).resolve(), content)
    except OSError as error:
        raise InputError(
            f"Cannot write {quoted(path, 300)}: {error.strerror}. Check the folder and its free "
            "space, and close the file if it is open."
        ) from None


def _replace(target: Path, content: bytes) -> None:
    """Write a draft beside the file, and give it the file's name once all of it is on the disk."""
    draft = target.with_name(f".goosemodel-{uuid4().hex}")
    try:
        with draft.open("xb") as file:
            if target.exists():
                target.open("ab").close()  # Fails if the file is read-only.
                shutil.copymode(target, draft)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def from_bytes(content: bytes) -> Scenario:
    """Read the content of a scenario file or a workbook, whichever it is."""
    return with_original(content)[0]


def with_original(content: bytes) -> tuple[Scenario, Scenario]:
    """A file's scenario, and the same before any changes that the user made in a workbook."""
    if len(content) > MAX_BYTES:
        raise InputError(
            f"The file is larger than {MAX_MB} MB, the limit for a scenario. Check that it is a "
            "scenario file: most are a few kilobytes."
        )
    if content.startswith(b"PK\x03\x04"):
        # Imported late: most commands never need openpyxl.
        from goosemodel.storage.workbook import reader

        return reader.with_original(content)
    scenario = from_json(content)
    return scenario, scenario
