"""The analyses of a scenario as it comes from a file or a program, which may need its estimate."""

from collections.abc import Callable
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar

from goosemodel.engine import forecast as forecasting
from goosemodel.engine import sensitivity as analysing
from goosemodel.monitoring.update import ready
from goosemodel.planning import compare as comparing
from goosemodel.planning import solve as solving
from goosemodel.planning.allocation import result as allocating
from goosemodel.scenario.schema import Scenario

P = ParamSpec("P")
R = TypeVar("R")


def _estimating(
    analysis: Callable[Concatenate[Scenario, P], R],
) -> Callable[Concatenate[Scenario, P], R]:
    """The same analysis, which first makes a real flock's estimate if it is missing or stale."""

    @wraps(analysis)
    def run(scenario: Scenario, /, *args: P.args, **kwargs: P.kwargs) -> R:
        return analysis(ready(scenario), *args, **kwargs)

    run.__module__ = __name__  # Where pickle finds it.
    return run


forecast = _estimating(forecasting.forecast)
sensitivity = _estimating(analysing.sensitivity)
solve = _estimating(solving.solve)
compare = _estimating(comparing.compare)
allocate = _estimating(allocating.allocate)
