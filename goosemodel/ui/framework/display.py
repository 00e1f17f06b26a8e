"""Pieces of a page. All text is escaped, so a user's words can never become markup or a link."""

import base64
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from html import escape
from typing import Literal

import plotly.graph_objects as go
import streamlit as st

from goosemodel.errors import InputError
from goosemodel.reporting.tables import Column, Figure, Table
from goosemodel.ui.framework.internals import Container

Kind = Literal["error", "warning", "note"]
Style = Literal["numbers", "prose", "plans", "terms", "record"]

_LEAD = {"error": "Not accepted.", "warning": "Check this.", "note": "Note."}


_BASIS = "basis_of_tables"


def set_basis(label: str | None) -> None:
    """Name the basis of the tables that are drawn from here on, or say that they have none."""
    st.session_state[_BASIS] = label


def notice(kind: Kind, *lines: str, lead: str | None = None) -> None:
    """Show a coloured box with a paragraph for each line. With no lines it takes an empty slot."""
    if not lines:
        st.empty()
        return
    lead = _LEAD[kind] if lead is None else lead
    paragraphs = "</p><p>".join(map(escape, lines))
    body = f"<p><strong>{escape(lead)}</strong> {paragraphs}</p>"
    role = "alert" if kind == "error" else "status"
    st.html(f'<div class="gm-notice gm-{kind}" role="{role}">{body}</div>')


def remark(lead: str, lines: Sequence[str]) -> None:
    """Show a sentence in bold, over a list."""
    items = "".join(f"<li>{escape(line)}</li>" for line in lines)
    listed = f'<ul tabindex="0">{items}</ul>' if items else ""
    st.html(f'<div class="gm-remark" role="status"><strong>{escape(lead)}</strong>{listed}</div>')


def refusal(error: InputError, kind: Kind = "error", lead: str | None = None) -> None:
    """Show an error's problems as a notice, without the keys of the scenario file."""
    notice(kind, *(problem.without_keys() for problem in error.problems), lead=lead)


def answer(sentence: str, caveat: str = "") -> None:
    """Show the page's answer in its banner, with any ``caveat`` as a smaller line."""
    small = f" <small>{escape(caveat)}</small>" if caveat else ""
    st.html(f'<p class="gm-answer" role="status">{escape(sentence)}{small}</p>')


def finding(sentence: str) -> None:
    """Show the answer of one card."""
    st.html(f'<p class="gm-finding" role="status">{escape(sentence)}</p>')


def hint(text: str | None) -> None:
    """Show small print. It takes a slot even with no text, so later widgets keep their place."""
    if text:
        st.html(f'<p class="gm-hint">{escape(text)}</p>')
    else:
        st.empty()


def figures(items: Iterable[Figure]) -> None:
    """Show headline figures side by side."""
    cards = "".join(
        f'<div><dt>{escape(item.label)}</dt><dd class="gm-value">{escape(item.value)}</dd>'
        + "".join(f"<dd>{escape(detail)}</dd>" for detail in item.details)
        + "</div>"
        for item in items
    )
    st.html(f'<dl class="gm-figures">{cards}</dl>')


def cell(text: str) -> str:
    """Return a table cell's HTML. A line break starts its small print."""
    main, _, small = map(escape, text.partition("\n"))
    return f"{main} <small>{small}</small>" if small else main


def table(data: Table, label: str, *, style: Style = "numbers") -> None:
    """Show an HTML table, which screen readers follow better than Streamlit's canvas grid."""

    def row(cells: Sequence[str]) -> str:
        rest = "".join(f"<td>{cell(text)}</td>" for text in cells[1:])
        return f'<tr><th scope="row">{escape(cells[0])}</th>{rest}</tr>'

    head = "".join(f'<th scope="col">{escape(heading)}</th>' for heading in data.headings)
    st.html(
        f'<div class="gm-table gm-{style}" role="region" '
        f'tabindex="0" aria-label="{escape(label)}"><table><thead><tr>{head}</tr></thead>'
        f"<tbody>{''.join(map(row, data.rows()))}</tbody></table></div>"
    )


def numbers(data: Table, label: str, key: str, heading: str = "See the numbers") -> None:
    """Show a table and its download, folded under ``heading``. ``label`` is for screen readers."""

    def fill() -> None:
        table(data, label)
        download(data, key)

    folded(heading, f"{key}_numbers", fill)


def folded(label: str, key: str, fill: Callable[[], None]) -> None:
    """Draw an expander, and call ``fill`` only when open, as every element slows each change."""
    if (box := st.expander(label, key=key, on_change="rerun")).open:
        with box:
            fill()


def popover(label: str, key: str, fill: Callable[[], None], *, primary: bool = False) -> None:
    """Draw a button with a pop-up, and call ``fill`` only when that is open."""
    box = st.popover(label, key=key, on_change="rerun", type="primary" if primary else "secondary")
    if box.open:
        with box:
            fill()


def download(data: Table, key: str) -> None:
    """Draw a button that downloads a table as a CSV file named after ``key``.

    A table of the model's results gets a last column that names their basis.
    """
    if basis := st.session_state.get(_BASIS):
        data = Table([*data.columns, Column("Basis", [basis] * len(data.columns[0].values))])
    st.download_button(
        "Download as CSV",
        data.to_csv,
        file_name=f"{key.replace('_', '-')}.csv",
        mime="text/csv",
        key=f"{key}_csv",
        on_click="ignore",
    )


def workspace() -> tuple[Container, Container]:
    """Return a column for a page's inputs, and a wider one for its results."""
    inputs, outputs = st.container(key="workspace").columns([1, 2])
    return inputs, outputs.container(key="outputs")


def panel(key: str, tabs: Mapping[str, Callable[[], None]]) -> None:
    """Draw a page's inputs in tabs, calling only the open tab's function."""
    with st.container(key="panel"):
        drawn = st.tabs(list(tabs), key=key, on_change="rerun")
        for tab, fill in zip(drawn, tabs.values(), strict=True):
            if tab.open:
                with tab:
                    fill()


@contextmanager
def card(title: str, key: str) -> Iterator[Container]:
    """Draw a titled panel, and yield the title's row, which has room for a small control."""
    with st.container(key=f"card_{key}"):
        row = st.container(horizontal=True, vertical_alignment="center")
        row.html(f'<h2 class="gm-card-title">{escape(title)}</h2>')
        yield row


def picture(svg: str, alt: str) -> str:
    """Return the HTML of a drawing, which ``alt`` describes."""
    source = f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"
    return f'<img class="gm-picture" src="{source}" alt="{escape(alt)}">'


def chart(
    summary: str, figure: go.Figure | str, data: Table, key: str, *, opened: bool = False
) -> None:
    """Show a chart with its summary in words, and its numbers, folded unless ``opened``.

    A chart that a report also has is given as SVG.
    """
    hint(summary)
    if isinstance(figure, str):
        st.html(picture(figure, summary))
    else:
        st.plotly_chart(figure, theme=None, key=key, config={"displayModeBar": False}, alt=summary)
    label = f"The numbers of the {key.replace('_', ' ')} chart"
    if opened:
        table(data, label)
    else:
        numbers(data, label, key)
