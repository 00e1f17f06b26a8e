"""The second tab: the vital rates, each with its spreads, its source and a way back."""

from functools import partial

import streamlit as st

from goosemodel.engine.model import build_model
from goosemodel.fields import Field
from goosemodel.scenario import edits
from goosemodel.scenario import parameters as p
from goosemodel.scenario.management import Plan
from goosemodel.scenario.presets import BREEDING_SOURCE, PRESETS
from goosemodel.scenario.rates import Rate, Survival
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.framework import controls, display
from goosemodel.ui.framework.state import visit

_KIND = Field(
    "Does it count hunting and culling deaths?",
    "Banding studies report survival with every cause of death in it. Give the harvest and cull "
    "during the study, and they are taken out so that the plan's are not counted on top of them.",
)
_KINDS = {False: "No, natural deaths only", True: "Yes, as a banding study reports it"}


def show() -> None:
    """Draw the boxes of every rate."""
    scenario = visit().scenario
    changed = edits.changed_rates(scenario)
    display.hint(
        "How geese breed and survive when left alone. Change only what you have measured. A "
        "rate's swing follows a new average until you set it yourself."
    )
    with st.container(horizontal=True):
        for field in (p.SHARE_SD, p.SHARE_SE):
            st.markdown(
                f":small[What is the {field.label.lower()}?]", help=field.help, width="content"
            )
    for name, rate in scenario.rates.by_name().items():
        with st.container(key=f"rate_{name}", gap="xsmall"):
            _rate(scenario, name, rate)
            _way_back(name, name in changed)
    with st.container(key="rate_breeding_propensity", gap="xsmall"):
        _breeding(scenario)
        _way_back("breeding_propensity", "breeding_propensity" in changed)


def _rate(scenario: Scenario, name: str, rate: Rate) -> None:
    field, published = p.RATES[name], PRESETS[scenario.preset].rates[name]
    sd, se = (p.SHARE_SD, p.SHARE_SE) if field.percent else (p.CLUTCH_SD, p.CLUTCH_SE)
    unit = f"% {field.unit}" if field.percent else field.unit
    st.markdown(f"**{field.label}** ({unit})", help=field.help)
    parts = (("mean", field, "Average"), ("sd", sd, "Swing"), ("se", se, "Doubt"))
    for column, (part, part_field, label) in zip(st.columns(3, wrap=False), parts, strict=True):
        with column, st.container(gap="xxsmall"):
            display.hint(f"{label} ({'%' if part_field is field and field.percent else sd.unit})")
            controls.number(
                f"{name}_{part}",
                part_field,
                getattr(rate, part),
                partial(_set_rate, name, part),
                label=f"{field.label}, {label.lower()}",
                subject=f"{field.label}, {label.lower()}",
                step=1 if field.percent else 0.1,
                show_label=False,
            )
    controls.refusals(*(f"{name}_{part}" for part, _, _ in parts))
    if isinstance(rate, Survival):
        _banding(name, rate)
    swing = published.sd * (100 if field.percent else 1)
    display.hint(f"Preset: {field.show(published.mean)}, swing {swing:.3g}. {published.source}")


def _banding(name: str, rate: Survival) -> None:
    """Ask which kind of survival this is, or hunting and culling would be counted twice."""
    controls.radio(
        f"{name}_kind",
        _KIND,
        _KINDS,
        rate.includes is not None,
        partial(with_kind_of_survival, name),
    )
    with st.container(gap="xsmall"):
        if rate.includes:
            parts = (("harvest", p.INCLUDED_HARVEST), ("cull", p.INCLUDED_CULL))
            for column, (part, field) in zip(st.columns(2, wrap=False), parts, strict=True):
                with column:
                    value = getattr(rate.includes, part)
                    controls.number(
                        f"{name}_{part}", field, value, partial(with_included, name, part)
                    )
            natural = p.RATES[name].show(rate.natural().mean)
            display.hint(f"With those taken out, the model uses a survival of {natural}.")
        controls.refusals(f"{name}_kind", f"{name}_harvest", f"{name}_cull")


def with_kind_of_survival(
    name: str, scenario: Scenario, banded: bool, during: Plan | None = None
) -> Scenario:
    """Return the scenario with a survival taken to include harvest and cull, or not.

    Their levels start as those of the plan ``during``, or else as today's.
    """
    if not banded:
        return edits.with_rate(scenario, name, "includes", None)
    now = build_model(scenario, during or scenario.as_today()).sites[0].lasting
    harvest = now[name.replace("survival", "harvest")]
    includes = {"harvest": round(harvest, 4), "cull": round(now["cull"], 4)}
    return edits.with_rate(scenario, name, "includes", includes)


def with_included(name: str, part: str, scenario: Scenario, share: float) -> Scenario:
    """Return the scenario with the ``harvest`` or ``cull`` that a banded survival includes."""
    included = dict(getattr(scenario.rates, name).includes or {})
    return edits.with_rate(scenario, name, "includes", included | {part: share})


def _breeding(scenario: Scenario) -> None:
    field = p.BREEDING_PROPENSITY
    st.markdown(f"**{field.label}** (% {field.unit} that nest)", help=field.help)
    controls.by_age(
        "breeding_propensity",
        field,
        scenario.rates.breeding_propensity,
        lambda s, shares: edits.with_entry(s, "rates", "breeding_propensity", shares),
    )
    preset = ", ".join(map(field.show, PRESETS[scenario.preset].breeding_propensity))
    display.hint(f"Preset: {preset}. {BREEDING_SOURCE}")


def _set_rate(name: str, part: str, scenario: Scenario, value: float) -> Scenario:
    return edits.with_rate(scenario, name, part, value)


def _way_back(name: str, changed: bool) -> None:
    controls.button(
        f"{name}_reset",
        "Back to the preset",
        lambda scenario: edits.with_preset_value(scenario, "rates", name),
        disabled=not changed,
    )
