"""The one exception that bad input raises."""

from typing import NamedTuple


class Problem(NamedTuple):
    """One thing wrong with the input. ``place`` is a key path such as ``plans[0].cull``."""

    message: str
    place: str = ""
    label: str = ""

    def __str__(self) -> str:
        where = f"{self.place} ({self.label})" if self.place and self.label else self.place
        where = where or self.label
        return f"{where}: {self.message}" if where else self.message

    def without_keys(self) -> str:
        """Return the wording for someone who typed into the page and has never seen the file."""
        return str(self._replace(place="") if self.label else self)


class InputError(ValueError):
    """Input that cannot be used. Each line of the message names a field and the remedy."""

    def __init__(self, *problems: Problem | str) -> None:
        self.problems = tuple(Problem(p) if isinstance(p, str) else p for p in problems)
        super().__init__("\n".join(map(str, self.problems)))

    def __reduce__(self) -> tuple[object, ...]:
        """Pickle without calling the constructor, as a subclass's need not take the message."""
        return ValueError.__new__, (type(self), *self.args), vars(self)


def quoted(text: object, limit: int = 40) -> str:
    """Return a user's text to cite in a message: quoted, shortened and made printable."""
    whole = str(text)
    shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in whole[:limit])
    return f'"{shown}…"' if len(whole) > limit else f'"{shown}"'
