"""Recovery matrices: a row for each year's banding, and a column for each season's recoveries."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from goosemodel.errors import InputError, quoted
from goosemodel.estimation.bands.data import ADULT, MAX_CELLS, MAX_YEARS, YOUNG, Cohort, Matrices
from goosemodel.estimation.fitting.terms import as_name
from goosemodel.tables import columns, headings, mark, values
from goosemodel.tables.dialogue import Dialogue
from goosemodel.tables.grids import Cell
from goosemodel.tables.headings import Layout, column
from goosemodel.tables.reading import Read
from goosemodel.tables.table import Table, table_of

WANTED = (
    column(
        "year",
        "year of banding",
        "year banded,banding year,band year,year banding,year,yr,cohort,year marked,year ringed",
        required=True,
    ),
    column(
        "banded",
        "number banded",
        "banded,birds banded,n banded,bandings,total banded,released,releases,marked,ringed,n",
        required=True,
    ),
    column("age", "age at banding", "age,age class,age at banding,age banded"),
)
AGES = {
    **dict.fromkeys(("adult", "adults", "ad", "a", "ahy", "asy", "sy", "aty", "ty"), ADULT),
    **dict.fromkeys(("after hatch year", "second year", "after second year"), ADULT),
    **dict.fromkeys(("third year", "after third year"), ADULT),
    **dict.fromkeys(("young", "juvenile", "juveniles", "juv", "j", "hy", "hatch year"), YOUNG),
    **dict.fromkeys(("local", "l", "immature", "imm", "gosling", "goslings"), YOUNG),
}
_GROUPING = ("group", "stratum", "sex", "site", "area", "region", "population", "species", "state")
_NO_GROUPING = re.compile(r"total|sum|note|comment|remark|recover|source|percent|rate|^column_")
_RESERVED = ("year", "trend", "age", "")


@dataclass(frozen=True)
class MatricesRead(Read):
    """Recovery matrices as read."""

    matrices: Matrices


def read_matrices(layout: Layout, dialogue: Dialogue) -> MatricesRead:
    """Read a table with a row for each cohort banded and a column for each season."""
    chosen = headings.find_columns(layout, WANTED, dialogue)
    spare = {name: at for at, name in enumerate(layout.headings) if at not in chosen.values()}
    seasons = _seasons(spare)
    others = {name: at for name, at in spare.items() if at not in seasons.values()}
    groups = _grouping(layout, others, dialogue)
    ages_in = next((name for name, at in groups.items() if _holds_ages(layout, at)), None)
    if ages_in and "age" not in chosen:
        chosen["age"] = groups.pop(ages_in)
    named = {f"in {year}": at for year, at in seasons.items()}
    table = table_of(layout, chosen | named | groups, dialogue)
    table.tidy_up("year", columns.is_year, ["banded", *named])
    _check_size(len(seasons), len(table.rows) * len(seasons) // 2)
    for key in (x for x in (*groups, "age", "year") if x in table.columns):
        table.fill_down(key)

    years = columns.years(table, "year").tolist()
    read = columns.whole_numbers(table, ["banded", *named])
    if (unknown := np.isnan(read["banded"]) & np.any([read[x] > 0 for x in named], axis=0)).any():
        raise table.refuse("banded", int(unknown.argmax()), "Give the number of birds banded.")
    ages = table.spread("age", table.parsed("age", _is_young), bool) if "age" in chosen else None
    labels = [columns.texts(table, key) for key in groups]
    rows, cohorts = _recovered(table, years, seasons, read), {}
    for at, (year, recovered) in enumerate(zip(years, rows, strict=True)):
        levels = tuple(names[places[at]] for names, places in labels)
        age, banded = YOUNG if ages is not None and ages[at] else ADULT, read["banded"][at]
        if sum(recovered) > banded:
            message = f"{sum(recovered):,.0f} were recovered, of only {banded:,.0f} banded."
            raise table.refuse("banded", at, f"{message} Check this row.")
        if (levels, age, year) in cohorts:
            message = f"This group already has a row for {year}. Merge them, or add a column that "
            raise table.refuse("year", at, f"{message}tells them apart.")
        cohorts[levels, age, year] = Cohort(levels, age, year, float(banded), recovered)
    kept = [bool(x.banded > 0 and x.recovered) for x in cohorts.values()]
    table.skip(~np.array(kept), "no birds banded, or no season since")

    dialogue.note(f"Recoveries are for the seasons of {min(seasons)} to {max(seasons)}.")
    used = table.used(WANTED) | {
        f"groups by {x}" if len(groups) > 1 else "groups": table.columns[x].heading for x in groups
    }
    usable = [x for x, keep in zip(cohorts.values(), kept, strict=True) if keep]
    return MatricesRead(used, table.skipped, checked(tuple(groups), usable))


def read_inp(text: str, dialogue: Dialogue) -> MatricesRead:
    """Read MARK's matrices: each a heading, a row for each year of banding, then the numbers
    banded.
    """
    blocks: list[list[mark.Statement]] = []
    for statement in mark.statements(text):
        if statement.words[0].lower() == "recovery":
            if "".join(statement.words).lower() != f"recoverymatrixgroup={len(blocks) + 1}":
                raise statement.refuse(f'Write "recovery matrix group={len(blocks) + 1};" here.')
            blocks.append([])
        elif not blocks:
            raise statement.refuse("These are capture histories. They go under Collar sightings.")
        blocks[-1].append(statement)

    years = {
        "1": "Just number them from 1",
        **{str(x): str(x) for x in range(date.today().year, 1899, -1)},
    }
    first = int(dialogue.ask("first-year", "Which was the first year of banding?", years, "1"))
    dialogue.note(f"MARK recovery matrices: {len(blocks)}. The years start at {first}.")
    young = "none"
    if len(blocks) % 2 == 0:
        options = {"none": "None", "even": "2, 4 and so on", "odd": "1, 3 and so on"}
        young = dialogue.ask("young", "Which groups were banded as young?", options, "none")
        dialogue.note(f"Groups banded as young: {options[young].lower()}.")

    cohorts = []
    for number, block in enumerate(blocks):
        age = YOUNG if young == ("odd", "even")[number % 2] else ADULT
        group = str(number + 1 if young == "none" else number // 2 + 1)
        cohorts += [
            Cohort((group,), age, first + index, banded, recovered)
            for index, (banded, recovered) in enumerate(_inp_rows(block))
            if banded
        ]
    return MatricesRead({}, [], checked(("group",), cohorts))


def checked(grouping: tuple[str, ...], cohorts: Sequence[Cohort]) -> Matrices:
    """Return the cohorts as ``Matrices``, unless there are none or too many."""
    if not cohorts:
        raise InputError("No birds were banded in time to be recovered. Check the numbers banded.")
    matrices = Matrices(grouping, tuple(cohorts))
    _check_size(len(matrices.years), sum(len(cohort.recovered) for cohort in cohorts))
    return matrices


def _check_size(years: int, cells: int) -> None:
    if years > MAX_YEARS or cells > MAX_CELLS:
        raise InputError(
            f"The limits are {MAX_YEARS} years and {MAX_CELLS:,} cells of recoveries. Use fewer "
            "years or groups."
        )


def _inp_rows(block: list[mark.Statement]) -> list[tuple[int, tuple[float, ...]]]:
    """Return each row's birds banded, and its recoveries from the year of banding on."""
    heading, *rows = block
    if len(rows) < 2 or len(rows[-1].words) != len(rows) - 1:
        message = "A matrix ends with the numbers banded, one for each of its rows. Check them."
        raise (rows[-1] if rows else heading).refuse(message)
    cohorts, seasons = [], len(rows[0].words)
    for index, (row, banded) in enumerate(zip(rows, rows[-1].whole_numbers(), strict=False)):
        counts = row.whole_numbers()
        if len(counts) not in (seasons, seasons - index) or index >= seasons:
            message = f"It has {len(counts)} numbers, where {max(seasons - index, 0)} belong."
            raise row.refuse(f"{message} Check this row and the first.")
        if any(counts[: index - seasons]):
            raise row.refuse("It has a recovery before the year of banding. Check this row.")
        if sum(counts) > banded:
            raise row.refuse(
                f"{sum(counts):,} were recovered, of only {banded:,} banded. Check it."
            )
        cohorts.append((banded, tuple(map(float, counts[index - seasons :]))))
    return cohorts


def _seasons(spare: dict[str, int]) -> dict[int, int]:
    """Return each season's column. R and spreadsheets put a letter before a numeric heading."""
    seasons: dict[int, int] = {}
    for name, at in spare.items():
        text = re.sub(r"^(x|y|r|rec[a-z]*)[ _.]?(in )?(?=\d{4})| \(column \w+\)$", "", name.lower())
        if columns.is_year(text):
            if values.year(text) in seasons:
                raise InputError(f"Two columns are for {values.year(text)}. Keep one.")
            seasons[values.year(text)] = at
    if not seasons:
        raise InputError("No column is headed by a year. Give one for each season of recoveries.")
    if gaps := set(range(min(seasons), max(seasons))) - set(seasons):
        raise InputError(f"There is no column for {min(gaps)}. Add it, with 0 for no recoveries.")
    return dict(sorted(seasons.items()))


def _grouping(layout: Layout, others: dict[str, int], dialogue: Dialogue) -> dict[str, int]:
    """Return the columns that group the rows: those named so, or filled with repeated values."""
    rows = [x for x in layout.grid.sample[layout.first_row :] if sum(map(values.is_numeric, x)) > 2]
    groups: dict[str, int] = {}
    for heading, at in others.items():
        name, cells = as_name(heading), [values.as_text(x[at]) for x in rows if at < len(x)]
        if name in (*_RESERVED, "banded", *groups):
            continue
        looks_so = (
            all(cells) and len(set(cells)) <= len(cells) / 2 and not _NO_GROUPING.search(name)
        )
        text = f"Does {quoted(heading)} divide the birds into groups?"
        options = {"yes": "Yes", "no": "No"}
        usual = "yes" if name in _GROUPING or looks_so else "no"
        if dialogue.ask(f"group-by-{headings.letter(at).lower()}", text, options, usual) == "yes":
            groups[name] = at
        else:
            dialogue.note(f"Not used: {quoted(heading)}.")
    return groups


def _holds_ages(layout: Layout, at: int) -> bool:
    rows = (x for x in layout.grid.sample[layout.first_row :] if at < len(x))
    words = {values.as_text(row[at]).lower() for row in rows}
    return {AGES.get(word) for word in words if len(word) > 1} >= {ADULT, YOUNG}


def _is_young(cell: Cell) -> bool:
    if (text := values.as_text(cell).lower()) not in AGES:
        raise ValueError(f'{quoted(text)} is not an age. Write "adult" or "young".')
    return AGES[text] == YOUNG


def _recovered(
    table: Table, years: list[int], seasons: dict[int, int], read: dict[str, columns.Numbers]
) -> list[tuple[float, ...]]:
    """Return each row's recoveries from its year of banding on, asking what empty cells mean."""
    keys = [f"in {year}" for year in seasons]
    counts = np.column_stack([read[key] for key in keys])
    since = np.array(list(seasons)) >= np.array(years)[:, None]
    since &= (read["banded"] > 0)[:, None] | (counts > 0).any(axis=1, keepdims=True)

    def first(wrong: columns.Mask) -> tuple[str, int]:
        row, at = np.argwhere(wrong)[0].tolist()
        return keys[at], row

    if (early := (counts > 0) & ~since).any():
        message = "This recovery is before the year of banding. Check that the row has not slipped."
        raise table.refuse(*first(early), message)
    if (too_soon := (np.array(years) < min(seasons)) & (read["banded"] > 0)).any():
        message = f"The first column of recoveries is {min(seasons)}. Add the earlier seasons."
        raise table.refuse("year", int(too_soon.argmax()), message)

    if (empty := np.isnan(counts) & since).any():
        words = np.column_stack(
            [
                table.columns[x].where(lambda c: re.search(r"[a-zA-Z?]", values.as_text(c)))
                for x in keys
            ]
        )
        plain = not (counts[since] == 0).any() and not (words & empty).any()
        plain &= not (since.sum(axis=0) > 2)[(empty == since).all(axis=0)].any()
        place = table.place(*first(empty))
        options = {"zero": "No recoveries", "unknown": "Those seasons were not followed"}
        text = f"{place} has no number. What do such cells mean?"
        if table.dialogue.ask("empty-cells", text, options, "zero" if plain else None) == "zero":
            table.dialogue.note(f"Empty cells, from {place.lower()} on, are no recoveries.")
            counts[empty] = 0
        elif (inner := empty & (np.cumsum((since & ~empty)[:, ::-1], axis=1)[:, ::-1] > 0)).any():
            message = "Only a row's last seasons can be left out. Give a number here."
            raise table.refuse(*first(inner), message)
    return [
        tuple(row[keep & ~np.isnan(row)].tolist()) for row, keep in zip(counts, since, strict=True)
    ]
