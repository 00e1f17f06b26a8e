"""The forecasts on screen."""

from functools import partial

from goosemodel.engine.forecast import Forecast, forecast
from goosemodel.scenario.management import Plan
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.framework.jobs import is_large, remembered
from goosemodel.ui.framework.state import visit


def forecast_of(plan: Plan | None, scenario: Scenario | None = None) -> Forecast:
    """Return the forecast for a plan, or for current management, kept for this visitor alone.

    It is of the visitor's own scenario, unless another is given.
    """
    scenario = (scenario or visit().scenario).for_forecasts(plan)
    job = partial(forecast, scenario)
    return remembered(("forecast", scenario), "Forecasting…", job, long=is_large(scenario))
