"""The choice between the two questions, and what the site model asks about a real flock."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from goosemodel.fields import Choice, Field, Number
from goosemodel.monitoring.update import ready
from goosemodel.reporting.inputs import changes
from goosemodel.reporting.site import QUESTIONS
from goosemodel.results import SITE
from goosemodel.scenario import edits
from goosemodel.scenario import parameters as p
from goosemodel.scenario.presets import REFILL_SOURCE
from goosemodel.scenario.schema import Scenario
from goosemodel.scenario.site import ENOUGH_FOR_A_TREND, SiteModel
from goosemodel.ui.framework import controls
from goosemodel.ui.framework.state import Remark, visit

_QUESTION = Field(
    "Your question",
    "For a real flock, the site model allows for counting error, for rates that differ from those "
    "given, and for a site that draws geese towards a level. What the rates imply is the paper's "
    "model (Beston et al. 2016), which takes them as right. Only this choice changes the model.",
)
_ANSWERS = "site_answers"
"""The view that keeps the answers about a site while its rates are being asked about."""
_NEARBY = Field(
    "Are there other geese nearby?",
    'Neighbours move into places left empty: 20% of them each year for "Some", and 40% for "Many". '
    'Choose "No" for a whole state, or where the plan covers the neighbours too. Other levels are '
    f"under Model options.\n\n{REFILL_SOURCE}",
)
_NOT_SURE = -1.0
_REFILLS = {0.0: "No", 0.2: "Some", 0.4: "Many"}
_PACE = Number(
    "By how much?",
    "The yearly change, if you know it. It may be left empty.",
    "a year",
    0,
    0.5,
    percent=True,
)


def question() -> None:
    """Draw the choice between the two questions."""
    controls.radio("basis", _QUESTION, QUESTIONS, visit().scenario.basis, set_basis)
    controls.refusals("basis")


def set_basis(scenario: Scenario, basis: str) -> Scenario:
    """Return the scenario asking that question. Going there and back restores it."""
    current = visit()
    left, arrived = current.views.get(_ANSWERS, (None, None))
    if arrived == scenario:
        edited: Scenario = left
    elif basis == SITE:
        edited = ready(edits.as_real_flock(scenario, left and left.site_model))
    else:
        edited = edits.as_rates(scenario)
    current.views[_ANSWERS] = scenario, edited
    lines = list(changes(scenario, edited, but=["model", "site_model"]))
    if scenario.start_year and (past := scenario.years_past()) > edited.years_past():
        lines.append(
            f"Plans now start in {scenario.start_year}, the year of the count, and not in "
            f"{scenario.start_year + past}. They take the place of any work recorded since."
        )
    if lines:
        current.remark = Remark("That also changed:", lines)
    return edited


def nearby() -> None:
    """Draw the choice of how many geese live nearby."""
    scenario = visit().scenario
    chosen = _NOT_SURE if scenario.nearby is None else float(scenario.nearby)
    options = ({_NOT_SURE: "Not sure"} if scenario.site_model else {}) | _REFILLS
    options.setdefault(chosen, p.REFILL.show(chosen))
    field = (
        replace(_NEARBY, label="Are there other geese, outside these sites?")
        if scenario.sites
        else _NEARBY
    )
    controls.segments("nearby", field, options, chosen, _set_nearby)
    controls.refusals("nearby")


def _set_nearby(scenario: Scenario, refill: float) -> Scenario:
    return edits.with_refill(scenario, None if refill == _NOT_SURE else refill)


def trend() -> None:
    """Ask about the count and the trend, unless there are counts enough to show them."""
    site = visit().scenario.site_model
    with st.container(gap="xsmall"):
        if site is None or (site.estimate and site.estimate.counts >= ENOUGH_FOR_A_TREND):
            return
        choice("counted")
        word = _trend_word(site)
        field = _choice_field("trend")
        if site.trend_year:
            field = replace(field, label=f"Up to {site.trend_year}, had the flock been")
        controls.segments("trend", field, field.options, word, _set_trend)
        if word in ("growing", "shrinking"):
            pace = None if site.growth_rate is None else round(abs(site.growth_rate - 1), 10)
            setter = partial(_set_pace, word)
            controls.number("growth_rate", _PACE, pace, setter, optional="Not sure")
        if word == "growing":
            choice("room")
        controls.refusals("trend", "growth_rate")


def more() -> None:
    """Draw the questions that most visitors can leave alone."""
    site = visit().scenario.site_model
    with st.container(gap="xsmall"):
        if site is None:
            return
        asks_trend = site.estimate is None or site.estimate.counts < ENOUGH_FOR_A_TREND
        if not asks_trend:
            choice("counted")
        if not (asks_trend and _trend_word(site) == "growing"):
            choice("room")
        label = f"Nests found in {site.nests_year}" if site.nests_year else None
        number("nests_found", optional="Not known", label=label)


def choice(key: str) -> None:
    """Draw one of the site model's questions that has a few answers."""
    field, value = _choice_field(key), getattr(visit().scenario.site_model, key)
    controls.segments(key, field, field.options, value, partial(_answered, key))
    controls.refusals(key)


def number(key: str, optional: str, label: str | None = None) -> None:
    """Draw one of the site model's questions that takes a number."""
    field, value = p.SITE_ANSWERS[key], getattr(visit().scenario.site_model, key)
    assert isinstance(field, Number)
    controls.number(
        f"site_{key}", field, value, partial(_answered, key), optional=optional, label=label
    )
    controls.refusals(f"site_{key}")


def _choice_field(key: str) -> Choice:
    field = p.SITE_ANSWERS[key]
    assert isinstance(field, Choice)
    return field


def _trend_word(site: SiteModel) -> str:
    if site.growth_rate is None:
        return site.trend
    return "growing" if site.growth_rate > 1 else "shrinking" if site.growth_rate < 1 else "steady"


def _set_trend(scenario: Scenario, word: str) -> Scenario:
    return _answered("growth_rate", _answered("trend", scenario, word), None)


def _set_pace(word: str, scenario: Scenario, pace: float | None) -> Scenario:
    rate = None if pace is None else round(1 + pace if word == "growing" else 1 - pace, 10)
    return _answered("growth_rate", _answered("trend", scenario, word), rate)


def _answered(key: str, scenario: Scenario, value: Any) -> Scenario:
    return edits.with_answers(scenario, **{key: value})
