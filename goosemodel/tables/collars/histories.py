"""Capture histories, such as 1101: from what a file has written to which birds were seen when."""

from dataclasses import dataclass, replace

import numpy as np

from goosemodel.errors import InputError, quoted
from goosemodel.estimation.collars.data import MAX_GROUPS, MAX_PERIODS, Histories, Mask
from goosemodel.estimation.labels import Labels
from goosemodel.grammar import plural
from goosemodel.tables.collars import codes, never_seen, occasions
from goosemodel.tables.collars.codes import as_groups
from goosemodel.tables.dialogue import Dialogue
from goosemodel.tables.encounters import Encounters, Limits
from goosemodel.tables.reading import Read

LIMITS = Limits(MAX_PERIODS, MAX_GROUPS)


@dataclass(frozen=True, eq=False)
class HistoriesRead(Read):
    """Capture histories as read."""

    histories: Histories


def read_histories(written: Encounters, dialogue: Dialogue) -> HistoriesRead:
    """Decide what the marks mean, when the periods were and which birds belong together."""
    codes.refuse_pairs(written, dialogue)
    timing = occasions.timing_of(written, dialogue)
    written = replace(written, marks=written.marks[:, timing.columns])
    seen, birds = codes.seen_alive(written, dialogue)
    some = seen.sum(axis=1) > 0
    if not some.any():
        raise InputError("No history has a sighting in it. Write 1 where a bird was seen.")
    if blank := int(np.abs(birds[~some]).sum()):
        dialogue.note(
            f"Not used: {blank:,} {plural(blank, 'bird')} with no 1 in any period. If a bird was "
            "marked and never seen again, write 1 in the period of its marking."
        )
    seen, birds = seen[some], birds[some]
    unsought = _unsought(written.marks[some] == b".", seen, timing.names, dialogue)
    watched = unsought.sum(axis=0) < len(seen)
    unsought &= watched & np.logical_or.accumulate(seen, axis=1)
    grouping, groups = _groups(written, some, dialogue)
    dialogue.note(f"{np.abs(birds).sum():,.0f} birds in {len(timing.names)} periods.")
    histories = Histories(
        seen,
        birds,
        grouping,
        groups,
        timing.months,
        timing.names,
        timing.years,
        watched,
        unsought=unsought if unsought.any() else None,
        timed=timing.known,
    )
    return HistoriesRead(
        written.columns, written.skipped, never_seen.in_histories(histories, dialogue)
    )


def _unsought(dots: Mask, seen: Mask, names: tuple[str, ...], dialogue: Dialogue) -> Mask:
    """Say when each bird was not looked for. A period with no sighting at all is asked about."""
    if dots.any():
        dialogue.note("A dot or an empty period means that the bird was not looked for.")
    silent = ~seen.any(axis=0) & ~dots.all(axis=0)
    if silent.any():
        text = f"No bird is seen in period {names[silent.argmax()]}. Did anyone look?"
        options = {"not-looked-for": "No: there was no survey", "not-seen": "Yes, and saw none"}
        if dialogue.ask("silent-period", text, options) == "not-looked-for":
            return dots | silent
    return dots


def _groups(written: Encounters, rows: Mask, dialogue: Dialogue) -> tuple[str, Labels]:
    """Return the name of the grouping, and the group of each of the ``rows``."""
    labels = written.labels
    if {"group", "sex"} <= set(labels):
        dialogue.note("The birds are divided by group, and not also by sex.")
    if "age" in labels:
        dialogue.note("The birds are not divided by age. For that, choose it as their group.")
    key = next((key for key in ("group", "sex") if key in labels), None)
    if key is None:
        return "group", Labels(["all"], np.zeros(rows.sum(), np.int64))
    heading = quoted(written.columns.get(key, key))
    return key, as_groups(labels[key].of(rows), heading, sexes=key == "sex").in_use()
