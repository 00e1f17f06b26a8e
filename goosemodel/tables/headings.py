"""Find the table in a file: which sheet or separator, which row of headings, which columns."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from goosemodel.errors import InputError, quoted
from goosemodel.tables import shapes, values
from goosemodel.tables.dialogue import Dialogue
from goosemodel.tables.grids import MAX_COLUMNS, Cell, Grid, Row, any_in

NONE = "none"

_IN_PLAIN_NUMBERS = ", not as a percentage or in thousands? If none does, add one to the file."
_BRACKETS = re.compile(r"[(\[].*")
_HARMLESS = re.compile(
    r"n|birds?|geese|counts?|counted|total|all|est(imated?)?|approx|observed|code|name|id|usd|"
    r"dollars|y+|m+|d+|\d+|spring|summer|fall|autumn|winter|march|april|may|june|july|degrees"
)
"""Words that leave a heading's meaning alone when they follow it in brackets."""


@dataclass(frozen=True)
class Wanted:
    """A column that a reader looks for."""

    key: str
    label: str
    names: tuple[str, ...]
    """Its usual headings, as ``tidy`` leaves them. One that ends in ? may mean something else."""
    required: bool = False
    share: bool = False
    """Whether it is a share, and so may be written as a percentage."""
    ranked: bool = False
    """Exports repeat a field as a code and as words. Of several, the earliest name is taken."""

    def fits(self, heading: Cell) -> bool:
        """Say whether the heading may be this column's."""
        return self.name_of(heading) is not None

    def name_of(self, heading: Cell) -> str | None:
        """Return the usual name that the heading matches, with or without a remark in brackets."""
        text = heading[:100] if isinstance(heading, str) else ""
        readings = (tidy(x) + end for x in (text, _BRACKETS.sub("", text)) for end in ("", "?"))
        return next((x for x in readings if x in self.names), None)

    def surely_fits(self, heading: str) -> bool:
        """Say whether the heading leaves no doubt, as "Adults (removed)" and "% adults" do not."""
        name = self.name_of(heading)
        if name is None or name.endswith("?") or ("%" in heading and not self.share):
            return False
        known = " ".join(self.names).split()
        return all(x in known or _HARMLESS.fullmatch(x) for x in tidy(heading).split())


def column(key: str, label: str, names: str, **options: bool) -> Wanted:
    """Declare a wanted column. ``names`` has its usual headings, separated by commas."""
    return Wanted(key, label, tuple(names.split(",")), **options)


@dataclass(frozen=True)
class Layout:
    """Where the table lies in its grid, and what its columns are called."""

    grid: Grid
    first_row: int
    """The number of rows above the data."""
    headings: Sequence[str]
    """Distinct, and named by letter where the file has none."""
    has_headings: bool


@lru_cache(maxsize=512)
def tidy(heading: str) -> str:
    """Reduce a heading to lower-case words, without accents, punctuation or fillers like "of"."""
    text = unicodedata.normalize("NFKD", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", heading[:100]))
    words = re.findall(
        r"[a-z0-9]+", text.encode("ascii", "ignore").decode().lower().replace(".", "")
    )
    kept = [word for word in words if word not in ("no", "of", "number", "num", "the")]
    return " ".join(kept or words)


def letter(index: int) -> str:
    """Return a spreadsheet's name for the column at ``index``: A for 0, and AA for 26."""
    return (letter(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def find_layout(
    grids: list[Grid], wanted: Sequence[Wanted], dialogue: Dialogue, *, turn: bool = True
) -> Layout:
    """Choose the sheet or separator, and the row of headings, that best fit the wanted columns.

    ``turn`` allows for headings that run down the side.
    """

    def recognised(grid: Grid) -> int:
        return max((_recognised(row, wanted) for row in grid.sample), default=0)

    if grids[0].mark_input is not None:
        raise InputError("This is a MARK input file, which does not belong here. Give a table.")
    if grids[0].separator:
        grid = max(grids, key=lambda x: (min(recognised(x), 2), _evenness(x), recognised(x)))
        dialogue.note(f"The columns are separated by {grid.name}.")
    elif len(grids) == 1:
        grid = grids[0]
    else:
        likely = [grid.name for grid in grids if recognised(grid) > 1]
        sheets = {grid.name: grid for grid in grids}
        default = likely[0] if len(likely) == 1 else None
        name = dialogue.ask("sheet", "Which sheet has the table?", {x: x for x in sheets}, default)
        grid = sheets[name]
        dialogue.note(f"The table is on the sheet {quoted(name)}.")
    return _layout(_upright(grid, wanted, dialogue) if turn else grid, wanted)


def find_columns(layout: Layout, wanted: Sequence[Wanted], dialogue: Dialogue) -> dict[str, int]:
    """Return the place of each wanted column that the table has, by its key.

    Each column is a question, which a plain heading answers and the user can overrule.
    """
    options = {heading: heading for heading in layout.headings}
    header = layout.grid.sample[layout.first_row - 1] if layout.has_headings else ()
    told = {dialogue.answers.get(f"{each.key}-column", "").casefold() for each in wanted}
    free = {
        name: cell
        for name, cell in zip(layout.headings, header, strict=False)
        if isinstance(cell, str) and name.casefold() not in told
    }
    chosen: dict[str, int] = {}
    for each in wanted:
        maybe = [name for name, cell in free.items() if each.fits(cell)]
        fits = [name for name in maybe if each.surely_fits(free[name])]
        if each.ranked and fits:
            fits = [min(fits, key=lambda x: each.names.index(each.name_of(free[x]) or ""))]
        text, default = f"Which column has the {each.label}?", fits[0] if fits else NONE
        if len(fits) > 1:
            both = " and ".join(map(quoted, fits[:2]))
            text = f"{both} could both be the {each.label}. Which is?"
        elif maybe and not fits:
            text = f"{quoted(maybe[0])} may not be the {each.label}. Which column has that"
            text += "?" if each.share else _IN_PLAIN_NUMBERS
        choices = options if each.required else {NONE: "None", **options}
        unsure = len(fits) > 1 or (not fits and (each.required or maybe))
        answer = dialogue.ask(f"{each.key}-column", text, choices, None if unsure else default)
        if answer != NONE:
            index = layout.headings.index(answer)
            if index in chosen.values():
                raise InputError(f"The column {quoted(answer)} is chosen for two things. Keep one.")
            chosen[each.key] = index
            free.pop(answer, None)
    return chosen


def _recognised(row: Row, wanted: Sequence[Wanted]) -> int:
    """Count the wanted columns that have a heading in the row."""
    cells = [x for x in row[:MAX_COLUMNS] if isinstance(x, str) and x[:1] not in "0123456789"]
    return sum(any(map(each.fits, cells)) for each in wanted)


def _evenness(grid: Grid) -> int:
    """Count the rows that split into the same number of cells. Spaces are the last resort."""
    widths = Counter(len(row) for row in grid.sample if len(row) > 1)
    even_rows = max(widths.values(), default=0)
    return even_rows - 2 if grid.separator == " " else even_rows


def _upright(grid: Grid, wanted: Sequence[Wanted], dialogue: Dialogue) -> Grid:
    """Turn a small table whose years run across the top, or its headings down the side."""
    across = [row for row in grid.sample if _recognised(row, wanted) > 1]
    if not all(any(map(values.is_numeric, row)) for row in across):
        return grid
    rows = shapes.under_years(grid.sample) if any(x.key == "year" for x in wanted) else None
    down = _recognised([row[0] for row in grid.sample if row], wanted)
    is_sideways = rows or (down > 1 and not across)
    if is_sideways and (upright := shapes.turned(grid, rows or grid.sample)):
        dialogue.note("The headings run down the side, so cell names here swap rows and columns.")
        return upright
    return grid


def _in_one_row(grid: Grid, at: int, wanted: Sequence[Wanted]) -> tuple[Grid, int]:
    """Join the headings in row ``at`` to any just above or below, and give their row."""

    def is_known(text: str) -> bool:
        return any({tidy(text), tidy(text) + "?"} & set(each.names) for each in wanted)

    sample = list(grid.sample)
    for top in range(max(at - 1, 0), min(at + 1, len(sample) - 1)):
        upper, lower = sample[top : top + 2]
        # A record of nothing but words has its first cell, which a second row of headings lacks.
        is_record = top == at and any_in(lower[:1]) and _recognised(lower, wanted) < 2
        if not is_record and (names := shapes.joined(upper, lower, is_known)):
            sample[top : top + 2] = (), names
            return replace(grid, sample=sample), top + 1
    return grid, at


def _layout(grid: Grid, wanted: Sequence[Wanted]) -> Layout:
    """Find the row of headings: the best recognised, or else the last above the figures."""
    sample = grid.sample
    scores = [_recognised(row, wanted) for row in sample]
    numeric = [i for i, row in enumerate(sample) if sum(map(values.is_numeric, row)) > 1]
    data = numeric[0] if numeric else len(sample)
    above = [i for i in range(data) if sum(any_in([cell]) for cell in sample[i]) > 1]
    if max(scores, default=0) > 1:
        at = scores.index(max(scores))
    elif above or any(scores[: data + 1]):
        at = above[-1] if above else scores.index(1)
    else:
        width = min(max(map(len, sample), default=0), MAX_COLUMNS)
        letters = [f"Column {letter(i)}" for i in range(width)]
        return Layout(grid, data if numeric else 0, letters, has_headings=False)

    grid, at = _in_one_row(grid, at, wanted)
    if len(grid.sample[at]) > MAX_COLUMNS:
        raise InputError(f"The table has more than {MAX_COLUMNS} columns, the limit. Remove some.")
    names: list[str] = []
    for index, cell in enumerate(grid.sample[at]):
        name = values.as_text(cell)[:80] or f"Column {letter(index)}"
        taken = name.casefold() in (NONE, *(other.casefold() for other in names))
        names.append(f"{name} (column {letter(index)})" if taken else name)
    return Layout(grid, at + 1, names, has_headings=True)
