"""The vital rates, the population and the management, in compact rows."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import streamlit as st

from goosemodel.fields import Field
from goosemodel.scenario import edits
from goosemodel.scenario import parameters as p
from goosemodel.scenario.levels import Share
from goosemodel.scenario.levers import ADDED_LEVERS, LEVERS
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.forecast import flock, rates
from goosemodel.ui.framework import controls, display
from goosemodel.ui.framework.state import visit
from goosemodel.ui.own_rates import results
from goosemodel.ui.parts.plan import editor
from goosemodel.ui.parts.plan.levers import Place, Target
from goosemodel.ui.parts.plan.target import side

_MODELS = {"full": "Six ages", "sprag": "SPRAG's two"}
_BANDED = Field(
    "These survivals include hunting and culls",
    "Banding studies report survival with every cause of death in it. Turn this on, and the "
    "harvest and cull during the study are taken out, so that they are not counted twice. They "
    "start as the levels under Management.",
)
_SURVIVALS = {"adult_survival": "Adults", "juvenile_survival": "Young"}


def vital_rates() -> None:
    """Draw each rate's average and yearly swing, and the share that nests at each age."""
    scenario = visit().scenario
    with display.card("Vital rates", "vital") as title_row:
        with title_row:
            kinds, setter = p.PRESET.options, edits.with_preset
            controls.segments("preset", p.PRESET, kinds, scenario.preset, setter, show_label=False)
        st.html('<p class="gm-column-heads"><span>Average</span><span>Yearly SD</span></p>')
        for name, rate in scenario.rates.by_name().items():
            field = p.RATES[name]
            swing = p.SHARE_SD if field.percent else p.CLUTCH_SD
            with _row(field, "%" if field.percent else "eggs", name):
                for part, kind, said in (("mean", field, "average"), ("sd", swing, "yearly swing")):
                    label = f"{field.label}, {said}"
                    controls.number(
                        f"{name}_{part}",
                        kind,
                        getattr(rate, part),
                        partial(_set_rate, name, part),
                        label=label,
                        subject=label,
                        step=1 if field.percent else 0.1,
                        show_label=False,
                    )
            controls.refusals(f"{name}_mean", f"{name}_sd")
        banded = [getattr(scenario.rates, name).includes is not None for name in _SURVIVALS]
        controls.toggle("banded", _BANDED, all(banded), _set_banded)
        controls.refusals("banded")
        with st.container(gap="xsmall"):
            if any(banded):
                _during_the_study(scenario)
        st.markdown("Share that nests, by age (%)", help=p.BREEDING_PROPENSITY.help)
        controls.by_age(
            "breeding_propensity",
            p.BREEDING_PROPENSITY,
            scenario.rates.breeding_propensity,
            lambda s, shares: edits.with_entry(s, "rates", "breeding_propensity", shares),
            in_one_row=True,
        )
        controls.button(
            "rates_reset",
            "Back to New Jersey's rates",
            lambda s: edits.with_preset_value(s, "rates"),
            disabled=not edits.changed_rates(scenario),
        )


def population_and_management() -> None:
    """Draw the count, the objective, the four usual levers and the kind of model."""
    scenario = visit().scenario
    with display.card("Population", "population"):
        with _row(p.POPULATION, "", "population", "Geese now"):
            setter = partial(flock.set_count, offer_site=False)
            controls.number(
                "population", p.POPULATION, scenario.population, setter, show_label=False
            )
        for key, field in (("objective", p.OBJECTIVE), ("years", p.YEARS)):
            with _row(field, "", key):
                value, optional = getattr(scenario, key), "None" if key == "objective" else None
                setter_of = flock.SETTERS[key]
                controls.number(key, field, value, setter_of, optional=optional, show_label=False)
        controls.refusals("population", "objective", "years")
        side()
    with display.card("Management", "management"):
        editor.chooser()
        for name in LEVERS:
            if name not in ADDED_LEVERS:
                _lever(Target(name, Place.PLAN))
        controls.segments("model", p.MODEL, _MODELS, results.implied().model, _set_model)
        controls.refusals("model")


def _during_the_study(scenario: Scenario) -> None:
    """Draw the harvest and cull that each banded survival includes."""
    st.html('<p class="gm-column-heads"><span>Harvest</span><span>Cull</span></p>')
    for name, birds in _SURVIVALS.items():
        if (included := getattr(scenario.rates, name).includes) is None:
            continue
        with _row(p.INCLUDED_HARVEST, "%", f"{name}_study", f"{birds}, during the study"):
            for part, field in (("harvest", p.INCLUDED_HARVEST), ("cull", p.INCLUDED_CULL)):
                controls.number(
                    f"{name}_{part}",
                    field,
                    getattr(included, part),
                    partial(rates.with_included, name, part),
                    label=f"{birds}: {field.label}",
                    show_label=False,
                )
        controls.refusals(f"{name}_harvest", f"{name}_cull")


@contextmanager
def _row(field: Field, unit: str, key: str, label: str | None = None) -> Iterator[None]:
    """Draw a field's name, with its boxes to the right."""
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key=f"row_{key}"):
        name = (label or field.label) + (f" ({unit})" if unit else "")
        st.markdown(name, help=field.help, width="stretch")
        yield


def _lever(target: Target) -> None:
    """Draw a lever's share. The box is empty, and says why, if the plan has no single share."""
    levels, field = target.lever(), LEVERS[target.name].field
    level = levels[0] if len(set(levels)) == 1 else None
    empty = None
    if not isinstance(level, Share):
        empty = "Number" if level else "By year"
    if not levels:
        empty = f"{target.equivalent().share * 100:.3g}"

    def set_rate(scenario: Scenario, rate: float | None) -> Scenario:
        if rate is None:
            return target.write(scenario, None) if LEVERS[target.name].follows else scenario
        swing = level.sd if isinstance(level, Share) and 0 < rate < 1 else 0
        return target.write(scenario, {"rate": rate, "sd": swing})

    with _row(field, "%", target.name):
        controls.number(
            target.key,
            field,
            level.rate if isinstance(level, Share) else None,
            set_rate,
            optional=empty or ("As adults" if LEVERS[target.name].follows else None),
            show_label=False,
        )
    controls.refusals(target.key)


def _set_rate(name: str, part: str, scenario: Scenario, value: float) -> Scenario:
    return edits.with_rate(scenario, name, part, value)


def _set_banded(scenario: Scenario, banded: bool) -> Scenario:
    edited = scenario
    for name in _SURVIVALS:
        if banded != (getattr(scenario.rates, name).includes is not None):
            edited = rates.with_kind_of_survival(name, edited, banded, visit().plan)
    return edited


def _set_model(scenario: Scenario, model: str) -> Scenario:
    """For a real flock, the choice is only of what this page shows."""
    chosen = edits.as_rates(scenario).replace(model=model)
    if scenario.site_model is None:
        return chosen
    visit().views[results.SPRAG_VIEW] = model == "sprag"
    return scenario
