"""The simulated counts. Nothing that they changed outlives them, and the visitor's own edits do."""

from contextlib import suppress

from goosemodel.errors import InputError
from goosemodel.scenario import edits
from goosemodel.scenario.history import SIMULATED
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.framework.state import visit

_LOADING = "example_loading"


def _is_loaded(scenario: Scenario) -> bool:
    return scenario.counts is not None and scenario.counts.source == SIMULATED


def noted(before: Scenario, after: Scenario) -> Scenario:
    """Remember the scenario from before the example was loaded, and return ``after``."""
    if _is_loaded(after) and not _is_loaded(before):
        visit().views[_LOADING] = before, after
    return after


def left_behind(scenario: Scenario) -> Scenario:
    """Return the scenario without what the example changed, or was adopted on it."""
    if _is_loaded(scenario) and scenario.program:
        scenario = scenario.replace(program=None)
    if not _is_loaded(scenario) or _LOADING not in visit().views:
        return scenario
    start, loaded = visit().views[_LOADING]
    with suppress(InputError):
        # The flock and its year came from the example too.
        return edits.taken_back(scenario, start, loaded)
    return scenario
