"""The forecasts on screen, with a quick look first where whole birds would make a slider lag."""

import time
from functools import partial

import streamlit as st

from goosemodel.engine.forecast import Forecast, forecast
from goosemodel.planning.variants import continuous
from goosemodel.scenario.cautions import FEW_RUNS
from goosemodel.scenario.management import Plan
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.framework import display
from goosemodel.ui.framework.jobs import PAUSE, is_large, remembered
from goosemodel.ui.framework.state import visit

_RUNS_AT_SITES = 200


def forecast_of(plan: Plan | None, scenario: Scenario | None = None) -> Forecast:
    """Return the forecast for a plan, or for current management, kept for this visitor alone.

    It is of the visitor's own scenario, unless another is given.
    """
    current = visit()
    scenario = (scenario or current.scenario).for_forecasts(plan)
    slow = scenario.runs > FEW_RUNS and (
        scenario.has_whole_birds or scenario.sites or is_large(scenario)
    )
    if current.sliding and slow and ("forecast", scenario) not in current.results:
        scenario, current.quick_look = scenario.model_copy(update={"runs": FEW_RUNS}), True
        if scenario.sites:
            scenario = continuous(scenario).model_copy(update={"runs": _RUNS_AT_SITES})
    job = partial(forecast, scenario)
    return remembered(("forecast", scenario), "Forecasting…", job, long=is_large(scenario))


def settle() -> None:
    """End a run. If it showed a quick look, say so, and follow it with the full result."""
    current = visit()
    quick, current.quick_look, current.sliding = current.quick_look, False, False
    if quick:
        st.html(display.badge("A quick look at fewer futures. The full result follows."))
        time.sleep(PAUSE)
        st.rerun()
