"""Every control on the Forecast page changes some result."""

import importlib
import pkgutil
import re

import pytest
from streamlit.testing.v1 import AppTest

import goosemodel
from goosemodel import forecast
from goosemodel.fields import Number
from goosemodel.ui.framework.controls import with_unit
from goosemodel.ui.framework.state import Visit
from tests.support import ROOT, by_rates

PARK = by_rates(
    population=600,
    count_type="summer_adults",
    goslings=200,
    population_range=[500, 700],
    objective=450,
    start_year=2030,
    years=6,
    runs=200,
    refill=0.2,
    immigrants=3,
    capacity=620,
    nest_reach=0.6,
    rates={
        name: {"mean": 0.7, "includes": {"harvest": 0.03, "cull": 0.02}}
        for name in ("adult_survival", "juvenile_survival")
    },
    start_ages=[0.3, 0.2, 0.2, 0.1, 0.1, 0.1],
    plans=[
        {
            "nest_treatment": {"count": 80},
            "cull": {"adults": 90, "goslings": 20},
            "adult_harvest": 0.05,
            "maintenance": {"nest_treatment": {"eggs": 150}, "cull": 0.05},
        }
    ],
)
STATE = by_rates(population=80_833, objective=41_000, start_year=2030, years=6, runs=200)

VIEWS = {"season", "by_year", "name"}
"""These choose what is shown or what a file is called; the browser tests cover them."""


def page(script):
    import runpy

    runpy.run_path(script)


def opened(scenario, tab):
    app = AppTest.from_function(page, args=(str(ROOT / "pages" / "forecast.py"),))
    app.session_state["visit"] = Visit(scenario)
    return shown(app, tab)


def shown(app, tab):
    for key, value in (("panel_tab", tab), ("so_far", True), ("more_flock", True)):
        app.session_state[key] = value
    app.run(timeout=30)
    assert not app.exception
    return app


def controls(app):
    kinds = ("number_input", "slider", "toggle", "radio", "selectbox", "segmented_control")
    return [widget for kind in kinds for widget in getattr(app, kind) if widget.key not in VIEWS]


def another_value(widget):
    value = widget.value
    if widget.type in ("toggle", "radio") and isinstance(value, bool):
        return not value
    if widget.type in ("number_input", "slider"):
        if isinstance(value, int):
            return value + 1
        return value * 0.9 if value else {"count_high": 90_000}.get(widget.key, 1.0)
    choices = {
        "preset": ["nj-urban", "nj-rural"],
        "count_type": ["spring", "summer_total"],
        "nearby": [0.2, 0.4],
        "grow_to": [False, True],
        "basis": ["site", "rates"],
        "model": ["full", "sprag"],
        "start_ages": ["current", "own"],
    }
    return next(x for x in choices.get(widget.key, widget.options) if x != value)


def results(scenario):
    return [
        (result.years, result.actions, result.objective)
        for result in (forecast(scenario), forecast(scenario, "current"))
    ]


@pytest.mark.parametrize("tab", ["Flock and plan", "Vital rates", "Model options"])
def test_every_control_changes_some_result(tab):
    untried = {widget.key for s in (PARK, STATE) for widget in controls(opened(s, tab))}
    assert len(untried) > 20
    for scenario in (PARK, STATE):
        before = results(scenario)
        app = opened(scenario, tab)
        for key in untried & {widget.key for widget in controls(app)}:
            widget = next(widget for widget in controls(app) if widget.key == key)
            widget.set_value(another_value(widget))
            shown(app, tab)
            if results(app.session_state["visit"].scenario) != before:
                untried.remove(key)
            app.session_state["visit"] = Visit(scenario)
            shown(app, tab)
    assert untried == set()


def test_a_chooser_that_reports_no_choice_changes_nothing():
    app = opened(STATE, "Flock and plan")
    app.segmented_control(key="cull_unit").set_value(None)
    shown(app, "Flock and plan")
    assert app.session_state["visit"].scenario == STATE
    assert app.segmented_control(key="cull_unit").value == "%"


def declared_numbers():
    """Every number field that a module declares, by itself or in a dict."""
    for module in pkgutil.walk_packages(goosemodel.__path__, "goosemodel."):
        if module.name != "goosemodel.__main__":
            for value in vars(importlib.import_module(module.name)).values():
                items = value.values() if isinstance(value, dict) else [value]
                yield from (item for item in items if isinstance(item, Number))


@pytest.mark.parametrize("brief", [False, True])
def test_no_label_repeats_or_mistakes_its_unit(brief):
    fields = set(declared_numbers())
    assert len(fields) > 60
    for field in fields:
        unit = with_unit(field, brief=brief).removeprefix(field.label).strip(" ()")
        words = unit.removeprefix("%").strip()
        assert not (words and re.search(rf"\b{re.escape(words)}\b", field.label.lower())), field
        assert (unit == "points") == (field.unit == "points"), field
        assert unit.startswith("%") == (field.percent and field.unit != "points"), field


@pytest.mark.parametrize(
    ("label", "unit", "percent", "full", "brief"),
    [
        ("Years of funding", "years", False, "Years of funding", "Years of funding"),
        ("Starts after", "years", False, "Starts after (years)", "Starts after"),
        ("Share of the flock", "of the flock", True, *["Share of the flock (%)"] * 2),
        ("Cull", "of the flock", True, "Cull (% of the flock)", "Cull (%)"),
        ("Doubt", "points", True, "Doubt (points)", "Doubt (points)"),
    ],
)
def test_a_label_gains_the_unit_that_it_lacks(label, unit, percent, full, brief):
    field = Number(label, "", unit, 0, 1, percent=percent)
    assert (with_unit(field), with_unit(field, brief=True)) == (full, brief)
