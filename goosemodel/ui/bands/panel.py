"""The Band recoveries page's inputs."""

from functools import partial

import streamlit as st

from goosemodel.estimation.bands import survival
from goosemodel.estimation.bands.data import Matrices
from goosemodel.estimation.bands.harvest import ASSUMED_REPORTING
from goosemodel.fields import Field, Number
from goosemodel.tables.bands.records import Records
from goosemodel.ui.bands.inputs import BANDINGS, BANDS, FILTERS, REPORTING, REWARDS, YEARLY, Given
from goosemodel.ui.framework import controls, display
from goosemodel.ui.parts import fitted, intake

_SOURCE = Field(
    "How many bands do hunters report?",
    "The harvest rate is the share of bands that come back in their first season, divided by this.",
)
_SOURCES = {"number": "One rate", "table": "By year", "rewards": "Reward bands"}
_RATE = Number(
    "Reporting rate", "The share of recovered bands that is reported.", "", 0.01, 1, percent=True
)
_RATE_SE = Number("Standard error", "How unsure that rate is.", "points", 0, 0.5, percent=True)
_LOSS = Number(
    "Band loss",
    "Reward bands that fall off before their first season.",
    "of reward bands",
    0,
    0.5,
    percent=True,
)
_BIAS = Number(
    "Harvest bias factor",
    "The harvest is multiplied by this. Surveys of hunters may overstate it: Alisauskas et al. "
    "(2011) also tried 0.589.",
    "",
    0.01,
    100,
)
_WEIGHTED = Field(
    "Weight the groups by their size",
    "Pooling gives a heavily banded group too much say. Give each group's share of all the birds.",
)
_SHARE = Number("Share of the population", "", "", 0, 1, percent=True)
_MOST_SHARES = 8


def show(given: Given) -> None:
    """Draw the inputs in their three tabs."""
    parts = {"Recoveries": _recoveries, "Harvest": _harvest, "Models": _models}
    display.panel("bands_tab", {name: partial(fill, given) for name, fill in parts.items()})


def shares(matrices: Matrices) -> dict[str, float] | None:
    """Return each group's share of the population, or ``None`` if the groups are pooled."""
    if not (controls.viewed("bands_weighted") and 1 < len(matrices.groups) <= _MOST_SHARES):
        return None
    even = 1 / len(matrices.groups)
    return {x: controls.viewed(f"bands_share_{at}", even) for at, x in enumerate(matrices.groups)}


def _recoveries(given: Given) -> None:
    display.hint(
        "Give a table with a row for each year's banding and a column for each season, live/dead "
        "histories or matrices for MARK, or records from the Bird Banding Laboratory or GameBirds."
    )
    BANDS.way()
    BANDS.account()
    with st.container(gap="xsmall"):
        if isinstance(BANDS.result, Records) and not BANDS.result.bandings:
            BANDINGS.box("The export of birds banded", "Survival needs it too, for the same birds.")
    with st.container(gap="xsmall"):
        if isinstance(BANDS.result, Records):
            FILTERS.account("Change the filters")
    intake.templates(
        {"Template": "recoveries-template.csv", "Live/dead template": "live-dead-template.csv"}
    )


def _harvest(given: Given) -> None:
    setter = controls.view("bands_reporting")
    controls.segments("bands_reporting", _SOURCE, _SOURCES, given.reporting_from, setter)
    with st.container(gap="xsmall"):
        if given.reporting_from == "number":
            usual_rate, usual_se = ASSUMED_REPORTING
            boxes = ("bands_rate", _RATE, usual_rate), ("bands_rate_se", _RATE_SE, usual_se)
            for column, (key, field, usual) in zip(st.columns(2, wrap=False), boxes, strict=True):
                with column:
                    controls.view_number(key, field, optional=f"{usual * 100:g}", show_help=False)
        elif given.reporting_from == "table":
            REPORTING.box("Reporting rates", "A row for each year.", "reporting-template.csv")
        else:
            REWARDS.box("Reward bands", "A row for each reward.", "rewards-template.csv")
            controls.view_number("bands_loss", _LOSS, 0)
    YEARLY.box(
        "Yearly figures",
        "A harvest column gives the population's size, and an age ratio the number of young. Any "
        "column can be a covariate of survival.",
        "yearly-template.csv",
    )
    intake.templates({"Template for harvest by country": "countries-template.csv"})
    with st.container(gap="xsmall"):
        if given.yearly.has("harvest") or given.yearly.has("young_harvest"):
            controls.view_number("bands_bias", _BIAS, 1, step=0.1)
        if given.matrices and 1 < len(given.matrices.groups) <= _MOST_SHARES:
            _shares(given.matrices)


def _shares(matrices: Matrices) -> None:
    key = "bands_weighted"
    controls.toggle(key, _WEIGHTED, controls.viewed(key, False), controls.view(key))
    for at, (group, share) in enumerate((shares(matrices) or {}).items()):
        display.hint(f"{group} (%)")
        label = f"Share of group {at + 1}"
        controls.view_number(f"bands_share_{at}", _SHARE, share, label=label, show_label=False)


def _models(given: Given) -> None:
    if given.matrices is None:
        display.hint("Give the recoveries first.")
        return
    usual = survival.candidates(given.matrices)
    more = survival.other_candidates(given.matrices, list(given.yearly.covariates))
    if not given.matrices.direct_only:
        fitted.term_menu("bands_survival", "Survival may depend on", usual[0], more)
    fitted.term_menu(
        "bands_recovery", "The chance of a band coming back may depend on", usual[1], more
    )
    fitted.c_hat_box("bands_c_hat")
    display.hint("Empty a list to get the usual models back. Covariates go under Harvest.")
