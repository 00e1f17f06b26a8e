"""A file as rows of cells, what a reader gives back from them, and how it accounts for that."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

from goosemodel import settings
from goosemodel.errors import InputError, quoted
from goosemodel.grammar import plural
from goosemodel.tables import text_files, workbooks
from goosemodel.tables.cells import SAVE_AS, Grid, letter
from goosemodel.tables.dialogue import Dialogue

MAX_BYTES = settings.MAX_TABLE_MB * 10**6

_FOREIGN = {
    b"%PDF": "a PDF",
    b"{\\rtf": "rich text",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "a compressed archive",
}


def grids(content: bytes) -> list[Grid]:
    """Open a file as the grids it may hold: one for each sheet, or for each possible separator."""
    if len(content) > MAX_BYTES:
        raise InputError(
            f"The file is larger than {MAX_BYTES // 10**6} MB, the limit. Remove what you do not "
            "need."
        )
    for signature, kind in _FOREIGN.items():
        if content.startswith(signature):
            raise InputError(f"This is {kind}, not a table. {SAVE_AS}")
    if content.startswith(b"PK\x03\x04"):
        return workbooks.open_xlsx(content, MAX_BYTES)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        return workbooks.open_xls(content)
    return text_files.open_text(content)


@dataclass(frozen=True)
class Skipped:
    """Rows that were left out for one reason."""

    reason: str
    count: int
    rows: tuple[int, ...]
    """The numbers in the file of the first few of them."""
    across: bool = False
    """Whether they are the file's columns, as in a flipped table."""

    def __str__(self) -> str:
        line = "column" if self.across else "row"
        names = [letter(number - 1) if self.across else str(number) for number in self.rows]
        if self.count > len(self.rows):
            return f"Skipped {self.count:,} {line}s from {line} {names[0]} on: {self.reason}."
        return f"Skipped {plural(self.count, line)} {', '.join(names)}: {self.reason}."


@dataclass(frozen=True, eq=False)
class Read:
    """What every reader reports beside its data: the columns used and the rows skipped."""

    columns: dict[str, str]
    """The heading that each thing was read from, by its label."""
    skipped: list[Skipped]

    def account(self, dialogue: Dialogue, *, brief: bool = False) -> list[str]:
        """List what was understood and what was skipped, a sentence each."""
        used = ", ".join(f"{label} from {quoted(name)}" for label, name in self.columns.items())
        lead = [f"Read the {used}."] if used else []
        if brief and len(self.columns) > 8:
            lead = [
                f"Found {len(self.columns)} columns; they are listed under Change how it is read."
            ]
        return [*lead, *dialogue.understood, *map(str, self.skipped)]


R = TypeVar("R", bound=Read)


def attempt(
    reader: Callable[[Any, Dialogue], R], source: Any, answers: Mapping[str, str]
) -> tuple[R | None, InputError | None, Dialogue]:
    """Run a reader, and return its result or its refusal, with what was asked on the way.

    A ``source`` that is bytes is first opened as a file.
    """
    dialogue = Dialogue(dict(answers))
    try:
        result = reader(grids(source) if isinstance(source, bytes) else source, dialogue)
    except InputError as error:
        return None, error.with_traceback(None), dialogue
    return result, None, dialogue


def content_of(path: str | PathLike[str]) -> bytes:
    """Read a file up to one byte past the limit, which is enough to refuse any larger one."""
    try:
        with Path(path).open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or "not a usable name"
        raise InputError(f"Cannot read {quoted(path, 200)}: {reason}. Check the path.") from None
