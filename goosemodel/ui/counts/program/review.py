"""The review of a program: where it stands, the next season's work, and its record."""

from dataclasses import replace
from functools import partial

import streamlit as st

from goosemodel.fields import Choice
from goosemodel.monitoring.program.adoption import program_in, without_last_adoption
from goosemodel.monitoring.program.review import Review, review_so_far
from goosemodel.monitoring.program.revision import (
    NextSeason,
    is_worth_adopting,
    next_seasons_work,
    usual_lever,
    with_revision,
)
from goosemodel.reporting import export
from goosemodel.reporting.plot import ON_A_PAGE
from goosemodel.reporting.program import drawing, next_season, record, verdict
from goosemodel.reporting.site import basis_label
from goosemodel.scenario import parameters as p
from goosemodel.scenario.keys import Cover
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.framework import controls, display, menu
from goosemodel.ui.framework.jobs import is_large, remembered, with_bar
from goosemodel.ui.framework.state import Remark, visit
from goosemodel.ui.parts.header import file_name

_LEVER = Choice("Revise by changing", p.LEVER.help, p.LEVER.options)
_REVISE, _WITHDRAW = "adopt_revision", "withdraw"


def lead() -> Review:
    """Show the review's sentence as the page's answer, and return the review."""
    scenario = _under_review()
    job = partial(review_so_far, scenario)
    result = remembered(("review", scenario), "Reviewing…", job, long=is_large(scenario))
    display.answer(verdict.headline(result))
    return result


def show(result: Review) -> None:
    """Draw the rest of the review. The next season is solved last, in the place kept for it."""
    display.notice("warning", *result.warnings)
    with display.card("Your counts on the adopted forecast", "review") as title_row:
        display.finding(verdict.latest_count(result))
        with st.container():
            if cause := verdict.why(result):
                display.notice("note", cause, lead="The work, or the geese?")
        scenario = visit().scenario
        in_summer = (scenario.counts or program_in(scenario).latest).with_goslings
        svg = drawing.counts_on_forecast(result, in_summer, ON_A_PAGE)
        display.set_basis(basis_label(result.basis, scenario.model))
        display.chart(drawing.key(result, in_summer), svg, record.in_full(result), "review")
    coming = st.container()
    with st.container():
        if figures := verdict.key_figures(result):
            with display.card(f"Planned and done, {verdict.seasons_so_far(result)}", "done"):
                display.figures(figures)
                display.table(record.years_table(result), "Each year, planned and done")
                display.hint(record.KEY)
    _adoptions(result)
    display.notice("note", *result.notes)
    with coming:
        whole = replace(result, next_season=_next_season(result.currency))
        if by_site := next_season.sites_table(whole):
            with display.card(next_season.TITLE, "by_site"):
                display.table(by_site, "Each site's count, and its work next season")
    scenario = visit().whole()
    title_row.download_button(
        "Yearly report (PDF)",
        partial(export.yearly_report_bytes, scenario, whole),
        file_name=file_name(scenario.name, f"yearly-report-{result.as_of}.pdf"),
        mime="application/pdf",
        key="yearly_report",
        on_click="ignore",
    )


def _under_review() -> Scenario:
    """Return the scenario without what no review depends on, so that editing that redoes none."""
    scenario = visit().scenario
    adopted = tuple(x for x in scenario.plans if x.name == program_in(scenario).latest.plan.name)
    return scenario.model_copy(update={"name": "", "report": Cover(), "plans": adopted})


def _next_season(currency: str) -> NextSeason:
    scenario, lever = _under_review(), usual_lever(visit().whole())
    found = remembered(
        ("next season", scenario, lever),
        "Solving the remaining years…",
        partial(next_seasons_work, scenario, lever),
        long=is_large(scenario, forecasts=12),
    )
    with display.card(f"Next season's work: {found.calendar_year}", "next_season"):
        display.finding(next_season.advice(found))
        display.table(next_season.table(found, currency), "The next season's work and cost")
        display.hint(" ".join(filter(None, [next_season.KEY, next_season.revision(found)])))
        display.hint(next_season.caution(found))
        with st.container():
            if scenario.sites:
                label = "For other work at each site, use Where to work and adopt its answer"
                st.page_link(menu.page("sites"), label=label)
        if found.revised is None:
            st.page_link(menu.page("goal"), label="Reach a goal")
            return found
        with st.container(horizontal=True, vertical_alignment="bottom"):
            is_adopted = st.button(
                _button_label(found),
                key=_REVISE,
                type="primary" if next_season.is_advised(found) else "secondary",
                disabled=not is_worth_adopting(scenario, found),
            )
            with st.container(width=190):
                controls.select("revise", _LEVER, lever, controls.view("revise"))
            with st.container(width=170):
                label = "Chance wanted (%)"
                controls.top_number("wanted_chance", p.WANTED_CHANCE, label=label, step=5)
        controls.refusals(_REVISE, "wanted_chance")
        if is_adopted:
            _adopt(visit().scenario, found)
    return found


def _button_label(found: NextSeason) -> str:
    if not found.differs:
        return "Adopt it afresh, from the latest count"
    return "Adopt the revision" if found.reachable else "Adopt the revision anyway"


def _adopt(scenario: Scenario, found: NextSeason) -> None:
    current, job = visit(), partial(with_revision, scenario, found)

    def revise(_: Scenario) -> Scenario:
        return with_bar("Freezing the forecast…", job, long=is_large(scenario))

    if current.commit(_REVISE, revise):
        assert current.scenario.program is not None
        latest, names = current.scenario.program.latest, [x.name for x in current.scenario.plans]
        if latest.plan.name in names:
            current.choose_plan(names.index(latest.plan.name))
        said = "The revision is adopted. The earlier forecasts stay as they were."
        current.remark = Remark(said, [record.what_it_does(latest)])
    st.rerun()


def _adoptions(result: Review) -> None:
    with display.card("What was adopted", "adoptions"):
        table = record.adoptions_table(visit().scenario, result)
        display.table(table, "The adopted plan and its revisions", style="record")
        label = "Withdraw the last revision" if result.adoptions[1:] else "Withdraw the adoption"
        st.button(label, key=_WITHDRAW, type="tertiary", on_click=_withdraw)


def _withdraw() -> None:
    if visit().commit(_WITHDRAW, without_last_adoption):
        visit().remark = Remark("It is withdrawn, with its forecast. Your counts and work stay.")
