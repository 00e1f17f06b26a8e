"""Program MARK's .inp files: statements that end in a semicolon, with /* comments */ between."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from goosemodel.errors import InputError, Problem, quoted


class Statement(NamedTuple):
    """The words before one semicolon, and the line on which they start."""

    line: int
    words: list[str]

    def refuse(self, message: str) -> InputError:
        """Return an error that names this statement's line."""
        return InputError(Problem(message, f"Line {self.line}"))

    def whole_numbers(self) -> list[int]:
        """Read every word as a whole number of birds."""
        for word in self.words:
            if not re.fullmatch(r"[0-9]{1,9}(\.0*)?", word):
                raise self.refuse(f"{quoted(word)} is not a whole number of birds. Correct it.")
        return [int(float(word)) for word in self.words]


def statements(text: str) -> Iterator[Statement]:
    """Yield each statement of a file, without its comments."""
    line = 1
    *complete, rest = _without_comments(text).split(";")
    for part in complete:
        if words := part.split():
            yield Statement(line + part[: len(part) - len(part.lstrip())].count("\n"), words)
        line += part.count("\n")
    if rest.strip():
        line += rest.rstrip().count("\n")
        raise Statement(line, []).refuse("It does not end in a semicolon. Add one.")


def _without_comments(text: str) -> str:
    """Remove the comments but keep their line ends, so that messages can name lines."""
    kept, at = [], 0
    while (start := text.find("/*", at)) >= 0:
        if (end := text.find("*/", start + 2)) < 0:
            line = text.count("\n", 0, start) + 1
            raise Statement(line, []).refuse("A comment is never closed. End it with */.")
        kept += [text[at:start], " ", "\n" * text.count("\n", start, end)]
        at = end + 2
    return "".join([*kept, text[at:]])
