"""The top of a page: its title, and the buttons that act on the whole scenario."""

import re
from collections.abc import Callable
from functools import partial
from html import escape
from threading import Event

import streamlit as st

from goosemodel.errors import InputError
from goosemodel.monitoring.program.seasons import year_to_record
from goosemodel.progress import Progress
from goosemodel.reporting import export
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.inputs import changes
from goosemodel.reporting.site import basis_label
from goosemodel.scenario import edits
from goosemodel.scenario import parameters as p
from goosemodel.scenario.examples import EXAMPLES, Example
from goosemodel.scenario.schema import Scenario
from goosemodel.storage import files, json_text
from goosemodel.ui.framework import address, controls, display, menu
from goosemodel.ui.framework.jobs import with_bar
from goosemodel.ui.framework.state import Remark, visit
from goosemodel.ui.parts import ways_in

_FILE = "scenario"
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_EXPORTS = (
    ("PDF", "report.pdf", "application/pdf", export.report_bytes),
    ("workbook", "workbook.xlsx", _XLSX, export.workbook_bytes),
)
_YEARLY = ("yearly report", "yearly-report.pdf", "application/pdf", export.reviewed_report_bytes)
_PATIENCE = 3
"""Seconds that a click waits for the browser to fetch the file, before the page is drawn again."""


def page_header(title: str, *, named: bool = True, about: Scenario | None = None) -> None:
    """Draw a page's title, and the scenario's buttons. Only a ``named`` one is of the flock.

    A page of the model's results is ``about`` a scenario, and says which question that asks.
    """
    basis = basis_label(about.basis, about.model) if about else None
    display.set_basis(basis)
    with st.container(horizontal=True, vertical_alignment="center", key="header"):
        name = visit().scenario.name if named else ""
        question = f'<p class="gm-basis">{escape(basis)}</p>' if basis else ""
        heading = f'<h1 class="gm-title">{escape(title)} <span>{escape(name)}</span></h1>'
        st.html(f'<div class="gm-heading">{heading}{question}</div>')
        with st.container(horizontal=True, width="content", gap="xsmall", key="header_buttons"):
            display.popover("Start here", "start", _examples, primary=True)
            st.button("Undo", key="undo", on_click=visit().undo, disabled=not visit().history)
            display.popover("Open", "open", _open)
            display.popover("Save", "save", _save)
            share_button()
            if named:
                report_button()
    status(with_link=title != menu.TITLES["counts"])
    problems()
    ways_in.questions()


def share_button(remark: str | None = None) -> None:
    """Draw the button that gives a link to the scenario, with any ``remark`` above it."""
    display.popover("Share", "share", partial(_share, remark))


def report_button(remark: str | None = None) -> None:
    """Draw the button that makes the PDF and the workbook, with any ``remark`` above them."""

    def fill() -> None:
        with st.container(width=380):
            display.notice("warning", *filter(None, [remark]))
            _report()

    display.popover("Report", "report", fill)


def open_example(example: Example) -> None:
    """Put an example in the place of the scenario on screen."""
    visit().open("example", example.in_the_app)
    st.session_state["start"] = False
    st.session_state.pop("panel_tab", None)


def _examples() -> None:
    with st.container(width=380):
        ways_in.show("menu")
    display.hint("Or look at an example:")
    for key, example in EXAMPLES.items():
        if "sites" in example.keys:
            continue
        with st.container(gap="xxsmall", width=380):
            st.button(example.title, key=f"example_{key}", on_click=open_example, args=(example,))
            display.hint(example.description)
    st.page_link(menu.page("sites"), label="Several parks or flocks? Start on the Sites page")


def _open() -> None:
    label = "Open a scenario (.json) or its workbook (.xlsx)"
    controls.upload_box(_FILE, label, json_text.MAX_MB, _load)
    display.hint("It replaces the scenario on screen. A file that cannot be used changes nothing.")
    with st.empty():
        if error := visit().refusals.get(_FILE):
            lead = f"{visit().views.get(_FILE, 'The file')} was not opened."
            display.notice("error", *map(str, error.problems), lead=lead)


def _load(name: str, content: bytes) -> None:
    current, name = visit(), fmt.shortened(name, 60)
    try:
        scenario, original = files.with_original(content)
    except InputError as error:
        current.refusals[_FILE], current.views[_FILE] = error, name
        return
    before = current.scenario
    if not current.open(_FILE, lambda: scenario):
        current.views[_FILE] = name
        return
    current.saved = original.model_copy(update={"showing": None})
    edits_made = changes(original, scenario)
    lead = f"Opened {name}, with your changes:" if edits_made else f"Opened {name}."
    if caught_up := current.remark:
        lead, edits_made = f"Opened {name}. {caught_up.lead}", [*edits_made, *caught_up.lines]
    current.remark = Remark(lead, edits_made, undoable=current.scenario != before)
    st.session_state["open"] = False


def _save() -> None:
    current = visit()
    controls.text("name", p.NAME, current.scenario.name, controls.top_level("name"))
    controls.refusals("name")
    save_button("Save scenario file", "save_file")
    display.hint("The file holds every value, so it gives the same numbers whenever it is opened.")


def _report() -> None:
    current = visit()
    for key, field in p.COVER.items():
        value = getattr(current.scenario.report, key)
        controls.text(key, field, value, partial(_set_cover, key))
    controls.refusals(*p.COVER)
    display.folded("Your background and recommendation", "own_words", _own_words)
    with st.container(horizontal=True):
        for export_kind in _EXPORTS:
            _export(*export_kind)
        if current.scenario.program:
            _export(*_YEARLY)
    display.hint(
        "The PDF is a memo for a council, with charts and its inputs. The Excel workbook holds "
        "the inputs and results; change its inputs and open it here again."
    )
    if current.scenario.program:
        display.hint("The yearly report is two pages for funders: the program against its plan.")


def _own_words() -> None:
    for key, field in p.OWN_WORDS.items():
        value = getattr(visit().scenario.report, key)
        controls.paragraphs(key, field, value, partial(_set_cover, key))
    controls.refusals(*p.OWN_WORDS)


def _export(
    name: str, ending: str, mime: str, build: Callable[[Scenario, Progress], bytes]
) -> None:
    """Draw a button that makes a file, then one that downloads it.

    A download at one click would miss a title that is still being typed.
    """
    scenario, key, slot = visit().whole(), f"export_{ending.split('.')[0]}", st.empty()
    made = visit().exports
    if key not in made or made[key][0] != scenario:
        made.pop(key, None)
        if not slot.button(f"Make the {name}", key=f"{key}_make"):
            return
        job = partial(build, scenario)
        made[key] = scenario, with_bar(f"Making the {name}…", job, long=True)
    slot.download_button(
        f"Download the {name}",
        made[key][1],
        file_name=file_name(scenario.name, ending),
        mime=mime,
        type="primary",
        key=key,
        on_click="ignore",
    )


def _set_cover(key: str, scenario: Scenario, value: str) -> Scenario:
    return edits.with_entry(scenario, "report", key, value)


def _share(remark: str | None) -> None:
    display.notice("warning", *filter(None, [remark]))
    if (link := address.link()) is None:
        display.hint("This scenario is too large for a link. Save it, and send the file.")
        return
    display.hint("Copy this link: it holds the whole scenario. Nothing is stored on the server.")
    with st.container(key="share_link"):
        st.code(link, language=None, wrap_lines=True, height=130)


def problems() -> None:
    """Say so if the link that the visitor came by did not open."""
    if error := visit().refusals.get(address.LINK):
        lead = "The link was not opened, so this is the New Jersey example."
        display.notice("error", *map(str, error.problems), lead=lead)
    else:
        st.empty()


def file_name(name: str, ending: str = "scenario.json") -> str:
    """Return a download's name, made of the letters and digits in ``name`` and then ``ending``.

    So no name can reach another folder or upset a system.
    """
    stem = "-".join(re.findall(r"[^\W_]+", name.lower()))[:50].strip("-")
    return f"{stem or 'goose'}-{ending}"


def save_button(label: str, key: str, *, primary: bool = True) -> None:
    """Draw a button that downloads the scenario. Only what the file then holds counts as saved."""
    current = visit()
    fetched: Event = st.session_state.setdefault("file_fetched", Event())

    def content() -> bytes:
        whole = current.whole()
        current.saved = whole.model_copy(update={"showing": None})
        fetched.set()
        return json_text.to_bytes(whole)

    def wait_for_it() -> None:
        fetched.wait(_PATIENCE)
        fetched.clear()

    st.download_button(
        label,
        content,
        file_name=file_name(current.scenario.name),
        mime="application/json",
        type="primary" if primary else "secondary",
        key=key,
        on_click=wait_for_it if current.scenario.program else "ignore",
    )


def status(*, with_link: bool) -> None:
    """Say whether a program has unsaved changes, and ``with_link`` where its year is recorded.

    The line is always there for a program, so that no box moves when an edit changes it.
    """
    current = visit()
    scenario = current.scenario
    with st.container(horizontal=True, vertical_alignment="center", key="saving"):
        if scenario.program is None:
            return
        with st.container(key="year_not_added"):
            text = "Click Add to the record, or the file will not have them."
            display.notice("warning", text, lead="A year's figures are only typed.")
        if current.is_saved:
            display.notice("note", "Your file holds the program as it is now.", lead="Saved.")
        else:
            lead, text = "Changes not saved yet.", "The file is the program's only record."
            display.notice("warning", text, lead=lead)
        save_button("Save the file", "save_program", primary=not current.is_saved)
        if with_link:
            label = f"Review it, or record {year_to_record(scenario)}"
            st.page_link(menu.page("counts"), label=label)
