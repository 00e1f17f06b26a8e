"""The nest log on the Counts page: where it comes in, its totals, and their way into the counts."""

from collections.abc import Sequence

import streamlit as st

from goosemodel.errors import InputError
from goosemodel.reporting.counts import nests as report
from goosemodel.reporting.inputs import changes
from goosemodel.scenario import nest_log
from goosemodel.scenario.history import OF_NEST_LOGS, NestMonth
from goosemodel.scenario.schema import Scenario
from goosemodel.tables.counts import CountsRead
from goosemodel.tables.nests.reading import NestsRead, read_nests
from goosemodel.tables.nests.roles import IS_NEST_LOG
from goosemodel.ui.framework import controls, display
from goosemodel.ui.framework.state import Remark, visit
from goosemodel.ui.parts import intake
from goosemodel.ui.parts.intake import Intake

NESTS = Intake("nests", read_nests)
_FILL = "nests_fill"


def take_over(counts: Intake[CountsRead]) -> None:
    """Take a table that was given as ``counts`` and has turned out to be a nest log."""
    reading = counts.reading
    asked = reading.dialogue.asked.get(IS_NEST_LOG) if reading and reading.dialogue else None
    if reading and asked and asked.answer == "yes":
        NESTS.take(reading.name, reading.source)
        counts.forget()


def inputs() -> None:
    """Draw the folded box that takes a nest log."""

    def fill() -> None:
        display.hint(
            "A row for each visit to a nest: date, site, nest, eggs and action, and the county if "
            "you report by it. Each nest is counted once a year."
        )
        NESTS.way()
        intake.templates({"Nest log template": "nest-log-template.csv"})

    display.folded("Nest log", "nests_box", fill)


def show() -> None:
    """Show the log that was given, with its questions, or else the table that the counts keep."""
    NESTS.newly_read()
    counts = visit().scenario.counts
    with st.container():
        if NESTS.reading:
            with display.card("Nest log", "nests") as title:
                title.button("Close", key="nests_close", type="tertiary", on_click=NESTS.forget)
                _totals(NESTS.result)
                NESTS.account()
        elif counts and counts.nest_months:
            display.folded(report.MONTHS_TITLE, "nests_kept", lambda: _kept(counts.nest_months))


def _totals(log: NestsRead | None) -> None:
    with st.container():
        if log is None:
            return
        display.finding(report.headline(log.years))
        display.table(report.year_table(log.years), "Nests found and treated in each year")
        _offer(log)
        if log.months:
            st.subheader(report.MONTHS_TITLE, anchor=False)
            _by_month(log.months)


def _by_month(months: Sequence[NestMonth]) -> None:
    """Show one year's table, as that is what is reported."""
    years = sorted({each.year for each in months}, reverse=True)
    year = st.selectbox("Year", years, width=140) if len(years) > 1 else years[0]
    table = report.month_table([each for each in months if each.year == year])
    display.table(table, report.MONTHS_TITLE)
    display.hint(f"{report.HOW_COUNTED} {report.FOR_REGISTRANTS}")
    display.download(table, f"nests_by_month_{year}")


def _kept(months: Sequence[NestMonth]) -> None:
    _by_month(months)
    controls.button(
        "nests_remove",
        "Remove this table, for all years",
        lambda scenario: scenario.replace(
            counts=dict(scenario.counts or {}) | dict.fromkeys(OF_NEST_LOGS, ())
        ),
    )


def _offer(log: NestsRead) -> None:
    """Draw the button that fills in the counts, under what it would change."""
    current = visit()

    def fill(filled: Scenario, lines: list[str]) -> None:
        before = current.scenario
        if current.commit(_FILL, lambda _: filled):
            lines = [*lines, *changes(before, current.scenario, but=["sites"])]
            current.remark = Remark("Your yearly counts now have the log's nests.", lines)

    with st.container(gap="xsmall"):
        try:
            answer: str | None = "add"
            if same := nest_log.overlaps(nest_log.own_counts(current.scenario), log.parts):
                options = nest_log.OVERLAP_ANSWERS
                display.finding(nest_log.overlap_question(same))
                answer = st.radio("This log is", list(options), None, options.__getitem__)
            filled, lines = nest_log.with_nest_log(
                current.scenario, log.parts, replace=answer == "replace"
            )
        except InputError as error:
            display.refusal(error, "note", lead="Not in your scenario yet.")
            return
        if filled.counts == current.scenario.counts:
            display.notice(
                "note", "Save the scenario to keep them.", lead="Your counts have these."
            )
        elif answer:
            display.notice("note", *lines, lead="For your yearly counts:")
            label = "Use in my yearly counts"
            st.button(label, key=_FILL, type="primary", on_click=fill, args=(filled, lines))
            controls.refusals(_FILL)
