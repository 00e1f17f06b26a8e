"""What the codes in a collar study mean: sightings, misses, sites, deaths, pairs and groups."""

import re

import numpy as np

from goosemodel.errors import InputError, quoted
from goosemodel.estimation.collars.data import MAX_GROUPS, Mask
from goosemodel.estimation.labels import Labels
from goosemodel.estimation.series import Array
from goosemodel.grammar import first_few
from goosemodel.tables import mark, values
from goosemodel.tables.cells import Cell
from goosemodel.tables.dialogue import Dialogue
from goosemodel.tables.encounters import Encounters, is_met
from goosemodel.tables.encounters.finding import DEAD, NO, NOT_SEEN, YES
from goosemodel.tables.headings import Layout
from goosemodel.tables.table import Table
from goosemodel.tables.wanted import tidy

_DECLARED_PAIRS = ("both", "burnham", "barker", "dead", "brownie", "recovery")
"""MARK's types of data that are written as live/dead pairs."""
_FEW_START_DEAD = 0.02
_SELDOM_BACK = 0.25
"""Slips aside, no bird starts dead or comes back from the dead. These allow for the slips."""
_SEXES = {"f": "female", "m": "male", "u": "", "unknown": ""}
_SEEN = ("seen", "sighted", "resighted", "observed", "detected", "present")
_STATUS = ("status", "result", "outcome")
"""Under these a 0 or a "no" may be about something else, such as breeding."""


class BandRecoveries(InputError):
    """The histories are live/dead pairs, which another analysis takes."""

    def __init__(self) -> None:
        super().__init__(
            "These are live/dead pairs, of birds released and later found dead. Give the file to "
            "Band recoveries."
        )


def refuse_pairs(written: Encounters, dialogue: Dialogue) -> None:
    """Ask about histories that may have two digits for each year, and refuse them if they do."""
    if written.declared in _DECLARED_PAIRS:
        raise BandRecoveries
    if written.declared == "live" or not _may_be_pairs(written):
        return
    length = written.marks.shape[1]
    options = {"live-dead": "Yes: released, then found dead"}
    if written.look_like_known_fates():
        options["known-fate"] = "Yes, of birds followed by radio or GPS"
    options["sightings"] = f"No: sightings in {length} periods"
    text = (
        f"Are these live/dead pairs (LDLD), with two digits for each of {length // 2} years? They "
        "look like it. Such a file goes under Band recoveries, and gives a wrong survival here."
    )
    answer = dialogue.ask("histories-are", text, options)
    if answer == "live-dead":
        raise BandRecoveries
    if answer == "known-fate":
        raise InputError(mark.KNOWN_FATE)


def _may_be_pairs(written: Encounters) -> bool:
    """Say whether the second digit of each pair acts as a death: few start there or outlive it.

    Among sightings, a bird met in an even period comes back as often as one met in an odd period.
    """
    length = written.marks.shape[1]
    if length % 2 or length < 4:
        return False
    met, birds = is_met(written.marks), np.abs(written.birds)
    if np.average(met.argmax(axis=1) % 2, weights=birds) > _FEW_START_DEAD:
        return False
    later = np.cumsum(met[:, ::-1], axis=1, dtype=np.int8)[:, ::-1] > met
    dead = (met & (written.marks != b"2"))[:, 1:-1:2]
    live = met[:, :-2:2]
    if not dead.any():
        # With nothing at all in the even periods, these may be pairs in which none has died.
        return not met[:, 1::2].any() or written.could_be_pairs()

    def share_back(releases: Mask, back: Mask) -> float:
        return float(birds @ (releases & back).sum(axis=1) / max(birds @ releases.sum(axis=1), 1))

    after_live = share_back(live, later[:, :-2:2])
    return share_back(dead, later[:, 1:-1:2]) <= _SELDOM_BACK * after_live


def seen_alive(written: Encounters, dialogue: Dialogue) -> tuple[Mask, Array]:
    """Return when each record was seen alive, and its birds, negative if they were then removed.

    Any code but 0 and a dot is a sighting, unless it always ends its history: that is asked about.
    """
    marks, birds, seen = written.marks, written.birds, is_met(written.marks)
    codes = [bytes([x]) for x in np.flatnonzero(np.bincount(marks[seen].view(np.uint8))).tolist()]
    alive = []
    for code in codes:
        here, name, meaning = marks == code, code.decode(), "seen"
        if code == b"d" and written.occasions:
            name, meaning = 'A word such as "dead" or "shot"', "dead"
        elif code != b"1" and _ends_histories(here, seen):
            text = f"No bird is seen again after the code {name}. What does it mean?"
            options = {
                "dead": "Found dead",
                "removed": "Caught alive, and not released",
                "seen": "Seen alive, as at another site",
            }
            meaning = dialogue.ask(f"code-{name}", text, options)
        if meaning == "seen":
            alive.append(name)
        elif meaning == "dead":
            seen = seen & ~here
            dialogue.note(f"{name} is a bird found dead, which counts as not seen.")
        else:
            seen = seen & ~(here & (here.cumsum(axis=1) > 1))
            birds = np.where(here.any(axis=1), -np.abs(birds), birds)
            dialogue.note(f"{name} is a bird that was caught and not released.")
    if len(alive) > 1:
        dialogue.note(
            f"The histories have site codes, or codes of another kind: {first_few(alive, 10)}. "
            "They are pooled, so that each counts as seen. Movement between sites is not estimated."
        )
    elif alive and alive != ["1"]:
        dialogue.note(f"{alive[0]} counts as seen.")
    return seen, birds


def _ends_histories(here: Mask, seen: Mask) -> bool:
    """Say whether a code acts as a death: no other follows it, and birds seldom start with it."""
    rows = here.any(axis=1)
    here, others = here[rows], (seen & ~here)[rows]
    followed = (np.logical_or.accumulate(here, axis=1) & others).any(axis=1)
    return bool(followed.mean() <= _FEW_START_DEAD and others.any(axis=1).mean() > 0.5)


def as_groups(written: Labels, heading: str, *, sexes: bool) -> Labels:
    """Make groups of a column's labels. F and M are written out, to match female and male."""
    spelled = list(written.names)
    if sexes:
        spelled = [_SEXES.get(x.lower(), x.lower()) for x in spelled]
    spelled = [x or "unknown" for x in spelled]
    distinct = list(dict.fromkeys(spelled))
    if len(distinct) > MAX_GROUPS:
        raise InputError(f"{heading} has over {MAX_GROUPS} different values. Use fewer groups.")
    return Labels(distinct, np.array([distinct.index(x) for x in spelled])[written.codes])


def columns_of_misses(layout: Layout, used: list[int]) -> dict[str, int]:
    """Return the place of each spare column that may say whether the bird was seen, by its key."""
    names = {tidy(x): at for at, x in enumerate(layout.headings) if at not in used}
    return {name: at for name, at in names.items() if name in (*_SEEN, *_STATUS)}


def not_seen(table: Table) -> Mask:
    """Say which rows are no sighting of a live bird."""
    missed = np.zeros(len(table.rows), dtype=bool)
    for key in (x for x in (*_SEEN, *_STATUS) if x in table.columns):
        column, words = table.columns[key], NO | {"0", "ns"} if key in _SEEN else NOT_SEEN
        absent = [
            code for code, x in column.used() if _word(x) in words or DEAD.fullmatch(_word(x))
        ]
        here, blank = np.isin(column.codes, absent), column.where(values.is_missing)
        is_ticked = column.where(lambda cell: _word(cell) in YES | {"1"})
        if key in _SEEN and blank.any() and is_ticked.any() and not absent:
            text = f"{table.place(key, int(blank.argmax()))} is empty. Was the bird seen?"
            if table.dialogue.ask("empty-seen", text, {"no": "No", "yes": "Yes"}) == "no":
                here = blank
        if here.any():
            table.dialogue.note(
                f"Rows in which {quoted(column.heading)} says that the bird was not seen alive, "
                f"and which are no sightings: {here.sum():,}."
            )
        missed |= here
    return missed


def _word(cell: Cell) -> str:
    """Write a cell in lower case, and 0.00 or 1e+00 as its one digit."""
    text = values.as_text(cell).lower().replace("_", " ")
    return text[0] if re.fullmatch(r"[01]([.,]0*)?(e[-+]?0+)?", text) else text
