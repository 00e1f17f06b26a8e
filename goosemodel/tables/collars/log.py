"""A log of sightings: a row for each time that a marked bird was identified."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from goosemodel.errors import InputError, quoted
from goosemodel.estimation.collars.data import MAX_GROUPS, Checks, Integers, Log
from goosemodel.estimation.days import as_date
from goosemodel.estimation.labels import Labels
from goosemodel.grammar import number_of
from goosemodel.tables import columns, dates, values
from goosemodel.tables.cells import Cell
from goosemodel.tables.collars import never_seen
from goosemodel.tables.collars.codes import as_groups, columns_of_misses, not_seen
from goosemodel.tables.columns import Mask, Numbers
from goosemodel.tables.dialogue import Dialogue
from goosemodel.tables.encounters.rows import refuse_many_groups
from goosemodel.tables.headings import Layout, find_columns
from goosemodel.tables.reading import Read
from goosemodel.tables.table import Table, note_unused, table_of
from goosemodel.tables.wanted import column

FLOCK = column("flock", "flock", "flock,flock id,flock name,flock code")
REGION = column("region", "region", "region,area,site,location,place,refuge")
BIRD = column(
    "bird",
    "bird",
    "bird,bird id,collar,collar code,collar id,code,id,neck band,neckband,goose,individual,tag",
    required=True,
)
DATE = column("date", "date", "date,date seen,sighting date,observation date,day", required=True)
WANTED = (
    BIRD,
    column("colour", "collar colour", "colour,color,collar colour,collar color"),
    DATE,
    column(
        "marked",
        "date of marking",
        "date marked,marked,date banded,banded,banding date,marking date",
    ),
    REGION,
    FLOCK,
    column("size", "flock size", "flock size,geese in flock,flock count"),
    column("sex", "sex", "sex,gender"),
    column("by", "mark that was read", "read by,identified by,mark read,event,type,record type"),
    column("second", "second mark", "second mark seen,second mark,other mark seen,both marks seen"),
)
_COLLAR, _LEG, _MARKING = range(3)
_READ_BY = {
    **dict.fromkeys(("collar", "neck", "neck band", "neckband", "neck collar"), _COLLAR),
    **dict.fromkeys(("seen", "sighting", "sighted", "resighting", "resighted", "resight"), _COLLAR),
    **dict.fromkeys(("leg", "leg band", "legband", "tarsal", "tarsal band", "recapture"), _LEG),
    **dict.fromkeys(("marking", "marked", "banding", "banded", "collared"), _MARKING),
}
_YES_NO = dict.fromkeys(("yes", "y", "true", "1", "present"), 1)
_YES_NO |= dict.fromkeys(("no", "n", "false", "0", "absent", "lost"), 0)
_UNREAD = re.compile(r"\?|^(unread|unknown|not read)")


@dataclass(frozen=True, eq=False)
class LogRead(Read):
    """A log of sightings as read."""

    log: Log


def read_log(layout: Layout, dialogue: Dialogue) -> LogRead:
    """Read a log into sightings of collars, dates of marking, and checks by the leg band."""
    chosen = find_columns(layout, WANTED, dialogue)
    chosen |= columns_of_misses(layout, list(chosen.values()))
    note_unused(layout, chosen.values(), dialogue)
    table = table_of(layout, chosen, dialogue)
    if "sex" in table.columns:
        refuse_many_groups(table, "sex", MAX_GROUPS)
    _skip_notes(table)
    markings = _fill_dates(table)
    birds = _birds(table)
    read = dates.days(table, ["date", "marked"])
    if markings:
        read["date"] = np.where(np.isnan(read["date"]), read["marked"], read["date"])
    for key, empty in (("bird", _is_empty(birds)), ("date", np.isnan(read["date"]))):
        if empty.any():
            raise table.refuse(key, int(empty.argmax()), f"The {key} is missing. Give it.")
    day, bird = read["date"].astype(np.int64), birds.codes
    read_by, second_mark = _marks(table)

    stated = np.where(read_by == _MARKING, day, read.get("marked", np.nan))
    stated_in = "marked" if "marked" in read else "date"
    marked = _one_for_each_bird(table, stated_in, birds, stated, "date of marking")
    missed = not_seen(table)
    if (early := (day < marked[bird]) & ~missed).any():
        at = int(early.argmax())
        when = as_date(marked[bird[at]])
        message = f"This is before {quoted(birds.names[bird[at]])} was marked, on {when}."
        raise table.refuse("date", at, f"{message} Check the date and the code.")

    sighted = (read_by == _COLLAR) & (day != marked[bird]) & ~missed
    if not sighted.any():
        raise InputError("No row is a sighting of a collar after its marking. Check the table.")
    checked = (read_by == _LEG) & ~np.isnan(second_mark)
    checks = _checks(table, birds, day, checked, second_mark, sighted)
    places = {
        key: Labels(*columns.texts(table, key, blank="")).of(sighted)
        for key in ("region", "flock")
        if key in table.columns
    }
    sizes = columns.whole_numbers(table, ["size"]).get("size")
    log = Log(
        bird[sighted],
        day[sighted],
        places.get("region"),
        places.get("flock"),
        marked,
        *_groups(table, birds),
        checks,
        None if sizes is None or "flock" not in places else sizes[sighted],
    )
    dialogue.note(
        f"{number_of(int(sighted.sum()), 'sighting')} of collars, "
        f"{number_of(len(birds.names), 'bird')}, and "
        f"{number_of(len(checks.bird), 'check')} of a collar by the leg band."
    )
    return LogRead(table.used(WANTED), table.skipped, never_seen.in_log(log, dialogue))


def _skip_notes(table: Table) -> None:
    """Skip titles, notes and totals.

    A row with a bird's code is a sighting, so that a bad date is never taken for a note.
    """

    def is_filled(cell: Cell) -> bool:
        return bool(values.as_text(cell))

    def is_prose(cell: Cell) -> bool:
        text = values.as_text(cell).lower()
        return len(text.split()) > 2 or text.startswith("total")

    def dated() -> Mask:
        return table.columns["date"].where(dates.is_date)

    def coded() -> Mask:
        """ALL and SUM are collar codes like any other."""
        return dated() & ~table.columns["bird"].where(is_prose)

    alone = np.sum([x.where(is_filled) for x in table.columns.values()], axis=0) == 1
    prose = np.any([x.where(is_prose) for x in table.columns.values()], axis=0)
    table.skip(alone & prose & ~dated(), "a note")
    table.tidy_up("bird", is_filled, ["date", "marked"], notes_in=[], no_total=coded)


def _fill_dates(table: Table) -> bool:
    """Settle what an empty date means. Returns whether such a row is only a bird's marking.

    It is, without asking, if each has a date of marking and they are all the birds' only rows.
    """
    empty = table.columns["date"].where(values.is_missing)
    marked = table.columns.get("marked")
    if marked is None or not empty.any() or not marked.where(dates.is_date)[empty].all():
        table.fill_down("date")
        return False
    bird = table.columns["bird"].codes
    plain = empty[0] or (np.bincount(bird)[bird[empty]] == 1).all()
    text = f"{table.place('date', int(empty.argmax()))} has no date. What do such rows mean?"
    options = {
        "marking": "The bird was marked, and this is no sighting",
        "above": "The same date as the row above",
        "skip": "Leave those rows out",
    }
    if table.dialogue.ask("empty-date", text, options, "marking" if plain else None) == "marking":
        table.dialogue.note(f"Rows with a date of marking and no sighting: {empty.sum():,}.")
        return True
    question = table.dialogue.asked["empty-date"]
    table.fill_down("date")
    table.dialogue.asked["empty-date"] = question
    return False


def _birds(table: Table) -> Labels:
    """Label each row with its bird, which is known by its collar's code and colour."""
    unread = table.columns["bird"].where(lambda x: _UNREAD.search(values.as_text(x).lower()))
    table.skip(unread, "the code was not fully read")
    if not len(table.rows):
        raise InputError("No code was fully read. Check the column of birds.")
    names, codes = columns.texts(table, "bird", blank=" ")
    bare = [re.sub(r"^0+(?=\d+$)", "", name.strip()) for name in names]
    if len(set(bare)) < len(bare):
        text = (
            "Some codes differ only by zeros at the start, which spreadsheets "
            "drop. Are they one bird?"
        )
        if table.dialogue.ask("leading-zeros", text, {"yes": "Yes", "no": "No"}) == "no":
            bare = [name.strip() for name in names]
    keys = np.unique(bare, return_inverse=True)[1][codes]
    colours, shades = [""], np.zeros(len(codes), dtype=np.int64)
    if "colour" in table.columns:
        if (empty := table.columns["colour"].where(values.is_missing)).any():
            raise table.refuse("colour", int(empty.argmax()), "The colour is missing. Give it.")
        colours, shades = columns.texts(table, "colour", blank="")
    places = pd.factorize(keys * len(colours) + shades)[0].astype(np.int64)
    firsts = np.unique(places, return_index=True)[1].tolist()
    return Labels(
        [bare[codes[at]] and f"{colours[shades[at]]} {bare[codes[at]]}".strip() for at in firsts],
        places,
    )


def _is_empty(labels: Labels) -> Mask:
    empty: Mask = np.array([not name for name in labels.names])[labels.codes]
    return empty


def _words(table: Table, key: str, known: Mapping[str, int], remedy: str) -> Numbers:
    """Read a column of ``known`` words as their numbers, with NaN for an empty cell."""

    def read(cell: Cell) -> float:
        if values.is_missing(cell):
            return np.nan
        if (text := values.as_text(cell).lower().replace("_", " ")) not in known:
            raise ValueError(f"{quoted(text)} is not known. Write {remedy}.")
        return known[text]

    if key not in table.columns:
        return np.full(len(table.rows), np.nan)
    return table.spread(key, table.parsed(key, read))


def _marks(table: Table) -> tuple[Numbers, Numbers]:
    """Return, for each row, the mark that the bird was known by and whether its other was there."""
    stated = _words(table, "by", _READ_BY, "collar, leg band or marking")
    read_by = np.nan_to_num(stated, nan=_COLLAR)
    second = _words(table, "second", _YES_NO, "yes or no, or leave it empty")
    if "by" not in table.columns and not np.isnan(second).all():
        options = {
            "collar": "By its collar; the column says whether its leg band was there",
            "leg": "By its leg band; the column says whether its collar was there",
        }
        heading = quoted(table.columns["second"].heading)
        text = f"In rows that fill in {heading}, how was the bird known?"
        if table.dialogue.ask("read-by", text, options) == "leg":
            read_by = np.where(np.isnan(second), read_by, _LEG)
    if (~np.isnan(second[read_by == _COLLAR])).any():
        table.dialogue.note(
            "A leg band seen on a bird known by its collar says nothing of collar loss."
        )
    if silent := ((read_by == _LEG) & np.isnan(second)).sum():
        table.dialogue.note(
            f"Not used: {silent:,} leg band rows that do not say if the collar was on."
        )
    return read_by, second


def _one_for_each_bird(table: Table, key: str, birds: Labels, given: Numbers, what: str) -> Numbers:
    """Return a value for each bird from its rows, which may be NaN but must not disagree."""
    by_bird, rows = np.full(len(birds.names), np.nan), np.flatnonzero(~np.isnan(given))
    _, firsts = np.unique(birds.codes[rows], return_index=True)
    by_bird[birds.codes[rows[firsts]]] = given[rows[firsts]]
    if len(other := rows[given[rows] != by_bird[birds.codes[rows]]]):
        name = quoted(birds.names[birds.codes[other[0]]])
        message = f"{name} has another {what} in an earlier row. Correct one, or if the code was "
        raise table.refuse(key, int(other[0]), f"{message}used twice, give each bird its own.")
    return by_bird


def _groups(table: Table, birds: Labels) -> tuple[str, Labels]:
    """Return the name of the grouping, and each bird's group."""
    if "sex" not in table.columns:
        return "group", Labels(["all"], np.zeros(len(birds.names), dtype=np.int64))
    written = Labels(*columns.texts(table, "sex", blank=""))
    sexes = as_groups(written, quoted(table.columns["sex"].heading), sexes=True)
    known = np.where(np.array(sexes.names)[sexes.codes] == "unknown", np.nan, sexes.codes)
    codes = _one_for_each_bird(table, "sex", birds, known, "sex")
    if np.isnan(codes).any():
        codes = np.nan_to_num(codes, nan=sexes.names.index("unknown"))
    return "sex", Labels(sexes.names, codes.astype(np.int64)).lumped(MAX_GROUPS)


def _checks(
    table: Table, birds: Labels, day: Integers, checked: Mask, kept: Numbers, sighted: Mask
) -> Checks:
    """Collect the checks by leg band, and refuse a collar that is seen after it was lost."""
    lost_on = np.full(len(birds.names), np.inf)
    lost = checked & (kept == 0)
    np.minimum.at(lost_on, birds.codes[lost], day[lost])
    if (back := (sighted | (checked & (kept == 1))) & (day > lost_on[birds.codes])).any():
        at = int(back.argmax())
        when = as_date(lost_on[birds.codes[at]])
        message = f"{quoted(birds.names[birds.codes[at]])} had lost its collar by {when}."
        message += " Check both rows. A new collar needs a code of its own."
        raise table.refuse("date", at, message)
    rows = np.flatnonzero(checked)
    rows = rows[np.lexsort((-kept[rows], day[rows], birds.codes[rows]))]
    return Checks(birds.codes[rows], day[rows], kept[rows] == 1)
