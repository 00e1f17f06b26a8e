"""The visitor's scenario: one object in session state, mirrored in the page's address."""

from collections import deque
from collections.abc import Callable, Container
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import streamlit as st
from cachetools import LRUCache

from goosemodel.engine.conversions import first_season
from goosemodel.engine.model import build_model
from goosemodel.engine.season import Season
from goosemodel.errors import InputError
from goosemodel.scenario.examples import DEFAULT_EXAMPLE
from goosemodel.scenario.management import Management, Plan
from goosemodel.scenario.plans import CURRENT_PRACTICE, with_starting_plans
from goosemodel.scenario.schema import Scenario
from goosemodel.storage import links
from goosemodel.ui.framework import mirror

LINK = "link"
"""The source under which a link that would not open is reported."""

Edit = Callable[[Scenario], Scenario]


@dataclass
class Visit:
    """All that the server holds for one browser tab."""

    scenario: Scenario
    plan_index: int = 0
    refusals: dict[str, InputError] = field(default_factory=dict)
    """Why the last input was refused, by the key of the control that it came from."""
    link_problem: InputError | None = None
    seasons: LRUCache[object, Season] = field(default_factory=lambda: LRUCache(4))
    results: LRUCache[object, Any] = field(default_factory=lambda: LRUCache(24))
    """By what they were computed from."""
    exports: dict[str, tuple[Scenario, bytes]] = field(default_factory=dict)
    """The last report and workbook, with the scenario that each was made from."""
    views: dict[str, Any] = field(default_factory=dict)
    """Choices of what to show. They outlive a page switch, but are no part of the scenario."""
    readings: dict[str, Any] = field(default_factory=dict)
    """The tables that the visitor has given, by the box that each came through."""
    sliding: bool = False
    """Whether a slider started this run."""
    quick_look: bool = False
    """Whether this run has shown fewer futures than the scenario's."""
    just_added: str | None = None
    """The control whose new plan was the last edit."""
    history: deque[tuple[Scenario, int]] = field(default_factory=lambda: deque(maxlen=30))

    @property
    def plan(self) -> Plan:
        """The plan on screen, or current management if the scenario has no plans."""
        plans = self.scenario.plans
        return plans[self.plan_index] if plans else self.scenario.find_plan()

    def one_plan(self) -> Scenario:
        """Return the scenario with only the plan on screen."""
        plans = self.scenario.plans[self.plan_index : self.plan_index + 1]
        return self.scenario.model_copy(update={"plans": plans})

    def first_season(self, levers: Management, *, at_objective: bool) -> Season:
        """Return an average first year under ``levers``, which a lever's units are converted by."""
        key = (self.scenario, self.plan_index, levers, at_objective)
        if key not in self.seasons:
            model = build_model(self.scenario, self.plan)
            self.seasons[key] = first_season(model, levers, at_objective=at_objective)
        return self.seasons[key]

    def commit(self, source: str, edit: Edit) -> bool:
        """Apply an edit, and return whether it was accepted.

        If it is refused, the scenario stays and the reason is kept under ``source``, a control's
        key.
        """
        try:
            edited = edit(self.scenario)
        except InputError as error:
            self.refusals[source] = error
            return False
        if edited != self.scenario:
            self.history.append((self.scenario, self.plan_index))
        self.scenario, self.just_added = edited, None
        self.refusals.clear()
        self.plan_index = min(self.plan_index, max(len(edited.plans) - 1, 0))
        return True

    def add_plan(self, source: str, edit: Edit) -> None:
        """Apply an edit that puts a plan last, and bring that plan on screen."""
        if self.commit(source, edit):
            self.plan_index, self.just_added = len(self.scenario.plans) - 1, source

    def open(self, source: str, read: Callable[[], Scenario]) -> bool:
        """Replace the scenario from a file, a link or an example. Return whether it opened."""
        opened = self.commit(source, lambda _: dated(read()))
        if opened:
            self.plan_index = 0
            self.views.clear()
        return opened

    def forget_views(self, prefix: str, but: Container[str] = ()) -> None:
        """Drop the choices of what to show whose keys start with ``prefix``, except ``but``."""
        for key in [key for key in self.views if key.startswith(prefix) and key not in but]:
            del self.views[key]

    def undo(self) -> None:
        """Go back to the scenario and plan from before the last edit."""
        if self.history:
            self.scenario, self.plan_index = self.history.pop()
            self.refusals.clear()
            self.just_added = None


def dated(scenario: Scenario) -> Scenario:
    """Give an undated scenario the next nesting season that a plan could still act on."""
    today = date.today()
    coming = today.year + 1 if today.month > 6 else today.year
    return scenario if scenario.start_year else scenario.replace(start_year=coming)


def visit() -> Visit:
    """Return this visitor's state. On the first run it is read from the page's address."""
    if "visit" not in st.session_state:
        st.session_state["visit"] = _arrive()
    current: Visit = st.session_state["visit"]
    return current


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
    if mirror.must_tell("address", st.query_params.to_dict(), address):
        st.query_params.from_dict(address)


def offer_starting_plans() -> None:
    """Give a scenario with nothing to compare the starting plans, and keep its plan on screen."""
    current = visit()
    plans, offered = current.scenario.plans, current.views.get("starting_plans", False)
    current.views["starting_plans"] = True
    if len(plans) < (1 if offered else 2):
        name = plans[0].name if plans else CURRENT_PRACTICE
        # This is no edit of the user's, so Undo passes over it.
        current.scenario = with_starting_plans(current.scenario)
        current.plan_index = [plan.name for plan in current.scenario.plans].index(name)
        begin_run()


def _arrive() -> Visit:
    """Read the address once: after that the session is ahead of it."""
    arrival = Visit(dated(DEFAULT_EXAMPLE.scenario()))
    token = st.query_params.get("s")
    if token is not None and arrival.open(LINK, lambda: links.from_token(token)):
        arrival.history.clear()
        numbers = [str(number + 1) for number in range(len(arrival.scenario.plans))]
        wanted = st.query_params.get("plan")
        arrival.plan_index = numbers.index(wanted) if wanted in numbers else 0
    return arrival
