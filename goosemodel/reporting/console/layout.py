"""Paragraphs, tables and pages as plain text."""

import textwrap
from collections.abc import Iterable

from goosemodel.estimation.fitting.selection import ModelFindings
from goosemodel.monthly.results import Hunting
from goosemodel.reporting.field import models
from goosemodel.reporting.site import basis_label
from goosemodel.reporting.tables import Figure, Table
from goosemodel.results import Answer, Findings, Result
from goosemodel.scenario.schema import Scenario

_WIDTH = 88


def model_sections(result: ModelFindings) -> list[str]:
    """Write the table of models, their fit and any slopes."""
    slopes = [columns(models.slope_table(result))] if result.slopes else []
    return [columns(models.table(result.models)), wrap(models.fit_summary(result)), *slopes]


def labelled(shown: Iterable[Figure]) -> list[tuple[str, str]]:
    """Return each figure as its label and one line of text."""
    return [(figure.label, "; ".join([figure.value, *figure.details])) for figure in shown]


def page(scenario: Scenario | None, result: Findings, *sections: str) -> str:
    """Join the sections under a title, and end with the result's warnings and notes."""
    plan = f"Plan: {result.plan}" if isinstance(result, Result) else ""
    basis = ""
    if isinstance(result, Answer) and not isinstance(result, Hunting):
        basis = f"Basis: {basis_label(result.basis, scenario.model if scenario else 'full')}"
    title = "\n".join(filter(None, [scenario.name if scenario else "", plan, basis]))
    remarks = [wrap(f"Warning: {text}") for text in result.warnings]
    remarks += [wrap(f"Note: {text}") for text in result.notes]
    return "\n\n".join(filter(None, [title, *sections, *remarks]))


def wrap(text: str) -> str:
    """Break a paragraph into lines that fit a terminal."""
    return textwrap.fill(text, _WIDTH)


def pairs(lines: Iterable[tuple[str, str]]) -> str:
    """Write each label and its text on a line, with the texts aligned."""
    rows = list(lines)
    width = max(len(label) for label, _ in rows)
    return "\n".join(f"{label:<{width}}  {text}" for label, text in rows)


def columns(table: Table) -> str:
    """Write a table in aligned columns."""
    rows = [tuple(table.headings), *table.rows()]
    first, *widths = (max(map(len, cells)) for cells in zip(*rows, strict=True))
    return "\n".join(
        "  ".join([label.ljust(first), *map(str.rjust, cells, widths)]).rstrip()
        for label, *cells in rows
    )


def on_one_line(table: Table) -> str:
    """Write a table with each cell's small print in brackets."""

    def cell(text: str) -> str:
        main, _, small = text.partition("\n")
        return f"{main} ({small})" if small else main

    return columns(Table.from_rows(table.headings, [[*map(cell, row)] for row in table.rows()]))
