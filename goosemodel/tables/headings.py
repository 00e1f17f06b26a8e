"""Find the table in a file: which sheet or separator, which row of headings, which columns."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice, zip_longest

from goosemodel.errors import InputError, quoted
from goosemodel.tables import values
from goosemodel.tables.dialogue import Dialogue
from goosemodel.tables.grids import MAX_COLUMNS, Cell, Grid, Row, any_in

NONE = "none"


@dataclass(frozen=True)
class Wanted:
    """A column that a reader looks for."""

    key: str
    label: str
    names: tuple[str, ...]
    """Its usual headings, as ``tidy`` leaves them."""
    required: bool = False

    def fits(self, heading: Cell) -> bool:
        """A remark in brackets, such as a unit, is first read and then left out."""
        text = heading if isinstance(heading, str) else ""
        return any(tidy(x) in self.names for x in (text, re.sub(r"[(\[].*", "", text)))


@dataclass(frozen=True)
class Layout:
    grid: Grid
    first_row: int
    """The number of rows above the data."""
    headings: Sequence[str]
    """Distinct, and named by letter where the file has none."""
    has_headings: bool


def tidy(heading: str) -> str:
    text = unicodedata.normalize("NFKD", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", heading[:100]))
    words = re.findall(
        r"[a-z0-9]+", text.encode("ascii", "ignore").decode().lower().replace(".", "")
    )
    kept = [word for word in words if word not in ("no", "of", "number", "num", "the")]
    return " ".join(kept or words)


def letter(index: int) -> str:
    return (letter(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def find_layout(found: list[Grid], wanted: Sequence[Wanted], dialogue: Dialogue) -> Layout:
    def recognised(grid: Grid) -> int:
        return max((_recognised(row, wanted) for row in grid.sample), default=0)

    if found[0].separator:
        grid = max(found, key=lambda x: (min(recognised(x), 2), _evenness(x), recognised(x)))
        dialogue.note(f"The columns are separated by {grid.name}.")
    elif len(found) == 1:
        grid = found[0]
    else:
        likely = [grid.name for grid in found if recognised(grid) > 1]
        sheets = {grid.name: grid for grid in found}
        default = likely[0] if len(likely) == 1 else None
        name = dialogue.ask("sheet", "Which sheet has the table?", {x: x for x in sheets}, default)
        grid = sheets[name]
        dialogue.note(f"The table is on the sheet {quoted(name)}.")
    return _layout(_upright(grid, wanted, dialogue), wanted)


def find_columns(layout: Layout, wanted: Sequence[Wanted], dialogue: Dialogue) -> dict[str, int]:
    """Each column is a question, which a plain heading answers and the user can overrule."""
    options = {heading: heading for heading in layout.headings}
    header = layout.grid.sample[layout.first_row - 1] if layout.has_headings else ()
    told = {dialogue.answers.get(f"{column.key}-column", "").casefold() for column in wanted}
    chosen: dict[str, int] = {}
    for column in wanted:
        fits = [
            name for name, cell in zip(layout.headings, header, strict=False) if column.fits(cell)
        ]
        fits = [name for name in fits if name.casefold() not in told]
        text, default = f"Which column has the {column.label}?", fits[0] if fits else NONE
        if len(fits) > 1:
            both = " and ".join(map(quoted, fits[:2]))
            text = f"{both} could both be the {column.label}. Which is?"
        choices = options if column.required else {NONE: "None", **options}
        unsure = len(fits) > 1 or (column.required and not fits)
        answer = dialogue.ask(f"{column.key}-column", text, choices, None if unsure else default)
        if answer != NONE:
            index = layout.headings.index(answer)
            if index in chosen.values():
                raise InputError(f"The column {quoted(answer)} is chosen for two things. Keep one.")
            chosen[column.key] = index
    return chosen


def _recognised(row: Row, wanted: Sequence[Wanted]) -> int:
    return sum(any(map(column.fits, row[:MAX_COLUMNS])) for column in wanted)


def _evenness(grid: Grid) -> int:
    """How many rows split into the same number of cells. Spaces are the last resort."""
    widths = Counter(len(row) for row in grid.sample if len(row) > 1)
    return max(widths.values(), default=0) - 2 * (grid.separator == " ")


def _upright(grid: Grid, wanted: Sequence[Wanted], dialogue: Dialogue) -> Grid:
    """Turn a small table whose headings run down its first column."""
    across = max((_recognised(row, wanted) for row in grid.sample), default=0)
    down = _recognised([row[0] for row in grid.sample if row], wanted)
    if across > 1 or down < 2 or next(islice(grid.rows(), len(grid.sample), None), None):
        return grid
    turned = list(zip_longest(*grid.sample))
    dialogue.note("The headings run down the side, so cell names here swap rows and columns.")
    return replace(grid, rows=lambda: iter(turned), sample=turned)


def _layout(grid: Grid, wanted: Sequence[Wanted]) -> Layout:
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
        return Layout(
            grid, data if numeric else 0, [f"Column {letter(i)}" for i in range(width)], False
        )

    if len(sample[at]) > MAX_COLUMNS:
        raise InputError(f"The table has more than {MAX_COLUMNS} columns, the limit. Remove some.")
    names: list[str] = []
    for index, cell in enumerate(sample[at]):
        name = values.as_text(cell)[:80] or f"Column {letter(index)}"
        taken = name.casefold() in (NONE, *(other.casefold() for other in names))
        names.append(f"{name} (column {letter(index)})" if taken else name)
    return Layout(grid, at + 1, names, True)
