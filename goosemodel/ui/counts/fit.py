"""Tuning the model to the counts, and carrying the result into the scenario."""

from functools import partial

import streamlit as st

from goosemodel.errors import InputError
from goosemodel.fields import Choice
from goosemodel.monitoring.calibrate import Calibration, calibrate, with_calibration
from goosemodel.monitoring.update import in_papers_model
from goosemodel.reporting.counts import calibration
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.counts import example
from goosemodel.ui.framework import controls, display
from goosemodel.ui.framework.jobs import remembered
from goosemodel.ui.framework.state import visit
from goosemodel.ui.parts import adopt

_NOTHING = "nothing"
_HELP = "The starting flock is always fitted. Everything else stays as it is in your scenario."


def show() -> None:
    """Draw the choice of what to fit, and after Fit is pressed the result."""
    views = visit().views
    with st.container(gap="xsmall"):
        display.hint(
            "This fits the paper's model, and takes all that you do not choose as right. On real "
            "sites its forecasts have run too high, with ranges that are too narrow."
        )
        with st.container(horizontal=True, vertical_alignment="bottom"):
            names = _chosen()
            if st.button("Fit", key="fit", type="primary"):
                views["fitted"] = visit().scenario, names
        before, fitted = views.get("fitted", (None, None))
        if before is None or fitted != names:
            return
        if visit().scenario != before and not adopt.was_used("calibration", before):
            return
        try:
            tuned: Calibration = remembered(
                ("calibration", before, names),
                "Fitting the model to your counts…",
                partial(calibrate, in_papers_model(before), names),
                long=True,
            )
        except InputError as error:
            display.refusal(error, "note")
            return
        _result(before, tuned)


def _chosen() -> tuple[str, ...]:
    """Draw the two boxes, and return the names of the one or two quantities to fit."""
    views = visit().views
    usual = "refill" if in_papers_model(visit().scenario).refill else "gosling_survival"
    first = views.setdefault("fit_first", usual)
    others = {_NOTHING: "Nothing else"} | calibration.LABELS
    del others[first]
    second = views.get("fit_second") if views.get("fit_second") in others else _NOTHING
    boxes = (
        ("fit_first", Choice("What may differ", _HELP, calibration.LABELS), first),
        ("fit_second", Choice("And also", "Two quantities need more counts.", others), second),
    )
    for key, field, value in boxes:
        with st.container(width=290):
            controls.select(key, field, str(value), controls.view(key))
    return tuple(str(name) for name in (first, second) if name != _NOTHING)


def _result(before: Scenario, tuned: Calibration) -> None:
    before = in_papers_model(before)
    display.finding(calibration.headline(tuned))
    display.notice("warning", *calibration.cautions(tuned))
    display.table(calibration.table(before, tuned), "The fitted values")
    adopt.button(
        "calibration",
        lambda scenario: example.noted(
            scenario, with_calibration(in_papers_model(scenario), tuned)
        ),
        calibration.what_is_carried(before, tuned),
    )
