"""The visitor's scenario: one object in session state, mirrored in the page's address."""

from collections.abc import Callable
from dataclasses import dataclass, field

import streamlit as st
from cachetools import LRUCache

from goosemodel.engine.forecast import Forecast, forecast
from goosemodel.errors import InputError
from goosemodel.scenario import links
from goosemodel.scenario.levers import Plan
from goosemodel.scenario.presets import NEW_JERSEY_OBJECTIVE, NEW_JERSEY_POPULATION
from goosemodel.scenario.schema import Scenario

LINK = "link"
"""The source under which a link that would not open is reported."""

Edit = Callable[[Scenario], Scenario]


@dataclass
class Visit:
    scenario: Scenario
    plan_index: int = 0
    refusals: dict[str, InputError] = field(default_factory=dict)
    """Why the last input was refused, by the key of the control that it came from."""
    link_problem: InputError | None = None
    forecasts: LRUCache[object, Forecast] = field(default_factory=lambda: LRUCache(4))

    @property
    def plan(self) -> Plan:
        plans = self.scenario.plans
        return plans[self.plan_index] if plans else self.scenario.find_plan()

    def forecast(self, plan: Plan | None) -> Forecast:
        """The forecast for a plan, or for current management. Kept per visitor, never shared."""
        plans = (plan,) if plan and self.scenario.plans else ()
        scenario = self.scenario.model_copy(update={"plans": plans})
        if scenario not in self.forecasts:
            self.forecasts[scenario] = forecast(scenario)
        return self.forecasts[scenario]

    def commit(self, source: str, edit: Edit) -> bool:
        """Apply an edit. If it is refused, the scenario stays and the reason is kept."""
        try:
            self.scenario = edit(self.scenario)
        except InputError as error:
            self.refusals[source] = error
            return False
        self.refusals.clear()
        self.plan_index = min(self.plan_index, max(len(self.scenario.plans) - 1, 0))
        return True


def visit() -> Visit:
    if "visit" not in st.session_state:
        st.session_state["visit"] = _arrive()
    found: Visit = st.session_state["visit"]
    return found


def begin_run() -> None:
    """Write the scenario into the address, which Streamlit clears on every page switch."""
    current = visit()
    try:
        address = {"s": links.to_token(current.scenario)}
        current.link_problem = None
    except InputError as error:
        address, current.link_problem = {}, error
    if address and current.plan_index:
        address["plan"] = str(current.plan_index + 1)
    if st.query_params.to_dict() != address:
        st.query_params.from_dict(address)


def _arrive() -> Visit:
    """Read the address once: after that the session is ahead of it."""
    arrival = Visit(
        Scenario(
            name="New Jersey", population=NEW_JERSEY_POPULATION, objective=NEW_JERSEY_OBJECTIVE
        )
    )
    token = st.query_params.get("s")
    if token is not None and arrival.commit(LINK, lambda _: links.from_token(token)):
        numbers = [str(number + 1) for number in range(len(arrival.scenario.plans))]
        wanted = st.query_params.get("plan")
        arrival.plan_index = numbers.index(wanted) if wanted in numbers else 0
    return arrival
