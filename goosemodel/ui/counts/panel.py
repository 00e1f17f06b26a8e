"""The Counts page's inputs."""

from contextlib import suppress
from functools import partial

import streamlit as st

from goosemodel.engine.forecast import forecast
from goosemodel.engine.springs import Spring
from goosemodel.errors import InputError
from goosemodel.fields import Number
from goosemodel.monitoring.own_flock import with_new_counts
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.inputs import changes, changes_beside_the_count
from goosemodel.scenario import edits
from goosemodel.scenario import parameters as p
from goosemodel.scenario.cautions import FEW_RUNS
from goosemodel.scenario.examples import example_in
from goosemodel.scenario.history import SIMULATED, Counts
from goosemodel.scenario.schema import Scenario
from goosemodel.tables.counts import adding, read_counts
from goosemodel.tables.sites.either import note_kept_apart
from goosemodel.ui.counts import nests
from goosemodel.ui.framework import controls, display
from goosemodel.ui.framework.state import Remark, visit
from goosemodel.ui.parts import intake, site
from goosemodel.ui.parts.intake import Intake

COUNTS = Intake("counts", read_counts)
TYPED = "Typed table"
_TEMPLATES = {
    "Template": "counts-template.csv",
    "By site": "counts-template-sites.csv",
    "With every column": "counts-template-full.csv",
}
_SPAN = {"trend_first": "Trend from", "trend_last": "Trend to"}
_LOADING = "example_loading"


def take_in() -> None:
    """Put a newly read table into the scenario, and drop the account of one that has left it.

    A file that lacks years which the scenario has waits for the visitor to add or replace.
    """
    if COUNTS.reading and visit().scenario.sites:
        COUNTS.reading.answers.setdefault("site", "all")
    table, reading = COUNTS.newly_read(), COUNTS.reading
    if reading and table:
        if reading.dialogue and visit().scenario.sites:
            note_kept_apart(table, reading.dialogue)
            reading.dialogue.asked.pop("site", None)
        reading.waiting = reading.name != TYPED and table.has_counts and bool(_years_lost())
        add = not table.has_counts or bool(visit().scenario.sites and table.by_site)
        if not reading.waiting and _use(add=add):
            st.rerun()
    elif reading and reading.result and not reading.waiting:
        kept = visit().scenario.to_dict()["counts"]
        if not kept or kept["rows"] != visit().views.get("counts_taken"):
            COUNTS.forget()


def _years_lost() -> list[int]:
    """Return the years of the visitor's own counts that the table just read does not have."""
    counts, table = visit().scenario.counts, COUNTS.result
    if counts is None or table is None:
        return []
    if counts.source == SIMULATED and visit().scenario.program is None:
        return []
    return sorted({row.year for row in counts.rows} - {int(row["year"]) for row in table.rows})


def _use(*, add: bool) -> bool:
    """Put the table just read in place of the scenario's counts, or ``add`` it to them."""
    current, table, reading = visit(), COUNTS.result, COUNTS.reading
    if table is None or reading is None:
        return False

    def edit(before: Scenario) -> Scenario:
        # A program that is tried out on the simulated counts goes on from them, and says so.
        goes_on = before.program is not None and (add or reading.name == TYPED)
        scenario = before if goes_on else left_behind(before)
        source = reading.name
        if scenario.counts and (add or (goes_on and scenario.counts.source == SIMULATED)):
            source = scenario.counts.source
        new = adding.with_table(scenario, table, source, add=add)
        new = noted(scenario, with_new_counts(new))
        if new != before:
            current.remark = _what_changed(before, new)
        return new

    reading.waiting = False
    if not current.commit(COUNTS.key, edit):
        problems = current.refusals.pop(COUNTS.key).problems
        reading.result, reading.error = None, InputError(*(x.without_keys() for x in problems))
        return False
    current.views["counts_taken"] = current.scenario.to_dict()["counts"]["rows"]
    for key in _SPAN:
        current.views.pop(key, None)
    return True


def _what_changed(before: Scenario, after: Scenario) -> Remark:
    """Say where the forecast now starts, beside what it had foreseen for that year."""

    def rough(scenario: Scenario) -> tuple[Spring, ...]:
        return forecast(scenario.replace(runs=min(scenario.runs, FEW_RUNS))).years

    lead = f"The forecast now starts from your count of {after.start_year}."
    if after.program:
        return Remark(lead, changes_beside_the_count(before, after))
    lines = changes(before, after, but=["start_year", "sites"])
    if example_in(before) is None:
        foreseen = [x for x in rough(before)[1:] if x.calendar_year == after.start_year]
        for spring in foreseen:
            count = spring.summer if after.count_type == "summer_total" else spring.count
            expected = f"{fmt.geese(count.median)} ({fmt.span(count.low, count.high)})"
            lead += f" It had expected {expected}, and you counted {fmt.exactly(after.population)}."
    return Remark(lead, lines)


def add_or_replace() -> None:
    """Ask what to do with a table that lacks some of the years that are here already."""
    reading, lost = COUNTS.reading, _years_lost()
    if not (reading and reading.waiting):
        return
    years = (
        f"{len(lost)} of your years, {lost[0]} to {lost[-1]}"
        if lost[1:]
        else "".join(map(str, lost))
    )
    question = f"{reading.name} does not have {years or 'all your years'}. Add it to your counts?"
    missed = adding.sites_missed(visit().scenario, reading.result) if reading.result else []
    display.notice("warning", question, *missed, lead="One question.")

    def use(add: bool) -> None:
        _use(add=add)

    with st.container(horizontal=True, gap="xsmall"):
        st.button("Add to my counts", type="primary", on_click=use, args=(True,))
        st.button("Replace my counts", on_click=use, args=(False,))
        st.button("Cancel", type="tertiary", on_click=COUNTS.forget)


def show() -> str:
    """Draw the inputs, and return how the counts are given: "file", "paste" or "type"."""
    counts = visit().scenario.counts
    with st.container(key="panel", gap="small"):
        st.header("Your counts", anchor=False)
        way = COUNTS.way(intake.WAYS | {"type": "Type"})
        with st.container():
            if way != "type":
                COUNTS.account()
        with st.container(gap="xsmall"):
            if counts:
                _options(counts)
        display.hint(
            "A row for each year, with a count. Add the nests treated and birds removed to see "
            "what your program has done. With several sites, give each its own rows, and write 0 "
            "where one was counted and had no geese."
        )
        intake.templates(_TEMPLATES)
        nests.inputs()
    return way


def span() -> tuple[int | None, int | None]:
    """Return the first and last year chosen for the trend. ``None`` is that end of the counts."""
    first, last = map(visit().views.get, _SPAN)
    return first, last


def example_button() -> None:
    """Draw the button that loads the simulated counts."""
    st.button(
        "Try a simulated example",
        key="counts_example",
        type="primary",
        on_click=COUNTS.take_example,
        args=(SIMULATED, "counts-simulated.csv"),
    )


def _options(counts: Counts) -> None:
    def setter(key: str, scenario: Scenario, value: object) -> Scenario:
        edited = edits.with_entry(scenario, "counts", key, value)
        return with_new_counts(edited) if key == "with_goslings" else edited

    key = "with_goslings"
    with st.container():
        if counts.has("goslings") and not counts.with_goslings:
            display.hint("The table lists goslings apart, so the model follows the adults.")
        else:
            controls.toggle(key, p.WITH_GOSLINGS, counts.with_goslings, partial(setter, key))
    site.nearby()
    with st.container():
        if visit().scenario.site_model:
            site.choice("counted")
    with st.container():
        if counts.has("harvest_rate", "harvested"):
            key = "harvest_gaps"
            controls.select(key, p.HARVEST_GAPS, counts.harvest_gaps, partial(setter, key))
    ends = (counts.observed()[0][0], counts.observed()[-1][0])
    for column, key, end in zip(st.columns(2, wrap=False), _SPAN, ends, strict=True):
        field = Number(_SPAN[key], "Fit the trend to some of the years.", "", *ends, whole=True)
        with column:
            value = visit().views.get(key)
            controls.number(key, field, value, controls.view(key), optional=str(end))
    controls.refusals(*_SPAN)
    controls.button("counts_remove", "Remove the counts", _removed)


def _removed(scenario: Scenario) -> Scenario:
    return left_behind(scenario).replace(counts=None)


def _is_loaded(scenario: Scenario) -> bool:
    return scenario.counts is not None and scenario.counts.source == SIMULATED


def noted(before: Scenario, after: Scenario) -> Scenario:
    """Remember the scenario from before the example was loaded, and return ``after``."""
    if _is_loaded(after) and not _is_loaded(before):
        visit().views[_LOADING] = before, after
    return after


def left_behind(scenario: Scenario) -> Scenario:
    """Return the scenario without what the example changed, or was adopted on it."""
    if _is_loaded(scenario) and scenario.program:
        scenario = scenario.replace(program=None)
    if not _is_loaded(scenario) or _LOADING not in visit().views:
        return scenario
    start, loaded = visit().views[_LOADING]
    with suppress(InputError):
        # The flock and its year came from the example too.
        return edits.taken_back(scenario, start, loaded)
    return scenario
