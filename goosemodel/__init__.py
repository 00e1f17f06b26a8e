"""Forecasts for managers of resident Canada geese.

The names in ``__all__`` are the public API, described in docs/python-api.md. Everything in the
subpackages is internal and may change.
"""

from goosemodel.engine.forecast import Forecast
from goosemodel.engine.sensitivity import Sensitivity
from goosemodel.errors import InputError
from goosemodel.estimation.bands.result import Recoveries
from goosemodel.estimation.collars.result import Sightings
from goosemodel.estimation.trend import Trend
from goosemodel.from_files.counts import Nests, backtest, hindcast, nests, review, trend, update
from goosemodel.from_files.field import recoveries, sightings
from goosemodel.from_files.scenarios import allocate, compare, forecast, sensitivity, solve
from goosemodel.monitoring.backtest import Backtest
from goosemodel.monitoring.hindcast import Hindcast
from goosemodel.monitoring.program.adoption import adopt
from goosemodel.monitoring.program.review import Review
from goosemodel.monthly.results import Hunting
from goosemodel.planning.allocation.result import Allocation
from goosemodel.planning.compare import Comparison
from goosemodel.planning.seasons import seasons
from goosemodel.planning.solve import Solution
from goosemodel.reporting.export import write_report
from goosemodel.scenario.schema import Scenario
from goosemodel.storage.files import load_scenario, save_scenario
from goosemodel.version import __version__ as __version__

__all__ = [
    "Allocation",
    "Backtest",
    "Comparison",
    "Forecast",
    "Hindcast",
    "Hunting",
    "InputError",
    "Nests",
    "Recoveries",
    "Review",
    "Scenario",
    "Sensitivity",
    "Sightings",
    "Solution",
    "Trend",
    "adopt",
    "allocate",
    "backtest",
    "compare",
    "forecast",
    "hindcast",
    "load_scenario",
    "nests",
    "recoveries",
    "review",
    "save_scenario",
    "seasons",
    "sensitivity",
    "sightings",
    "solve",
    "trend",
    "update",
    "write_report",
]
