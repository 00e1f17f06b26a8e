"""The parts of the Methods page."""

import re
from importlib import resources

import streamlit as st

from goosemodel import __version__
from goosemodel.reporting.tables import Table
from goosemodel.scenario import parameters as p
from goosemodel.scenario import presets
from goosemodel.scenario.levers import LEVERS
from goosemodel.ui.framework import display
from goosemodel.validation import alisauskas, beston, sheaffer
from goosemodel.validation.table import comparison_table

_ASSETS = resources.files("goosemodel.ui") / "assets"


def section(title: str) -> None:
    """Show one ``##`` section of assets/methods.md."""
    parts = re.split(r"^## (.+)\n", (_ASSETS / "methods.md").read_text("utf-8"), flags=re.M)
    st.header(title)
    st.markdown(dict(zip(parts[1::2], parts[2::2], strict=True))[title])


def life_cycle() -> None:
    """Show the diagram of the age classes."""
    st.image(
        (_ASSETS / "life-cycle.svg").read_text("utf-8"),
        width=680,
        alt="Geese that survive move up through ages 1 to 5 and then stay in class 6+. Every age "
        "class adds young to age 1, older classes the most.",
    )


def preset_values() -> None:
    """Show every preset's rates, as mean (variance), and its management, with their sources."""
    flocks = presets.PRESETS.values()
    rows = []
    for name, field in p.RATES.items():
        rates = [flock.rates[name] for flock in flocks]
        source = " ".join(dict.fromkeys(rate.source for rate in rates))
        rows.append((field.label, *(f"{r.mean:g} ({r.variance:g})" for r in rates), source))
    breeding = (", ".join(f"{share:g}" for share in flock.breeding_propensity) for flock in flocks)
    rows.append(("Breeding propensity, ages 1 to 6+", *breeding, presets.BREEDING_SOURCE))
    for name in presets.PRESETS[presets.DEFAULT_PRESET].current:
        levels = (f"{flock.current[name]:g}" for flock in flocks)
        rows.append((f"Current {LEVERS[name].label.lower()}", *levels, presets.CURRENT_SOURCE))
    slopes = (f"{flock.line['slope']:.3f}" for flock in flocks)
    rows.append(("Slope of juvenile on adult harvest", *slopes, presets.LINE_SOURCE))

    headings = ("Rate", *p.PRESET.options.values(), "Source")
    display.table(Table.from_rows(headings, rows), "The presets and their sources", style="prose")


def published_figures() -> None:
    """Show our figures beside each paper's, with its tables cell by cell."""
    for index, (paper, comparisons, details) in enumerate(_computed()):
        st.subheader(paper, anchor=False)
        display.table(comparisons, f"Our figures beside those of {paper}", style="prose")
        for number, (heading, table) in enumerate(details.items()):
            display.numbers(table, heading, f"published_{index + 1}_{number + 1}", heading)


def version() -> None:
    """Show the version of goosemodel."""
    display.hint(f"goosemodel {__version__}")


@st.cache_resource(show_spinner="Running the papers' own cases…")
def _computed() -> list[tuple[str, Table, dict[str, Table]]]:
    """Return each paper's title, comparisons and detailed tables.

    All visitors share them, as the inputs are the papers' and never a visitor's.
    """
    return [
        (
            "Beston et al. (2016): resident Canada geese",
            comparison_table(beston.comparisons()),
            {"Its Table 2, cell by cell": beston.table_2_table()},
        ),
        (
            "Alisauskas et al. (2011): snow goose bands",
            comparison_table(alisauskas.comparisons()),
            {"Its Table 8, cell by cell": alisauskas.table_8_table()},
        ),
        (
            "Sheaffer (1993): dusky Canada geese",
            comparison_table(sheaffer.comparisons()),
            {heading: sheaffer.table_of(cells) for heading, cells in sheaffer.details().items()},
        ),
    ]
