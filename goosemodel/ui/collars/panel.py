"""The Collar sightings page's inputs."""

from functools import partial

import streamlit as st

from goosemodel.estimation.collars import survival
from goosemodel.estimation.collars.data import Histories, Log
from goosemodel.estimation.collars.subflocks import MOST_SUBFLOCKS
from goosemodel.estimation.days import MONTHS
from goosemodel.fields import Choice, Field, Number, Text
from goosemodel.tables.collars.codes import BandRecoveries
from goosemodel.ui.collars import inputs
from goosemodel.ui.collars.inputs import FLOCKS, OWN, PERIODS, SIGHTINGS, YEARLY
from goosemodel.ui.framework import controls, display, menu
from goosemodel.ui.parts import fitted, intake

_PERIODS = Choice(
    "Sampling periods",
    "A bird counts as seen or not in each period. They work best when short next to the gaps "
    "between them.",
    {
        "month": "Each month",
        "quarter": "Each quarter",
        YEARLY: "Some months of each year",
        OWN: "My own dates",
    },
)
_MONTHS = {month: month.capitalize() for month in MONTHS}
_BETWEEN = Text("Months between periods", "One number, or one for each interval, such as 4 3 9.")
_LOSS = Field(
    "Allow for collar loss", "From birds known by their leg band, with or without a collar."
)
_SUBFLOCKS = Number(
    "Subflocks", "How many to divide the birds into.", "", 2, MOST_SUBFLOCKS, whole=True
)


def show(given: Log | Histories | None) -> None:
    """Draw the inputs in their three tabs."""
    tabs = {"Sightings": _sightings, "Periods": _periods, "Models": _models}
    display.panel("collars_tab", {name: partial(fill, given) for name, fill in tabs.items()})


def _sightings(given: Log | Histories | None) -> None:
    display.hint(
        "Give a log with a row for each sighting, or capture histories such as a MARK .inp file. "
        "Include every bird collared, even those never seen again."
    )
    SIGHTINGS.way()
    SIGHTINGS.account()
    with st.container():
        if SIGHTINGS.reading and isinstance(SIGHTINGS.reading.error, BandRecoveries):
            st.page_link(menu.page("bands"), label="Go to Band recoveries")
    intake.templates(
        {"Template: log": "sightings-template.csv", "Template: histories": "histories-template.csv"}
    )
    hint = "For the population's size: every flock examined, even those with no collar."
    by_period = isinstance(given, Histories)
    FLOCKS.box("Flock counts", hint, f"flocks{'-by-period' if by_period else ''}-template.csv")


def _periods(given: Log | Histories | None) -> None:
    if given is None:
        display.hint("Give the sightings first.")
        return
    if isinstance(given, Histories):
        key = "collars_months"
        months = controls.viewed(key, inputs.own_months(given))
        controls.text(key, _BETWEEN, months, controls.view(key))
        return
    kind, *ends = inputs.kind_and_months(given)
    controls.select("collars_periods", _PERIODS, kind, controls.view("collars_periods"))
    if kind == YEARLY:
        columns = st.columns(2, wrap=False)
        for column, label, month in zip(columns, ("From", "To"), ends, strict=True):
            with column:
                key = f"collars_{label.lower()}"
                controls.select(key, Choice(label, "", _MONTHS), month, controls.view(key))
    elif kind == OWN:
        display.hint("A row for each period, with its first and last day under From and To.")
        PERIODS.way()
        PERIODS.account()
        intake.templates({"Template": "periods-template.csv"})


def _models(given: Log | Histories | None) -> None:
    if given is None:
        display.hint("Give the sightings first.")
        return
    usual, group = survival.candidates(given), given.grouping
    more = ["1", "period", "year", "trend"]
    if len(given.group.names) > 1:
        more += [group, *(f"{group}{sign}{term}" for term in more[1:] for sign in "+*")]
    fitted.term_menu("collars_terms_survival", "Survival may depend on", usual[0], more)
    fitted.term_menu(
        "collars_terms_sighting", "The chance of being seen may depend on", usual[1], more
    )
    with st.container():
        if isinstance(given, Log) and len(given.checks.bird):
            key = "collars_loss"
            controls.toggle(key, _LOSS, controls.viewed(key, True), controls.view(key))
            if controls.viewed(key, True):
                label, by_group = "Collar loss may depend on", [group, f"{group}+age"]
                fitted.term_menu("collars_terms_retention", label, ["1", "age"], by_group)
    fitted.c_hat_box("collars_c_hat")
    if isinstance(given, Log) and given.region:
        controls.view_number("collars_subflocks", _SUBFLOCKS, optional="Chosen from the data")
