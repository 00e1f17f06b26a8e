"""The controls for one lever, in the plan or in management so far."""

from dataclasses import dataclass
from typing import Any

import streamlit as st

from goosemodel.engine.model import juvenile_harvest
from goosemodel.reporting import words
from goosemodel.scenario import edits
from goosemodel.scenario import parameters as p
from goosemodel.scenario.levers import Lever, Levers
from goosemodel.scenario.schema import Scenario
from goosemodel.ui import controls, display
from goosemodel.ui.state import visit


@dataclass(frozen=True)
class Target:
    """One lever, of the plan on screen or of current management."""

    name: str
    in_plan: bool

    @property
    def key(self) -> str:
        return self.name if self.in_plan else f"current_{self.name}"

    def levers(self) -> Levers:
        current = visit().scenario.current
        return current.changed_by(visit().plan) if self.in_plan else current

    def lever(self) -> Lever | None:
        return self.levers().named().get(self.name)

    def write(self, scenario: Scenario, value: Any) -> Scenario:
        if self.in_plan:
            return edits.with_plan_keys(scenario, visit().plan_index, **{self.name: value})
        return edits.with_entry(scenario, "current", self.name, value)

    def set_level(self, scenario: Scenario, rate: float | None) -> Scenario:
        """A new level keeps its swing, except at 0 and 100%, which cannot have one."""
        if rate is None:
            return self.write(scenario, None)
        lever = self.lever()
        sd = lever[-1].sd if lever and 0 < rate < 1 else 0
        return self.write(scenario, {"rate": rate, "sd": sd})

    def set_swing(self, scenario: Scenario, sd: float) -> Scenario:
        schedule = [{"rate": e.rate, "sd": sd if 0 < e.rate < 1 else 0} for e in self.lever() or ()]
        if not any(entry["sd"] for entry in schedule):
            # Nothing can vary, so let the schema say why.
            schedule[-1]["sd"] = sd
        return self.write(scenario, schedule)


def plan_lever(name: str) -> None:
    target, field = Target(name, in_plan=True), p.LEVERS[name]
    lever = target.lever() or ()
    with st.container(gap=None, key=f"lever_{name}"):
        st.markdown(f"**{field.label}** (% {field.unit})", help=field.help)
        slider, box = st.columns([5, 2], vertical_alignment="center", wrap=False)
        with slider:
            controls.slider(f"{name}_slider", field, lever[-1].rate, target.set_level)
        with box:
            controls.number(name, field, lever[-1].rate, target.set_level, show_label=False)
        with st.empty():
            if len(lever) > 1:
                levels = ", ".join(words.percent(entry.rate) for entry in lever)
                display.hint(f"By year: {levels}, and so on. A new level replaces this schedule.")
    controls.refusals(name, f"{name}_slider")


def level_box(target: Target) -> None:
    lever, optional = target.lever(), None
    if target.name == "juvenile_harvest":
        line = visit().scenario.juvenile_harvest_line
        on_line = juvenile_harvest(line, target.levers().adult_harvest[-1].rate)
        optional = f"{on_line * 100:.3g}, from the line"
    level = lever[-1].rate if lever else None
    controls.number(target.key, p.LEVERS[target.name], level, target.set_level, optional=optional)


def swing_box(target: Target) -> None:
    if lever := target.lever():
        label = p.LEVERS[target.name].label
        controls.number(
            f"{target.key}_sd",
            p.SHARE_SD,
            max(entry.sd for entry in lever),
            target.set_swing,
            label=f"{label} swing (points)",
            subject=f"{label}, yearly swing",
            show_help=False,
        )
