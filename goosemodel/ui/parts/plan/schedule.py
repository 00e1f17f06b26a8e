"""The plan year by year, in an editable table."""

from dataclasses import dataclass

import pandas as pd
import streamlit as st

from goosemodel.errors import Problem
from goosemodel.fields import MAX_YEARS
from goosemodel.grammar import listed
from goosemodel.scenario import cells, edits
from goosemodel.scenario.levels import Level, RoundUp, Schedule, in_year
from goosemodel.scenario.levers import LEVERS
from goosemodel.scenario.management import Management
from goosemodel.ui.framework import controls, display
from goosemodel.ui.framework.state import visit
from goosemodel.ui.parts.plan.additions import in_the_plan
from goosemodel.ui.parts.plan.levers import Place, Target, other_unit

_COLUMNS_IN_VIEW = 3


@dataclass
class Draft:
    """The table as it was first drawn. The editor keeps the user's changes on top of it.

    Feeding those changes back in would make the editor lose them, so the draft is replaced only
    when the plan has been changed somewhere else.
    """

    number: int
    levers: dict[str, Schedule]
    showing: object

    @property
    def key(self) -> str:
        """The editor's key, which is new for each draft."""
        return f"schedule_{self.number}"


def show() -> None:
    """Draw the table, and why any of its cells was refused."""
    draft, scenario = _draft(), visit().scenario
    years = range(scenario.horizon)
    frame = pd.DataFrame(
        {"year": [_year(year) for year in years]}
        | {
            name: [cells.to_text(name, in_year(levels, year)) for year in years]
            for name, levels in draft.levers.items()
        }
    )
    wide = [name for name, x in _levers().named().items() if RoundUp in map(type, x)]
    columns = {
        name: st.column_config.TextColumn(
            LEVERS[name].column, help=LEVERS[name].field.help, width=170 if name in wide else None
        )
        for name in draft.levers
    }
    st.data_editor(
        frame,
        key=draft.key,
        on_change=_commit,
        args=(draft,),
        hide_index=True,
        disabled=["year"],
        column_config={"year": st.column_config.TextColumn("Year", width=52), **columns},
        row_height=30,
        height=30 * min(scenario.horizon, 12) + 38,
        placeholder="",
        alt="The plan's levels for each year",
    )
    problems = _read(draft)[1]
    kept = ["The forecast uses your other cells, and the last good level here."] if problems else []
    display.notice("error", *map(str, problems[:6]), *kept)
    controls.refusals("schedule")
    display.hint(
        "Type 60%, 25 nests, 120 eggs, 40 birds, or 30 adults + 10 goslings. A bare number keeps "
        "the cell's unit. Drag a cell's corner to fill the years below."
    )
    hidden = [LEVERS[name].column for name in draft.levers][_COLUMNS_IN_VIEW:]
    display.hint(f"Scroll the table to the right for {listed(hidden)}." if hidden else None)
    with st.container(gap=None):
        for name in in_the_plan():
            if text := other_unit(Target(name, Place.PLAN)):
                display.hint(f"{LEVERS[name].label}: {text}")
        display.hint('"What it takes each year" has both units for every year.')


def _levers() -> Management:
    return Target("cull", Place.PLAN).levers()


def _showing() -> object:
    scenario = visit().scenario
    return visit().plan_index, scenario.horizon, scenario.start_year, _levers(), in_the_plan()


def _year(year: int) -> str:
    return str((visit().scenario.start_year or 1) + year)


def _draft() -> Draft:
    draft: Draft | None = st.session_state.get("schedule_draft")
    if draft is None or draft.showing != _showing() or draft.key not in st.session_state:
        named = _levers().named().items()
        shown = {name: x for name, x in named if name in in_the_plan() or len(set(x)) > 1}
        draft = Draft(draft.number + 1 if draft else 0, shown, _showing())
        st.session_state["schedule_draft"] = draft
    return draft


def _read(draft: Draft) -> tuple[dict[str, Schedule], list[Problem]]:
    """The levers that the table changes, and the cells that cannot be read."""
    edited = st.session_state[draft.key]["edited_rows"]
    now, changed, problems = _levers().named(), {}, []
    for name, drawn in draft.levers.items():
        # One year more than is shown, so that a last year's one-off stays one if years are added.
        length = min(max(visit().scenario.horizon + 1, len(drawn)), MAX_YEARS)
        levels: list[Level] = [in_year(drawn, year) for year in range(length)]
        for year in sorted(year for year in edited if name in edited[year]):
            # A bare number takes the unit that the cell has now, not the one it was drawn with.
            levels[year] = in_year(now.get(name, drawn), year)
            try:
                levels[year] = cells.from_text(name, edited[year][name] or "", levels[year])
            except ValueError as error:
                problems.append(Problem(str(error), label=f"{LEVERS[name].label}, {_year(year)}"))
        *_, earlier, last, _ = [levels[0], *levels]
        if length > len(drawn) and earlier == last:
            levels[-1] = last
        if levels != [in_year(now.get(name, drawn), year) for year in range(length)]:
            while len(levels) > 1 and levels[-1] == levels[-2]:
                levels.pop()
            changed[name] = tuple(levels)
    return changed, problems


def _commit(draft: Draft) -> None:
    if changed := _read(draft)[0]:
        visit().commit("schedule", lambda s: edits.with_plan_keys(s, visit().plan_index, **changed))
    draft.showing = _showing()
