"""The parts of Hunting seasons: the monthly model's inputs, and what they do to the population."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from goosemodel.fields import Choice, Field
from goosemodel.monthly import presets
from goosemodel.monthly.inputs import AGES, FIELDS, RECRUITMENT, SURVIVAL, Breeding, Seasons
from goosemodel.monthly.results import Hunting
from goosemodel.planning.seasons import seasons
from goosemodel.reporting.seasons import charts, hunting
from goosemodel.scenario import season_edits as edits
from goosemodel.scenario.inputs import Path, value_at
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.framework import controls, display
from goosemodel.ui.framework.jobs import is_large, remembered
from goosemodel.ui.framework.state import visit

_RULE = Field(
    "Compare with a rule",
    "Each midwinter count sets the next season. The two counts are those of the Pacific Flyway's "
    "1985 plan for dusky Canada geese; how much a limited season takes is an assumption.",
)
_OWN = "own"
_EXAMPLES = {"A population at risk": {}, "Dusky geese, 1956–90": presets.HISTORY}
_CLASSES = {
    "adults": "Adults",
    "immatures": "Immatures",
    "older": "Breeding at 3 or more years",
    "two_year_olds": "Breeding at 2 years",
}


def settings() -> Seasons:
    """Return the monthly model's inputs, putting the example in on a first visit.

    That is no edit of the user's, so Undo passes over it.
    """
    current = visit()
    if current.scenario.seasons is None:
        current.fill_in(_example({}, current.scenario))
    return current.scenario.seasons or Seasons()


def show() -> None:
    """Draw the inputs in their three tabs."""
    display.panel("seasons_tab", {"Population": _population, "Rates": _rates, "More": _more})


def _example(keys: dict[str, Any], scenario: Scenario) -> Scenario:
    return scenario.replace(seasons={"first_year": scenario.start_year} | keys)


def _row(*paths: Path, **options: Any) -> None:
    """Draw boxes side by side, one for the value at each path into the settings."""
    keys, values = [], settings().model_dump()
    columns = st.columns(len(paths), wrap=False, gap="xsmall", vertical_alignment="bottom")
    for column, path in zip(columns, paths, strict=True):
        field = FIELDS[str(path[-1])]
        keys.append("seasons_" + "_".join(str(x) for x in path if isinstance(x, str)))
        with column:
            controls.number(
                keys[-1],
                field,
                value_at(values, path),
                partial(edits.with_value, path),
                label=controls.with_unit(field, brief=True),
                optional={"season_share": "Even", "first_year": "None"}.get(str(path[-1])),
                **options,
            )
    controls.refusals(*keys)


def _population() -> None:
    _row(("population",), ("years",))
    index = _period()
    for kind, field in (("recruitment", RECRUITMENT), ("hunting", SURVIVAL)):
        chosen = edits.preset_of(settings().periods[index], kind) or _OWN
        options = {**field.options, **({_OWN: "My own rates"} if chosen == _OWN else {})}
        setter = partial(edits.with_preset, index, kind)
        controls.select(f"seasons_{kind}", replace(field, options=options), chosen, setter)

    def set_rule(scenario: Scenario, wanted: bool) -> Scenario:
        if not wanted:
            visit().views["last_rule"] = settings().rule
        rule = visit().views.get("last_rule", {}) if wanted else None
        return edits.with_value(("rule",), scenario, rule)

    controls.toggle("seasons_rule", _RULE, settings().rule is not None, set_rule)
    with st.container(gap="xsmall"):
        if settings().rule:
            _row(("rule", "limit_at"), ("rule", "close_below"))
            _row(("rule", "limited_share"))
    display.hint(
        "This page has a population of its own, saved and shared with your scenario. Examples:"
    )
    with st.container(horizontal=True, gap="xsmall"):
        for number, (name, keys) in enumerate(_EXAMPLES.items()):
            controls.button(f"seasons_example_{number}", name, partial(_example, keys), back=False)
    controls.refusals(*(f"seasons_example_{number}" for number in range(len(_EXAMPLES))))


def _period() -> int:
    """Return the index of the period on screen, with a box to choose it if there are several."""
    given = settings()
    first = given.first_year or 1
    lead = "From year" if first == 1 else "From"
    names = {str(at): f"{lead} {first + period.after}" for at, period in enumerate(given.periods)}
    key = "seasons_period"
    chosen = controls.viewed(key) if controls.viewed(key) in names else "0"
    with st.container():
        if len(names) > 1:
            controls.select(key, Choice("Period", "", names), chosen, controls.view(key))
    return int(chosen)


def _rates() -> None:
    index, given = _period(), settings()
    with st.container(gap="xsmall"):
        if index:
            _row(("periods", index, "after"))

    def add() -> None:
        if visit().commit("seasons_add", edits.with_new_period):
            visit().views["seasons_period"] = str(len(given.periods))

    with st.container(horizontal=True, gap="xsmall"):
        st.button("Add a later period", on_click=add)
        remove, alone = partial(edits.without_period, index), len(given.periods) < 2
        controls.button("seasons_remove", "Remove this one", remove, disabled=alone, back=False)
    controls.refusals("seasons_add")
    for name, title in _CLASSES.items():
        at = ("periods", index, name)
        with st.expander(title, key=f"seasons_{name}", expanded=name == "adults"):
            if isinstance(getattr(given.periods[index], name), Breeding):
                _row((*at, "nest_success"), (*at, "nest_success_se"))
                _row((*at, "clutch_size"), (*at, "nesting"), step=0.1)
                _row((*at, "hatching_success"), (*at, "fledgling_survival"), show_help=False)
            else:
                _row((*at, "survival"), (*at, "se"))
                _row((*at, "season_share"))
    display.hint(f"The presets: {presets.SOURCE}")


def _three_boxes(
    kind: str,
    labels: Sequence[str],
    values: Sequence[float | None],
    edit: Callable[[int, Scenario, Any], Scenario],
    optional: str | None = None,
) -> None:
    """Draw boxes for the first three of the sizes or ages. ``edit`` first takes a box's index."""
    box = partial(controls.number, optional=optional, show_help=False)
    for at, column in enumerate(st.columns(3, wrap=False, gap="xsmall")):
        with column:
            key, value = f"seasons_{kind}_{at}", values[at] if at < len(values) else None
            box(key, FIELDS[f"{kind}s"], value, partial(edit, at), label=labels[at])


def _more() -> None:
    given = settings()
    _row(("first_year",))
    display.hint("Sizes to compare the final count with")
    _three_boxes("size", ("Size 1", "Size 2", "Size 3"), given.sizes, edits.with_size, "None")
    display.hint(f"Ages at the start, in percent. The other {given.ages[-1]:.0%} are 3 or more.")
    _three_boxes("age", AGES, given.ages, edits.with_age_share)
    controls.refusals(*(f"seasons_{kind}_{at}" for kind in ("size", "age") for at in range(3)))
    display.hint(
        f"It uses the {visit().scenario.runs:,} futures and the seed of the Forecast page."
    )


def computed(given: Seasons) -> Hunting:
    """Run the monthly model, with the scenario's number of futures and seed."""
    scenario = visit().scenario
    key = ("seasons", given, scenario.runs, scenario.seed)
    large = is_large(scenario, given.years)
    return remembered(key, "Running the seasons…", partial(seasons, scenario), long=large)


def results(given: Seasons, result: Hunting) -> None:
    """Show the midwinter counts, any rule, each season's kill and the sensitivity."""
    display.figures(hunting.key_figures(result))
    display.notice("warning", *result.warnings)
    with display.card("The midwinter count, year by year", "midwinter"):
        summary, data = hunting.chart_summary(result), hunting.population_table(result)
        display.chart(summary, charts.midwinter_chart(result), data, "midwinter")
    if given.rule and result.with_rule:
        with display.card("A fixed season, or one that follows the count?", "rule"):
            both = (result, result.with_rule, given.rule)
            display.finding(hunting.rule_headline(*both))
            display.table(hunting.rule_table(*both), "A fixed season beside the rule")
            display.hint("Small figures are 95% ranges. The rule takes every count to be exact.")
            heading = "Each season under the rule"
            data = hunting.season_table(result.with_rule)
            display.numbers(data, heading, "ruled_seasons", heading)
    with display.card("Each fixed season", "kill"):
        display.hint(
            "Averages over the futures. Every death from November to January counts as harvest."
        )
        display.table(hunting.season_table(result), "The kill and harvest rates of each season")
        display.download(hunting.season_table(result), "seasons")
    with display.card("Which rate matters most?", "season_rates"):
        display.hint(hunting.sensitivity_summary(result, given))
        display.table(hunting.sensitivity_table(result), "The change in the final count")
        display.hint("With average years and a fixed season. Undefined: survival would pass 100%.")
