"""The forecasts on screen, with a quick look first where whole birds would make a slider lag."""

import time
from functools import partial

import streamlit as st

from goosemodel.engine.forecast import Forecast, forecast
from goosemodel.scenario.cautions import FEW_RUNS
from goosemodel.scenario.levers import Plan
from goosemodel.scenario.schema import Scenario
from goosemodel.ui import display
from goosemodel.ui.progress import is_large, remembered
from goosemodel.ui.state import visit

_PAUSE = 0.35
"""Seconds for the quick look to be drawn, and for the next move to come before the full work."""


def forecast_of(plan: Plan | None) -> Forecast:
    """For a plan, or for current management. Kept for each visitor, and never shared."""
    scenario = visit().scenario.for_forecasts(plan)
    if ("forecast", scenario) not in visit().results:
        scenario = quick_look(scenario, FEW_RUNS)
    job = partial(forecast, scenario)
    return remembered(("forecast", scenario), "Forecasting…", job, long=is_large(scenario))


def quick_look(scenario: Scenario, runs: int) -> Scenario:
    """With fewer runs, if a slider has just moved and the full number would be slow."""
    current = visit()
    if not (
        current.sliding and scenario.runs > runs and (scenario.whole_birds or is_large(scenario))
    ):
        return scenario
    current.quick_runs = runs
    return scenario.model_copy(update={"runs": runs})


def settle() -> None:
    """End a run. If it showed a quick look, say so, and follow it with the full result."""
    current = visit()
    runs, current.quick_runs, current.sliding = current.quick_runs, None, False
    if runs:
        display.badge(f"A quick look at {runs:,} futures. The full result follows.")
        time.sleep(_PAUSE)
        st.rerun()
