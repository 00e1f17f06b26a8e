"""The visitor's scenario: one object in session state."""

from collections import deque
from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import streamlit as st
from cachetools import LRUCache

from goosemodel.engine.conversions import first_season
from goosemodel.engine.model import build_model
from goosemodel.engine.season import Season
from goosemodel.errors import InputError
from goosemodel.monitoring.latest_count import dated
from goosemodel.monitoring.update import ready
from goosemodel.reporting.inputs import changes
from goosemodel.reporting.program import record
from goosemodel.scenario.edits import NEW_PLAN
from goosemodel.scenario.keys import Showing
from goosemodel.scenario.management import Management, Plan
from goosemodel.scenario.plans import position_of, with_new_plan
from goosemodel.scenario.schema import Scenario

Edit = Callable[[Scenario], Scenario]


_QUESTIONS = tuple(key for key in Showing.model_fields if key != "plan")
"""The views that are saved and shared with the scenario."""


@dataclass(frozen=True)
class Remark:
    """What the page says of the last edit, beside a way to undo it."""

    lead: str
    lines: Sequence[str] = ()
    instead: Mapping[str, Edit] = field(default_factory=dict)
    """Edits to make in place of the last one, by their buttons' labels."""
    undoable: bool = True


@dataclass
class Visit:
    """All that the server holds for one browser tab."""

    scenario: Scenario
    """Without what is on screen, so that choosing a plan recomputes nothing. ``whole`` adds it."""
    plan_index: int = 0
    remark: Remark | None = None
    refusals: dict[str, InputError] = field(default_factory=dict)
    """Why the last input was refused, by the key of the control that it came from."""
    held: dict[str, tuple[Any, Any]] = field(default_factory=dict)
    """The scenario's value and the refused one, for each box that still holds a refused value."""
    seasons: LRUCache[object, Season] = field(default_factory=lambda: LRUCache(4))
    results: LRUCache[object, Any] = field(default_factory=lambda: LRUCache(24))
    """By what they were computed from."""
    exports: dict[str, tuple[Scenario, bytes]] = field(default_factory=dict)
    """The last report and workbook, with the scenario that each was made from."""
    views: dict[str, Any] = field(default_factory=dict)
    """Choices of what to show. They outlive a page switch, and ``_QUESTIONS`` a reload too."""
    readings: dict[str, Any] = field(default_factory=dict)
    """The tables that the visitor has given, by the box that each came through."""
    just_added: str | None = None
    """The control whose new plan was the last edit."""
    outdated: bool = False
    """Whether the scenario has changed since this run began to draw it."""
    history: deque[Scenario] = field(default_factory=lambda: deque(maxlen=30))
    saved: Scenario | None = None
    """What the file that was last opened or saved holds, without what was on screen."""

    @property
    def is_saved(self) -> bool:
        """Whether the visitor has a file of the scenario as it now is."""
        return self.saved == self.scenario

    @property
    def plan(self) -> Plan:
        """The plan on screen, or current management if the scenario has no plans."""
        plans = self.scenario.plans
        return plans[self.plan_index] if plans else self.scenario.find_plan()

    def whole(self) -> Scenario:
        """Return the scenario to save or share: with the plan on screen and the questions asked."""
        chosen = {key: self.views[key] for key in _QUESTIONS if key in self.views}
        if self.plan_index:
            chosen["plan"] = self.plan.name
        return self.scenario.model_copy(update={"showing": Showing(**chosen) if chosen else None})

    def show(self, whole: Scenario) -> None:
        """Put a scenario on screen as it was saved, with its chosen plan and its questions."""
        self.scenario = whole.model_copy(update={"showing": None})
        self.choose_plan(whole.chosen_plan)
        for key in _QUESTIONS:
            self.views.pop(key, None)
        if whole.showing:
            self.views |= whole.showing.model_dump(include=set(_QUESTIONS), exclude_none=True)

    def choose_plan(self, index: int) -> None:
        """Bring a plan on screen, and drop what was said or typed about the last one."""
        self.plan_index, self.just_added, self.remark = index, None, None
        self.refusals.clear()
        self.held.clear()

    def one_plan(self) -> Scenario:
        """Return the scenario with only the plan on screen."""
        plans = self.scenario.plans[self.plan_index : self.plan_index + 1]
        return self.scenario.model_copy(update={"plans": plans})

    def first_season(
        self, levers: Management, *, at_objective: bool, in_plan: bool = False
    ) -> Season:
        """Return an average first year under ``levers``, which a lever's units are converted by.

        For a lever ``in_plan``, it leaves out the linked sites that have a level of their own.
        """
        key = (self.scenario, self.plan_index, levers, at_objective, in_plan)
        if key not in self.seasons:
            model = build_model(self.scenario, self.plan if in_plan else self.plan.with_sites({}))
            self.seasons[key] = first_season(model, levers, at_objective=at_objective)
        return self.seasons[key]

    def commit(self, source: str, edit: Edit, *, is_new: bool = False) -> bool:
        """Apply an edit, and return whether it was accepted.

        If it is refused, the scenario stays and the reason is kept under ``source``, a control's
        key. A real flock's estimate follows the edit. ``is_new`` is for another scenario.
        """
        before, self.remark = self.whole(), None
        try:
            edited = ready(edit(self.scenario))
        except InputError as error:
            self.refusals[source] = error
            return False
        if not is_new and (lost := record.losses(self.scenario, edited)):
            said = self.remark or Remark("That changed the program's record:")
            self.remark = replace(said, lines=[*lost, *said.lines])
        if edited != self.scenario:
            self.history.append(before)
        self.scenario, self.just_added = edited, None
        self.refusals.clear()
        self.plan_index = min(self.plan_index, max(len(edited.plans) - 1, 0))
        return True

    def add_plan(self, source: str, edit: Edit) -> None:
        """Apply an edit that puts a plan last, and bring that plan on screen."""
        if self.commit(source, edit):
            self.plan_index, self.just_added = len(self.scenario.plans) - 1, source

    def keep_plan(self, source: str, plan: Plan, name: str | None = None) -> None:
        """Add a plan that was worked out, or bring it on screen if it has been added already."""
        position = position_of(self.scenario, plan)
        if position is None:
            self.add_plan(source, lambda scenario: with_new_plan(scenario, plan, name))
        else:
            self.plan_index, self.just_added = position, source

    def open(self, source: str, read: Callable[[], Scenario]) -> bool:
        """Replace the scenario from a file, a link or an example. Return whether it opened."""
        saved, had_unsaved = cache(read), self.scenario.program and not self.is_saved
        if not self.commit(source, lambda _: dated(ready(saved())), is_new=True):
            return False
        self.views.clear()
        # A lone plan that a slider made and named is not yet a choice of plans.
        names = [plan.name for plan in self.scenario.plans]
        self.views["has_had_plans"] = names not in ([], [NEW_PLAN])
        self.show(self.scenario)
        if saved().start_year and (lines := changes(saved(), self.whole())):
            self.remark = Remark(
                "The forecast starts from its latest count.", lines, undoable=False
            )
        if had_unsaved:
            lead = "The program that was here had changes that are not in its file."
            self.remark = Remark(f"{lead} To save them, take this back.")
        return True

    def fill_in(self, scenario: Scenario) -> None:
        """Take what a page needs before it can be drawn. It is nothing to undo or to save."""
        if self.is_saved:
            self.saved = scenario
        self.scenario = scenario

    def forget_views(self, prefix: str, but: Container[str] = ()) -> None:
        """Drop the choices of what to show whose keys start with ``prefix``, except ``but``."""
        for key in [key for key in self.views if key.startswith(prefix) and key not in but]:
            del self.views[key]

    def undo(self) -> None:
        """Go back to the scenario and plan from before the last edit."""
        if self.history:
            self.show(self.history.pop())


def visit() -> Visit:
    """Return this visitor's state, which ``address.arrive`` has set up."""
    current: Visit = st.session_state["visit"]
    return current
