"""The parts of the Meeting view: one screen, with nothing that needs explaining."""

from collections.abc import Sequence
from functools import partial
from html import escape

import streamlit as st

from goosemodel.monitoring.update import ready
from goosemodel.planning.compare import Outcome
from goosemodel.planning.what_if import Questions, with_moves, with_newcomers
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting import palette
from goosemodel.reporting.plans import comparison, council, description, drawing, names, nuisance
from goosemodel.reporting.plot import SCREEN_FONT, Sheet
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.compare.results import compared
from goosemodel.ui.framework import address, display, menu, mirror
from goosemodel.ui.framework.jobs import remembered
from goosemodel.ui.framework.state import visit
from goosemodel.ui.meeting import sliders
from goosemodel.ui.parts import header
from goosemodel.ui.shell import ASSETS

_SHEET = Sheet(690, 470, 19, SCREEN_FONT)
_ROOMY = 5
"""Up to this many plans, each figure has its range under it."""
_NO_SLIDERS = (
    "Reports and links hold the saved plans, and leave out what you have tried with the "
    "sliders. To include that, enter it under Compare plans."
)
_WHAT_IF = len(palette.PLANS) - 1


def show() -> None:
    """Draw the whole view."""
    st.html(ASSETS / "meeting.css")
    with st.container(key="meeting", gap=None):
        _top(visit().scenario)
        _room()


@st.fragment
@mirror.receipts("room")
def _room() -> None:
    """All that a control redraws."""
    sliders.in_play()
    questions = sliders.questions()
    scenario = visit().scenario
    if questions.refill is not None:
        job = partial(ready, with_newcomers(scenario, questions))
        scenario = remembered(("newcomers", scenario, questions.refill), "Forecasting…", job)
    else:
        st.empty()
    scenario = with_moves(scenario, visit().plan, questions)
    st.html(_screen(scenario, questions, compared(scenario).plans))
    sliders.show()
    address.keep()


def _screen(scenario: Scenario, questions: Questions, plans: Sequence[Outcome]) -> str:
    looks = list(range(len(plans)))
    if questions.has_plan:
        looks[-1] = _WHAT_IF
    saved = plans[:-1] if questions.has_plan else plans
    labels, tags = names.labels(saved, 60), names.letters(saved)
    called = list(tags)
    if questions.has_plan:
        labels.append(f"{plans[-1].name}: plan {tags[visit().plan_index]}, as on the sliders")
        tags.append("?")
        called.append(names.quoted_name(plans[-1]))
    remarks = escape(council.small_print(scenario, plans))
    if shortfall := comparison.shortfall(plans, called):
        remarks = f"<strong>{escape(shortfall)}</strong> {remarks}"
    tips = [description.describe(scenario, plan) for plan in scenario.plans]
    crowded = " gm-crowded" if len(plans) > _ROOMY else ""
    return (
        f'<div class="gm-room{crowded}" style="--rows: {max(len(plans), 3)}">'
        f"{_chart(scenario, plans, tags, looks)}{_table(scenario, plans, labels, tips, looks)}"
        f'<p class="gm-room-print">{remarks}</p></div>'
    )


def _top(scenario: Scenario) -> None:
    def describe() -> None:
        with st.container(width=620, gap="xsmall"):
            for label, saved in zip(names.labels(scenario.plans, 80), scenario.plans, strict=True):
                what = description.describe(scenario, saved)
                display.notice("note", what, lead=f"{label}:")
            for text in nuisance.every_evidence(scenario):
                display.hint(text)
            display.hint(
                f"The flock: {description.flock(scenario)} {description.hunting(scenario)}"
            )

    with st.container(gap=None):
        plan = compared(scenario).plans[0]
    with st.container(
        horizontal=True, vertical_alignment="center", key="meeting_top", gap="xsmall"
    ):
        name = fmt.shortened(scenario.report.title or scenario.name or "Canada geese", 60)
        st.html(
            f'<div class="gm-room-head"><h1>{escape(name)}</h1>'
            f"<p>{escape(council.situation(scenario, plan))}</p></div>"
        )
        display.popover("The plans", "meeting_plans", describe)
        remark = _NO_SLIDERS if sliders.questions() != Questions() else None
        header.report_button(remark)
        header.share_button(remark)
        st.page_link(menu.page("compare"), label="Leave")
    header.problems()


def _chart(scenario: Scenario, plans: Sequence[Outcome], tags: list[str], looks: list[int]) -> str:
    """The plan under discussion, or the floor's change to it, shows its range in every year."""
    is_asked = looks[-1] == _WHAT_IF
    ends = [*tags[:-1], "What if"] if is_asked else tags
    shaded = [len(plans) - 1 if is_asked else visit().plan_index]
    svg = drawing.lines(plans, ends, looks, _SHEET, scenario.due, tags=tags, shaded=shaded)
    summary = council.chart_text(scenario, plans, [plan.name for plan in plans])
    return display.picture(svg, summary)


def _table(
    scenario: Scenario,
    plans: Sequence[Outcome],
    labels: list[str],
    tips: list[str],
    looks: list[int],
) -> str:
    found = council.measures(scenario, plans, briefly=True)
    widths = [_width(heading, [row[heading] for row in found]) for heading in found[0]]
    head = "".join(f'<th scope="col">{escape(heading)}</th>' for heading in found[0])
    rows = []
    for label, tip, look, figures in zip(labels, tips, looks, found, strict=True):
        cells = "".join(
            f'<td class="gm-figure" data-heading="{escape(heading)}">{display.cell(text)}</td>'
            for heading, text in figures.items()
        )
        kind = {_WHAT_IF: "gm-what-if", visit().plan_index: "gm-discussed"}.get(look, "")
        rows.append(
            f'<tr class="{kind}" style="--plan: {palette.PLANS[look][0]}"><th scope="row" '
            f'title="{escape(tip)}"><span>{escape(label)}</span></th>{cells}</tr>'
        )
    return (
        f'<div role="region" aria-label="The plans side by side" tabindex="0" '
        f'style="--digits: {sum(widths)}; --columns: {" ".join(f"{x}fr" for x in widths)}">'
        f'<table><thead><tr><th scope="col">Plan</th>{head}</tr></thead>'
        f"<tbody>{''.join(rows)}</tbody></table></div>"
    )


def _width(heading: str, cells: Sequence[str]) -> int:
    """A column's width in digits: enough for its longest word, and a gap.

    Headings and ranges are in smaller type than the figures, so their letters count for less.
    """
    figures = [word for cell in cells for word in cell.partition("\n")[0].split()]
    words = " ".join([heading, *cells]).split()
    return 1 + max(5, *map(len, figures), *(round(0.8 * len(word)) for word in words))
