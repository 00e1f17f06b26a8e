"""The table of sites, to type into."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from goosemodel.errors import InputError, Problem, quoted
from goosemodel.grammar import listed, plural
from goosemodel.monitoring.own_flock import with_listed_sites
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.inputs import changes
from goosemodel.scenario import parameters as p
from goosemodel.scenario import site_edits
from goosemodel.scenario.in_use import levers_shown
from goosemodel.scenario.levers import ADDED_LEVERS, PAID_LEVERS
from goosemodel.scenario.linked.flocks import flocks
from goosemodel.scenario.management import MOST_LINKED
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.framework import controls, display
from goosemodel.ui.framework.controls import number_in
from goosemodel.ui.framework.state import Remark, visit

Row = dict[str, Any]

_KEY = "sites_table"
_KINDS = dict(p.PRESET.options)
_NUMBERS = {"population": p.POPULATION, "objective": p.OBJECTIVE, "nest_reach": p.NEST_REACH}
_BLANK: Row = dict.fromkeys(("name", "population", "preset", "objective", "nest_reach"))
_BLANK |= dict.fromkeys(PAID_LEVERS, True)
_ROW_HEIGHT, _SPARE_ROWS = 32, 2


@dataclass
class Draft:
    """The table as it was first drawn. The editor keeps the user's changes on top of it."""

    number: int
    cells: list[Row]
    typed: list[Row]
    sites: list[Row]
    """The scenario's sites when this was last drawn or taken in."""
    names: dict[int, str] = field(default_factory=dict)
    """The name by which the scenario knows the site in each row."""

    @property
    def key(self) -> str:
        """The editor's widget key. Each draft has its own, so that no old changes carry over."""
        return f"sites_grid_{self.number}"


def show() -> None:
    """Draw the table, and why any of it is not in use."""
    draft, shown = _draft(), levers_shown(visit().scenario)
    frame = pd.DataFrame(draft.cells).astype(dict.fromkeys(("name", *_NUMBERS), "string"))
    number = partial(st.column_config.TextColumn, alignment="right")
    columns = {
        "name": st.column_config.TextColumn("Site", width=180),
        "population": number("Count", help="The geese counted, without goslings."),
        "preset": st.column_config.SelectboxColumn("Kind", options=list(_KINDS.values())),
        "objective": number("Objective", help="The most that this site should hold."),
        "nest_reach": number("Reach (%)", help=p.NEST_REACH.help),
        **{
            x: st.column_config.CheckboxColumn(pricing.title, help="Whether it is allowed here.")
            for x, pricing in PAID_LEVERS.items()
        },
    }
    last = max((n for n, row in enumerate(draft.typed, 1) if _is_started(row)), default=1)
    st.data_editor(
        frame,
        column_order=[x for x in columns if x not in ADDED_LEVERS or x in shown],
        key=draft.key,
        on_change=_take,
        args=(draft,),
        hide_index=True,
        column_config=columns,
        row_height=_ROW_HEIGHT,
        height=_ROW_HEIGHT * min(last + _SPARE_ROWS, len(frame)) + 38,
        placeholder="",
        alt="The sites, with each one's count, kind, objective and methods",
    )
    controls.refusals(_KEY)
    waiting = [str(n) for n, x in enumerate(draft.typed, 1) if _is_started(x) and not _is_whole(x)]
    display.hint(
        f"A site needs a name and a count. Finish {plural(len(waiting), 'row')} {listed(waiting)}."
        if waiting
        else "A site needs only a name and a count; clear both to remove it. Reach is the share "
        "of its nests that can be treated. Tick the methods that it allows. Left empty, "
        "a site is urban, with every nest in reach."
    )


def _rows(scenario: Scenario) -> list[Row]:
    return [
        {
            "name": site.name,
            "population": fmt.exactly(flock.population),
            "preset": _KINDS[flock.preset],
            "objective": None if flock.objective is None else fmt.exactly(flock.objective),
            "nest_reach": fmt.exactly(100 * flock.nest_reach),
            **{name: name in site.methods for name in PAID_LEVERS},
        }
        for site, flock in zip(scenario.sites, flocks(scenario), strict=True)
    ]


def _draft() -> Draft:
    """Return the draft on screen, or a new one if the sites were changed from elsewhere."""
    sites = _rows(visit().scenario)
    draft: Draft | None = st.session_state.get("sites_draft")
    if draft is None or draft.sites != sites:
        cells = sites + [_BLANK] * (MOST_LINKED - len(sites))
        names = {at: row["name"] for at, row in enumerate(sites)}
        draft = Draft(draft.number + 1 if draft else 0, cells, cells, sites, names)
    elif draft.key not in st.session_state:
        # Back from another page, with even the rows that were not yet whole.
        draft = Draft(draft.number + 1, draft.typed, draft.typed, sites, draft.names)
    st.session_state["sites_draft"] = draft
    return draft


def _is_started(row: Row) -> bool:
    return bool(_name(row) or row["population"])


def _is_whole(row: Row) -> bool:
    return bool(_name(row) and row["population"])


def _name(row: Row) -> str:
    return " ".join((row["name"] or "").split())


def _take(draft: Draft) -> None:
    """Make the whole rows the sites. A site whose row is half cleared stays as it was."""
    edited, current = st.session_state[draft.key]["edited_rows"], visit()
    draft.typed = [row | edited.get(at, {}) for at, row in enumerate(draft.cells)]
    known = {row["name"]: row for row in draft.sites}
    used = {
        at: row if _is_whole(row) else known[draft.names[at]]
        for at, row in enumerate(draft.typed)
        if _is_whole(row) or (_is_started(row) and at in draft.names)
    }

    def edit(before: Scenario) -> Scenario:
        if not used:
            return site_edits.as_one_flock(before) if before.sites else before
        rows = [_changed(row, known.get(draft.names.get(at, ""), {})) for at, row in used.items()]
        renamed = {old: _name(used[at]) if at in used else "" for at, old in draft.names.items()}
        after = with_listed_sites(before, rows, renamed)
        is_plain_addition = len(after.sites) > len(before.sites) and not after.counts
        current.remark = what_else_changed(before, after, name_new=not is_plain_addition)
        return after

    if current.commit(_KEY, edit):
        draft.sites = _rows(current.scenario)
        draft.names = {at: _name(row) for at, row in used.items()}


def _changed(row: Row, was: Row) -> Row:
    """A site's keys for the cells that differ from what the scenario has."""
    keys: Row = {"name": _name(row)}
    for key, number in _NUMBERS.items():
        if row[key] != was.get(key):
            subject = (
                f"{'Count' if key == 'population' else number.label} at {quoted(keys['name'])}"
            )
            keys[key] = number_in(row[key], number, subject) if row[key] else None
    if row["preset"] and row["preset"] != was.get("preset"):
        keys["preset"] = next(key for key, label in _KINDS.items() if label == row["preset"])
    if any(bool(row[name]) != was.get(name, True) for name in PAID_LEVERS):
        keys["methods"] = [name for name in PAID_LEVERS if row[name]]
    if len(keys["name"]) > p.LINKED_NAME.longest:
        message = f"{quoted(keys['name'])} is too long. Keep to {p.LINKED_NAME.longest} characters."
        raise InputError(Problem(message, label=p.LINKED_NAME.label))
    return keys


def what_else_changed(before: Scenario, after: Scenario, *, name_new: bool = True) -> Remark | None:
    """Return a remark on all that a change to the sites has changed or dropped beside them."""
    lines = changes(before, after, but=["sites", "movement", "population"])
    names = {site.name for site in after.sites}
    if before.counts and not before.sites:
        lines.insert(0, "The counts of the one flock are dropped.")
    if len(after.sites) < len(before.sites) or not names & {site.name for site in before.sites}:
        gone = [site.name for site in before.sites if site.name not in names]
        lines = [f"Removed: {', '.join(gone)}.", *lines] if gone else lines
    if name_new and before.sites and (added := names - {site.name for site in before.sites}):
        stands = " In earlier totals, each stands at its first count." if after.counts else ""
        lines.insert(0, f"Added: {', '.join(sorted(added))}.{stands}")
    return Remark("That also changed:", lines) if lines else None
