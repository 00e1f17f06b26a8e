"""The controls for one lever: its unit, its level, and that level in the other unit."""

from dataclasses import dataclass
from enum import Enum
from functools import partial
from typing import Any

import streamlit as st

from goosemodel.engine.conversions import Equivalent, equivalent, season_of_plan
from goosemodel.engine.flock import on_line
from goosemodel.fields import Field
from goosemodel.grammar import first_few
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.forecast import narrative
from goosemodel.scenario import edits
from goosemodel.scenario import parameters as p
from goosemodel.scenario.levels import LEVEL_COUNT, Level, Schedule, Share, is_none
from goosemodel.scenario.levers import LEVERS, TAKING
from goosemodel.scenario.management import Management
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.framework import controls, display
from goosemodel.ui.framework.state import visit

_ON_LINE = "As adults"


class Place(Enum):
    """Whose lever it is. The value starts its widgets' keys."""

    PLAN = ""
    MAINTENANCE = "maintenance_"
    CURRENT = "current_"


@dataclass(frozen=True)
class Target:
    """One lever in one place: the plan, its maintenance, or management so far."""

    name: str
    place: Place

    @property
    def key(self) -> str:
        """The key of its main widget, which starts those of the others."""
        return self.place.value + self.name

    @property
    def label(self) -> str:
        """Its name on the page."""
        suffix = {Place.MAINTENANCE: " at the objective", Place.CURRENT: " so far"}
        return LEVERS[self.name].label + suffix.get(self.place, "")

    def levers(self) -> Management:
        """All the management in force in that place."""
        scenario, plan = visit().scenario, visit().plan
        levers = scenario.today if self.place is Place.CURRENT else scenario.so_far.changed_by(plan)
        if self.place is Place.MAINTENANCE and plan.maintenance:
            levers = levers.changed_by(plan.maintenance)
        return levers

    def lever(self) -> Schedule:
        """This lever's schedule there, which is empty if it follows another lever."""
        return self.levers().of(self.name)

    def equivalent(self) -> Equivalent:
        """The first year's level in every unit."""
        at_objective = self.place is Place.MAINTENANCE
        season = visit().first_season(
            self.levers(), at_objective=at_objective, in_plan=self.place is Place.PLAN
        )
        scenario = visit().scenario
        level = self.lever()[0] if self.lever() else None
        if level is None:
            adults = Target(LEVERS[self.name].follows or "", self.place).equivalent().share
            level = Share(rate=float(on_line(scenario.juvenile_harvest_line, adults)))
        return equivalent(self.name, level, season, scenario.rates.clutch_size.mean)

    def in_unit(self, kind: type[Level]) -> list[Level]:
        """The whole schedule in another unit, each level by the flock of its own year."""
        scenario, found = visit().scenario, [self.equivalent().as_level(kind)]
        for year, level in enumerate(self.lever()[1:], 1):
            season = season_of_plan(scenario, visit().plan, min(year, scenario.horizon))
            same = equivalent(self.name, level, season, scenario.rates.clutch_size.mean)
            found.append(same.as_level(kind))
        return found

    def write(self, scenario: Scenario, value: Any) -> Scenario:
        """The scenario with this lever set to ``value``, given as a file would give it."""
        if self.place is Place.CURRENT:
            return edits.with_so_far(scenario, self.name, value)
        keys = {self.name: value}
        if value is None and (leader := LEVERS[self.name].follows):
            # Juvenile harvest follows its line only where the adult harvest is set beside it.
            keys[leader] = self.levers().of(leader)
        edit = edits.with_plan_keys if self.place is Place.PLAN else edits.with_maintenance
        return edit(scenario, visit().plan_index, **keys)


def lever(target: Target) -> None:
    """Draw a lever's name, unit and level."""
    level = target.lever()[0] if target.lever() else None
    units: dict[str, type[Level] | None] = dict(LEVERS[target.name].units)
    if LEVERS[target.name].follows:
        units[_ON_LINE] = None
    unit = next(u for u, kind in units.items() if kind is (level and type(level)))

    def set_unit(scenario: Scenario, chosen: str) -> Scenario:
        kind = units[chosen]
        return target.write(scenario, kind and target.in_unit(kind))

    with st.container(gap=3, key=f"lever_{target.key}"):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            field = LEVERS[target.name].field
            st.markdown(f"**{field.label}**", help=field.help, width="stretch")
            chooser = Field(f"{target.label}, unit", "")
            options = {name: name for name in units}
            key = f"{target.key}_unit"
            if len(options) > 1:
                controls.segments(key, chooser, options, unit, set_unit, show_label=False)
            else:
                st.html(f'<p class="gm-hint">% {field.unit}</p>', width="content")
        with st.container():
            keys = _level(target, level) if level else []
        later = " Later years differ; a new level here replaces them all."
        display.hint(other_unit(target) + (later if len(set(target.lever())) > 1 else ""))
    controls.refusals(key, *keys)


def other_unit(target: Target) -> str:
    """A sentence giving the first year's level in the unit that it was not entered in."""
    if target.name not in TAKING:
        return _own_levels(target)
    same, scenario, levels = target.equivalent(), visit().scenario, target.lever()
    if not levels:
        return f"It follows the adult harvest, and comes to {fmt.percent(round(same.share, 4))}."
    when = f"in {fmt.when(1, scenario.start_year)}"
    if target.place is Place.MAINTENANCE:
        when = "for a flock at the objective"
    text = narrative.other_unit(target.name, levels[0], same, when)
    if own := _own_levels(target):
        return own if is_none(levels[0]) else f"{text} {own}"
    if (
        target.name == "nest_treatment"
        and not scenario.sites
        and same.share > scenario.nest_reach < 1
    ):
        text += f" Only {fmt.percent(scenario.nest_reach)} can be reached."
    return text


def _own_levels(target: Target) -> str:
    """Name the linked sites that this control does not set, as they have a level of their own."""
    plan, sites = visit().plan, visit().scenario.sites
    own = [name for name, levers in plan.by_site().items() if levers.of(target.name)]
    if target.place is Place.CURRENT or (target.place is Place.PLAN and not plan.of(target.name)):
        own = [
            *(own if target.place is Place.PLAN else ()),
            *(x.name for x in sites if x.current.of(target.name)),
        ]
    if not own:
        return ""
    return f"These sites have a level of their own: {first_few(list(dict.fromkeys(own)), 4)}."


def _level(target: Target, level: Level) -> list[str]:
    """Draw the level's widgets, and return their keys."""
    field, key = LEVERS[target.name].field, target.key
    if isinstance(level, Share):

        def set_rate(scenario: Scenario, rate: float) -> Scenario:
            # A new level keeps its swing, except at 0 and 100%, which cannot have one.
            return target.write(scenario, {"rate": rate, "sd": level.sd if 0 < rate < 1 else 0})

        slider, box = st.columns([5, 2], vertical_alignment="center", wrap=False)
        with slider:
            controls.slider(f"{key}_slider", field, level.rate, set_rate, label=target.label)
        with box:
            label = f"{target.label} (% {field.unit})"
            controls.number(key, field, level.rate, set_rate, label=label, show_label=False)
        return [key, f"{key}_slider"]

    def set_part(part: str, scenario: Scenario, value: float) -> Scenario:
        return target.write(scenario, dict(level) | {part: value})

    parts = dict(level)
    for column, (part, value) in zip(
        st.columns(len(parts), wrap=False), parts.items(), strict=True
    ):
        with column:
            controls.number(
                f"{key}_{part}",
                LEVEL_COUNT,
                value,
                partial(set_part, part),
                label=part.capitalize() if len(parts) > 1 else f"{target.label}, number a year",
                subject=target.label,
                show_label=len(parts) > 1,
                show_help=False,
            )
    return [f"{key}_{part}" for part in parts]


def swing_box(target: Target) -> None:
    """Draw the box for a lever's yearly swing, which only a share can have."""
    levels = target.lever()
    shares = [level for level in levels if isinstance(level, Share)]

    def set_swing(scenario: Scenario, sd: float) -> Scenario:
        # Levels of 0 and 100% cannot vary. If no level can, the schema says why.
        varying = [level for level in shares if 0 < level.rate < 1] or shares
        swung = [dict(level) | {"sd": sd} if level in varying else level for level in levels]
        return target.write(scenario, swung)

    with st.empty():
        if shares:
            controls.number(
                f"{target.key}_sd",
                p.SHARE_SD,
                max(level.sd for level in shares),
                set_swing,
                label=f"{target.label} swing (points)",
                subject=f"{target.label}, yearly swing",
                show_help=False,
            )
