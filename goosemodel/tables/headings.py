"""A table's headings: which way they run, which row has them, and which column is which."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from goosemodel.errors import InputError, quoted
from goosemodel.grammar import first_few
from goosemodel.tables import blocks, shapes, values
from goosemodel.tables.cells import MAX_COLUMNS, TOO_WIDE, Grid, Row, any_in, is_filled, width_of
from goosemodel.tables.dialogue import Dialogue
from goosemodel.tables.wanted import Wanted, recognised, tidy

NONE = "none"

_IN_PLAIN_NUMBERS = ", not as a percentage or in thousands? If none does, add one to the file."


@dataclass(frozen=True)
class Layout:
    """Where the table lies in its grid, and what its columns are called."""

    grid: Grid
    first_row: int
    """The number of rows above the data."""
    headings: Sequence[str]
    """Distinct, and named by letter where the file has none."""
    has_headings: bool
    padding: int = 0
    """How many empty columns follow the last heading."""


def find_layout(
    grids: list[Grid], wanted: Sequence[Wanted], dialogue: Dialogue, *, turn: bool = True
) -> Layout:
    """Find the table in a file, and the row of headings that best fits the wanted columns.

    ``turn`` allows for headings that run down the side. Without it, only the user flips a table.
    """
    return lay_out(blocks.find_block(grids, wanted, dialogue), wanted, dialogue, turn=turn)


def lay_out(grid: Grid, wanted: Sequence[Wanted], dialogue: Dialogue, *, turn: bool) -> Layout:
    """Find the headings of the table in ``grid``. The user can overrule each step."""
    if grid.typed:
        return _under_headings(grid, 0)
    grid = _upright(grid, wanted, dialogue, turn)
    if not grid.flipped:
        grid = lined_up(grid, dialogue)
    found, joined = _heading_row(grid, wanted), grid
    if found is not None:
        joined, found = _in_one_row(grid, found, wanted)
    rows = {grid.row_name(grid.top + at + 1): at for at, x in enumerate(grid.sample) if any_in(x)}
    places = {name.split()[1]: at for name, at in rows.items()}
    options = {NONE: "There are no headings"} | {
        name.split()[1]: f"{name}: {_opening(grid.sample[at])}" for name, at in rows.items()
    }
    default = next((key for key, at in places.items() if at == found), NONE)
    answer = dialogue.ask("heading-row", "Where are the headings?", options, default)
    if answer == NONE:
        layout = _unheaded(grid)
    else:
        layout = _under_headings(joined if answer == default else grid, places[answer])
    _spell_out_letters(layout, dialogue)
    return layout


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
        answer = dialogue.ask(
            f"{each.key}-column", text, choices, None if unsure else default, role=each.label
        )
        if answer != NONE:
            index = layout.headings.index(answer)
            if index in chosen.values():
                raise InputError(f"The column {quoted(answer)} is chosen for two things. Keep one.")
            chosen[each.key] = index
            free.pop(answer, None)
    return chosen


def _opening(row: Row) -> str:
    return first_few([values.as_text(cell)[:20] for cell in row if is_filled(cell)], 4, "…")


def _spell_out_letters(layout: Layout, dialogue: Dialogue) -> None:
    """Put a column's heading in place of its letter, in the answers that give one."""
    by_letter = {
        layout.grid.column_name(at).split()[1]: heading
        for at, heading in enumerate(layout.headings)
    }
    headings = {heading.casefold() for heading in layout.headings}
    dialogue.answers = {
        key: by_letter.get(x.upper(), x)
        if key.endswith("-column") and x.casefold() not in headings
        else x
        for key, x in dialogue.answers.items()
    }


def _upright(grid: Grid, wanted: Sequence[Wanted], dialogue: Dialogue, turn: bool) -> Grid:
    """Flip a table that runs across. A small one with years or known headings there shows it."""
    across = [row for row in grid.sample if recognised(row, wanted) > 1]
    may_flip = all(any(map(values.is_numeric, row)) for row in across)
    has_year = any(x.key == "year" for x in wanted)
    years = shapes.under_years(grid.sample) if may_flip and has_year else None
    down = recognised([row[0] for row in grid.sample if row], wanted)
    is_listed = down > 1 and not across and not any(map(shapes.is_run_of_years, grid.sample))
    is_sideways = turn and bool(years or is_listed) and shapes.is_short(grid)
    options = {"no": "Down: headings on top", "yes": "Across: headings at the side"}
    default = "yes" if is_sideways else "no"
    if dialogue.ask("flip", "Which way does the table run?", options, default) == "no":
        return grid
    dialogue.note("The headings run down the side, so the table is flipped.")
    return shapes.flipped(grid, years or ())


def _in_one_row(grid: Grid, at: int, wanted: Sequence[Wanted]) -> tuple[Grid, int]:
    """Join the headings in row ``at`` to any just above or below, and give their row."""

    def is_known(text: str) -> bool:
        return any({tidy(text), tidy(text) + "?"} & set(each.names) for each in wanted)

    sample = list(grid.sample)
    for top in range(max(at - 1, 0), min(at + 1, len(sample) - 1)):
        upper, lower = sample[top : top + 2]
        # A record of nothing but words has its first cell, which a second row of headings lacks.
        is_record = top == at and any_in(lower[:1]) and recognised(lower, wanted) < 2
        if not is_record and (names := shapes.joined(upper, lower, is_known)):
            sample[top : top + 2] = (), names
            return replace(grid, sample=sample), top + 1
    return grid, at


def _heading_row(grid: Grid, wanted: Sequence[Wanted]) -> int | None:
    """Give the index of the best recognised row, or else of the last row above the figures."""
    sample = grid.sample
    scores = [recognised(row, wanted) for row in sample]
    if max(scores, default=0) > 1:
        return scores.index(max(scores))
    data = _first_record(sample)
    if data is not None and shapes.is_run_of_years(sample[data]):
        return data
    several = [at for at, row in enumerate(sample[:data]) if sum(map(is_filled, row)) > 1]
    if several and data is not None:
        return several[-1]
    if any(scores[: None if data is None else data + 1]):
        return scores.index(1)
    return several[0] if several else None


def _first_record(sample: Sequence[Row]) -> int | None:
    """Give the index of the first row of figures, if there is one.

    That is the first with two figures, or any row just above it with a figure in the same place.
    In a table with one figure to a row, it is the first of two such rows.
    """
    figures = [{at for at, x in enumerate(row) if values.is_numeric(x)} for row in sample]
    first = next((at for at, places in enumerate(figures) if len(places) > 1), None)
    if first is None:
        alike = (at for at, x in enumerate(figures[:-1]) if x and x == figures[at + 1])
        return next(alike, None)
    if shapes.is_run_of_years(sample[first]):
        return first
    leading = min(figures[first])
    while first and figures[first - 1] == {leading}:
        first -= 1
    return first


def _unheaded(grid: Grid) -> Layout:
    width = min(max(map(len, grid.sample), default=0), MAX_COLUMNS)
    first = _first_record(grid.sample) or 0
    # A record may have no figures, where a title has one cell.
    while first and sum(map(is_filled, grid.sample[first - 1])) > 1 and _is_record(grid, first - 1):
        first -= 1
    return _trimmed(Layout(grid, first, list(map(grid.column_name, range(width))), False), 0)


def _is_record(grid: Grid, at: int) -> bool:
    return width_of(grid.sample[at]) >= width_of(grid.sample[at + 1])


def _under_headings(grid: Grid, at: int) -> Layout:
    row = grid.sample[at]
    if width_of(row) > MAX_COLUMNS:
        raise InputError(TOO_WIDE)
    names: list[str] = []
    for index, cell in enumerate(row[:MAX_COLUMNS]):
        name = values.as_text(cell)[:80] or grid.column_name(index)
        taken = name.casefold() in (NONE, *(other.casefold() for other in names))
        word, place = grid.column_name(index).split()
        names.append(f"{name} ({word.lower()} {place})" if taken else name)
    layout = _trimmed(Layout(grid, at + 1, names, has_headings=True), width_of(row))
    return replace(layout, padding=len(row) - len(layout.headings))


def _trimmed(layout: Layout, named: int) -> Layout:
    """Drop the last columns if they are empty, and are not among the first ``named``."""
    width = max([named, *map(width_of, layout.grid.sample[layout.first_row :])])
    kept = layout.headings[:width]
    return replace(layout, headings=kept, padding=len(layout.headings) - len(kept))


def lined_up(grid: Grid, dialogue: Dialogue) -> Grid:
    """Move each heading one to the right, if the rows start with R's row names."""
    if not _has_row_names(grid):
        return grid
    dialogue.note("The first column has no heading, and is taken as R's row names.")
    return replace(grid, sample=[["", *grid.sample[0]], *grid.sample[1:]])


def _has_row_names(grid: Grid) -> bool:
    """Say whether every row has one cell more than the first, and starts with its own number."""
    rows = [row for row in grid.sample[1:] if any_in(row)]
    if not (grid.separator and rows) or {len(row) for row in rows} != {len(grid.sample[0]) + 1}:
        return False
    names = {values.as_text(row[0]) for row in rows}
    numbered = len(names) == len(rows) and all(map(str.isdecimal, names))
    is_full = len(grid.sample[0]) > 1 and any(any_in(row[-1:]) for row in rows)
    # A history such as 0110, under a title, is all digits too.
    is_counter = numbered and not any(x.startswith("0") for x in names)
    return is_counter and is_full and not all(map(values.is_year, names))
