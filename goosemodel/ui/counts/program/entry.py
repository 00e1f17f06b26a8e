"""The form for one year's row: the count, the work done and the money spent."""

from collections.abc import Mapping

import pandas as pd
import streamlit as st

from goosemodel.errors import InputError, Problem
from goosemodel.monitoring.own_flock import with_new_counts
from goosemodel.monitoring.program.adoption import program_in
from goosemodel.monitoring.program.remarks import blank_at_sites
from goosemodel.monitoring.program.seasons import with_season, with_site_seasons, year_to_record
from goosemodel.reporting.inputs import changes_beside_the_count
from goosemodel.reporting.program import record
from goosemodel.scenario import parameters as p
from goosemodel.scenario.history import WORK_SHARES
from goosemodel.scenario.in_use import unused_columns
from goosemodel.scenario.levers import COLUMNS
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.framework import controls, display
from goosemodel.ui.framework.controls import number_in
from goosemodel.ui.framework.state import Remark, visit

_FORM = "season"
_EMPTY = "Write 0 for planned work that was not done, and leave empty what you do not know."
_EMPTY_AT_SITES = "Once one site has a number of nests or birds, an empty cell in that column is 0."
_ROOMY = 5
"""A table of sites has room on a laptop for this many columns with their headings in full."""
_NARROW = {key: column.short_label for key, column in COLUMNS.items()} | {"spent": "Spent"}


def show() -> None:
    """Draw the form, ready for the next year that has no row."""
    scenario = visit().scenario
    year, labels = year_to_record(scenario), _labels(scenario)
    # New keys empty the boxes. Until a row is accepted, they keep what was typed.
    prefix = f"{_FORM}_{year}_{st.session_state.get('seasons_recorded', 0)}"
    with display.card("Record a year", _FORM), st.form(prefix, border=False, enter_to_submit=False):
        if scenario.sites:
            st.number_input(
                "Year", value=year, step=1, format="%d", key=f"{prefix}_year", width=140
            )
            _site_boxes(scenario, prefix, labels)
        else:
            _boxes(year, prefix, labels)
        controls.refusals(_FORM)
        st.form_submit_button(
            "Add to the record", type="primary", on_click=_record, args=(prefix, labels)
        )
        display.hint(
            f"{record.planned_for(program_in(scenario), year)} "
            f"{_EMPTY_AT_SITES if scenario.sites else _EMPTY} To correct a figure, enter its year "
            "again. To remove a year, clear its row under Type."
        )


def _boxes(year: int, prefix: str, labels: dict[str, str]) -> None:
    with st.grid(2, min_column_width=120, gap="xsmall"):
        st.number_input("Year", value=year, step=1, format="%d", key=f"{prefix}_year")
        for key, label in labels.items():
            # The style sheet tells a filled box by its placeholder being hidden.
            box = f"{prefix}_{key}"
            st.number_input(label, value=None, step=1.0, format="%.10g", key=box, placeholder=" ")


def _site_boxes(scenario: Scenario, prefix: str, labels: dict[str, str]) -> None:
    names = pd.Index([site.name for site in scenario.sites], name="Site")
    is_wide = len(labels) > _ROOMY
    short = {key: _NARROW.get(key, x.removesuffix(" counted")) for key, x in labels.items()}
    st.data_editor(
        pd.DataFrame("", names, list(labels)),
        key=f"{prefix}_sites",
        disabled=["_index"],
        column_config={
            key: st.column_config.TextColumn(
                short[key] if is_wide else x, help=x, alignment="right"
            )
            for key, x in labels.items()
        },
        row_height=30,
        height=30 * len(names) + 38,
        placeholder="",
        alt="The count, work and money at each site",
    )
    if is_wide:
        display.hint("Point at a heading for its full name. The table scrolls sideways.")


def _labels(scenario: Scenario) -> dict[str, str]:
    """The boxes that this program needs, by the key of a row of counts."""
    counted = {"summer_adults": "Adults counted", "summer_total": "Geese, with goslings"}
    labels = {"count": counted.get(scenario.count_type, "Geese counted")}
    if scenario.count_type == "summer_adults":
        labels["goslings"] = "Goslings counted"
    for key in (*COLUMNS, "spent"):
        if key not in ("eggs", *unused_columns(scenario)):
            labels[key] = p.HISTORY[key].label + (" (%)" if key in WORK_SHARES else "")
    has_rates = scenario.counts and scenario.counts.has("harvest_rate")
    if has_rates or program_in(scenario).latest.plan.of("adult_harvest"):
        labels["harvest_rate"] = "Adults shot (%)"
    return labels


def _record(prefix: str, labels: dict[str, str]) -> None:
    def at_site(name: str, row: Mapping[str, str | None]) -> dict[str, float]:
        return {
            key: number_in(text, p.HISTORY[key], f"{labels[key]} at {name}")
            for key, text in row.items()
            if text and text.strip()
        }

    def edit(before: Scenario) -> Scenario:
        state = st.session_state
        year = int(controls.stored(p.HISTORY["year"], state[f"{prefix}_year"], "Year"))
        cells = {
            key: controls.stored(p.HISTORY[key], typed, label)
            for key, label in labels.items()
            if (typed := state.get(f"{prefix}_{key}")) is not None
        }
        rows = state[f"{prefix}_sites"]["edited_rows"] if before.sites else {}
        names = [site.name for site in before.sites]
        by_site = {names[at]: at_site(names[at], row) for at, row in rows.items()}
        if not cells and not any(by_site.values()):
            raise InputError(Problem("Every box is empty. Enter a count, some work, or both."))
        if by_site:
            entered = with_site_seasons(before, year, by_site)
        else:
            entered = with_season(before, year, cells)
        after = with_new_counts(entered)
        visit().remark = _what_changed(before, after, year, list(blank_at_sites(entered, year)))
        return after

    if visit().commit(_FORM, edit):
        st.session_state["seasons_recorded"] = st.session_state.get("seasons_recorded", 0) + 1


def _what_changed(before: Scenario, after: Scenario, year: int, blanks: list[str]) -> Remark:
    """Point out a year that is not the one expected, and any input that the new row has moved."""
    lead = f"{year} is recorded."
    if year < program_in(after).adoptions[0].start_year:
        lead += " It is from before the plan was adopted: it helps the forecast, but is no test."
    elif year > (expected := year_to_record(before)):
        lead += f" That skips {expected}: if the year was a slip, take it back."
    return Remark(lead, blanks + changes_beside_the_count(before, after))
