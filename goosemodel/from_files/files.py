"""Reading the files of one analysis, with the caller's answers to the reader's questions."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TypeVar

from goosemodel.errors import InputError, quoted
from goosemodel.results import Findings
from goosemodel.scenario.history import BySite
from goosemodel.scenario.schema import Scenario
from goosemodel.tables.cells import Grid
from goosemodel.tables.dialogue import Dialogue
from goosemodel.tables.reading import Read, content_of, grids

FilePath = str | PathLike[str]
Answers = Mapping[str, str] | None
Terms = str | Sequence[str]
F = TypeVar("F", bound=Findings)
R = TypeVar("R", bound=Read)


def listed(terms: Terms) -> tuple[str, ...]:
    """Return one model's terms, or those of several, as a tuple."""
    return (terms,) if isinstance(terms, str) else tuple(terms)


class Files:
    """Reads one analysis's files. A second file's questions start with its name and a point."""

    def __init__(self, answers: Answers) -> None:
        self._answers = dict(answers or {})
        self._asked: list[str] = []
        self._account: list[str] = []
        self.sites: BySite = {}
        """Each site's counts in the table last read, of which a scenario may not hold all."""

    def step(self, work: Callable[[Dialogue], R], name: str = "") -> R:
        """Run one reading with the answers meant for the file ``name``, and keep its account."""
        prefix = f"{name}." if name else ""
        answers = {
            key.removeprefix(prefix): x
            for key, x in self._answers.items()
            if key.startswith(prefix)
        }
        dialogue = Dialogue(answers, prefix=prefix)
        lead = f"In the {name} file: " if name else ""
        try:
            result = work(dialogue)
        except InputError as error:
            raise InputError(*(f"{lead}{x}" if lead else x for x in error.problems)) from None
        self._asked += [prefix + key for key in dialogue.asked]
        self._account += [lead + line for line in result.account(dialogue)]
        return result

    def read(
        self, reader: Callable[[list[Grid], Dialogue], R], path: FilePath, name: str = ""
    ) -> R:
        """Open the file at ``path`` and return what ``reader`` makes of it."""
        return self.step(lambda dialogue: reader(grids(content_of(path)), dialogue), name)

    def ask(self, key: str, text: str, options: Mapping[str, str]) -> str:
        """Return the answer to a question that no one file raises, or raise ``Unanswered``."""
        self._asked.append(key)
        return Dialogue(self._answers).ask(key, text, options)

    def counts(self, scenario: Scenario, path: FilePath, *, add: bool = False) -> Scenario:
        """Return the scenario with the counts at ``path`` in place of its own, or ``add``ed."""
        from goosemodel.tables.counts import adding, read_counts
        from goosemodel.tables.sites.either import read_every_site

        table = self.read(read_every_site if scenario.sites else read_counts, path)
        self.sites = table.sites.counts
        if add:
            self._account += adding.sites_missed(scenario, table)
        return adding.with_table(scenario, table, Path(path).name, add=add)

    def noted(self, result: F) -> F:
        """Add the reading's account to the result's notes, and refuse any unused answer."""
        if unasked := [key for key in self._answers if key not in self._asked]:
            raise InputError(
                f"These files raise no question called {quoted(unasked[0])}. Remove that answer, "
                f"or use one of: {', '.join(self._asked) or 'none'}."
            )
        return replace(result, notes=(*result.notes, *self._account))
