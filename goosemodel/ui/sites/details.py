"""What is one click further on the Sites page: the movement, and levers and prices by site."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from goosemodel.errors import InputError, Problem
from goosemodel.reporting import formatting as fmt
from goosemodel.scenario import cells as levels
from goosemodel.scenario import parameters as p
from goosemodel.scenario import site_edits
from goosemodel.scenario.in_use import levers_shown, prices_shown
from goosemodel.scenario.levels import LEVEL_RATE, NONE, Schedule, from_year, is_none
from goosemodel.scenario.levers import LEVERS, MAIN_LEVERS, PRICES
from goosemodel.scenario.linked.flocks import allows, shares_moving
from goosemodel.scenario.management import Changes
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.framework import controls, display
from goosemodel.ui.framework.controls import number_in
from goosemodel.ui.framework.state import visit

_AGES = {"young": "Yearlings", "adults": "Older geese"}
_BY_YEAR = "By year"
Setter = Callable[[Scenario, str, str, str], Scenario]
"""Takes the site's name, the column's key and the text typed. It may raise ``ValueError``."""


def show() -> None:
    """Draw the three folded sections."""
    display.folded("The shares that move, site by site", "movement", _movement)
    display.folded("The plan's levels, site by site", "overrides", _overrides)
    display.folded("Prices, site by site", "site_prices", _prices)


def _movement() -> None:
    scenario = visit().scenario
    headings = {site.name: f"To {fmt.shortened(site.name, 20)}" for site in scenario.sites}
    for (age, title), shares in zip(_AGES.items(), shares_moving(scenario), strict=True):
        display.hint(f"{title}: the percent of each row's site that go to another in a year.")
        rows = [
            ["" if at == to else f"{100 * x:.3g}%" for to, x in enumerate(row)]
            for at, row in enumerate(shares)
        ]
        alt = f"{title} that move between the sites"
        _site_cells(f"moving_{age}", alt, headings, rows, partial(_set_move, age))
    controls.top_number("site_correlation", p.SITE_CORRELATION, step=10)
    controls.refusals("site_correlation")


def _set_move(age: str, scenario: Scenario, source: str, to: str, text: str) -> Scenario:
    if source == to and not text:
        return scenario
    share = number_in(text or "0", LEVEL_RATE, f"From {source} to {to}")
    return site_edits.with_move(scenario, source, to, **{age: share})


def _overrides() -> None:
    scenario, plan = visit().scenario, visit().plan

    def text(name: str, schedule: Schedule) -> str:
        to_come = set(from_year(schedule, scenario.years_past(name)))
        return _BY_YEAR if len(to_come) > 1 else "".join(levels.to_text(name, x) for x in to_come)

    own = [plan.by_site().get(site.name, Changes()) for site in scenario.sites]
    names = [name for name in levers_shown(scenario) if name in MAIN_LEVERS]
    rows = [[text(name, levers.of(name)) for name in names] for levers in own]
    headings = {name: LEVERS[name].column for name in names}
    _site_cells("site_levels", "The plan's levels at each site", headings, rows, _set_level)
    display.hint(
        "Type 60%, 25 nests or 40 birds. An empty cell takes the plan's level for all the sites, "
        "which is set on the Forecast page."
    )


def _set_level(scenario: Scenario, site: str, lever: str, text: str) -> Scenario:
    if text == _BY_YEAR:
        return scenario
    level = levels.from_text(lever, text, NONE[0]) if text else None
    allowed = all(allows(x, lever) for x in scenario.sites if x.name == site)
    if level and not is_none(level) and not allowed:
        raise ValueError("This site does not allow it. Tick it in the table above, or clear this.")
    return site_edits.with_override(scenario, visit().plan_index, site, lever, level)


def _prices() -> None:
    own = [site.costs.given() for site in visit().scenario.sites]
    headings = {price.key: price.field.label for price in prices_shown(visit().scenario)}
    rows = [[f"{prices[key]:.10g}" if key in prices else "" for key in headings] for prices in own]
    _site_cells("site_costs", "The prices at each site", headings, rows, _set_price)
    display.hint(
        "An empty cell takes the price under Compare plans. A yearly price is due at each site "
        "that is worked."
    )


def _set_price(scenario: Scenario, site: str, key: str, text: str) -> Scenario:
    field = PRICES[key].field
    price = number_in(text, field, f"{field.label} at {site}") if text else None
    rows = [
        {"name": x.name, "costs": {key: price} if x.name == site else {}} for x in scenario.sites
    ]
    return site_edits.with_sites(scenario, rows)


def _site_cells(
    key: str, alt: str, headings: Mapping[str, str], rows: Sequence[Sequence[str]], setter: Setter
) -> None:
    """Draw the table. ``headings`` are by the columns' keys, and ``rows`` hold each site's text."""
    names = [site.name for site in visit().scenario.sites]
    keys = list(headings)
    shown, drawn = (names, keys, rows), st.session_state.setdefault(f"{key}_drawn", {"number": 0})
    if drawn.get("showing") != shown or f"{key}_{drawn['number']}" not in st.session_state:
        # The editor keeps its changes on top of what it was first given, so that must not change.
        is_own = drawn.pop("is_own", False) and f"{key}_{drawn['number']}" in st.session_state
        if not is_own:
            drawn.update(number=drawn["number"] + 1, first=rows, taken={})
        drawn["showing"] = shown
    drawn.pop("is_own", None)
    box = f"{key}_{drawn['number']}"

    def take() -> None:
        edited = st.session_state[box]["edited_rows"]
        typed = {(at, int(x)): text or "" for at in edited for x, text in edited[at].items()}
        # A cell that is typed back to what it first held drops out of the editor's changes.
        typed = {(at, x): drawn["first"][at][x] for at, x in drawn["taken"]} | typed

        def edit(scenario: Scenario) -> Scenario:
            for (at, column), text in typed.items():
                if drawn["taken"].get((at, column)) == text:
                    continue
                try:
                    scenario = setter(scenario, names[at], keys[column], text.strip())
                except InputError:
                    raise
                except ValueError as error:
                    label = f"{names[at]}, {headings[keys[column]]}"
                    raise InputError(Problem(str(error), label=label)) from None
            return scenario

        if visit().commit(key, edit):
            drawn.update(taken=typed, is_own=True)

    places = [str(at) for at in range(len(keys))]
    columns: dict[str, Any] = {
        at: st.column_config.TextColumn(heading)
        for at, heading in zip(places, headings.values(), strict=True)
    }
    st.data_editor(
        pd.DataFrame(drawn["first"], pd.Index(names, name="Site"), places),
        key=box,
        on_change=take,
        disabled=["_index"],
        column_config=columns,
        row_height=32,
        height=32 * min(len(names), 12) + 38,
        placeholder="",
        alt=alt,
    )
    controls.refusals(key)
