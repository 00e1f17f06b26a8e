"""How a scenario becomes the user's own flock: three answers, or a table of counts."""

from goosemodel.monitoring.calendar import dated
from goosemodel.monitoring.latest_count import at_latest_count
from goosemodel.monitoring.update import ready
from goosemodel.scenario import edits
from goosemodel.scenario.edits import as_real_flock
from goosemodel.scenario.examples import OWN_FLOCK, example_in, without_example
from goosemodel.scenario.history import SIMULATED
from goosemodel.scenario.schema import Scenario


def first_flock(count: float, count_type: str, trend: str, goal: float | None) -> Scenario:
    """A park's or a town's flock, from the three things that its manager knows.

    A goal above the count is one to stay below: nobody comes this way to breed geese.
    """
    flock = Scenario(
        name=OWN_FLOCK, population=count, count_type=count_type, site_model={"trend": trend}
    )
    return ready(dated(edits.with_objective(flock, goal)))


def with_new_counts(scenario: Scenario) -> Scenario:
    """Follow counts that have just been put in. In an example's place they are a real flock's."""
    if example_in(scenario):
        scenario = as_real_flock(without_example(scenario))
    if scenario.counts and scenario.name in (OWN_FLOCK, SIMULATED):
        simulated = scenario.counts.source == SIMULATED
        scenario = scenario.replace(name=SIMULATED if simulated else OWN_FLOCK)
    return ready(scenario) if scenario.site_model else at_latest_count(scenario)
