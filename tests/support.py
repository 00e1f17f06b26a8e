"""Paths, scenario builders and Hypothesis strategies that several test files share."""

import os
from pathlib import Path

import pytest
from hypothesis import strategies as st

from goosemodel import Scenario
from goosemodel.engine.model import build_model
from goosemodel.engine.projection import Projection
from goosemodel.scenario.examples import EXAMPLES
from goosemodel.scenario.levers import ADDED_LEVERS, LEVERS
from goosemodel.scenario.parameters import RATES

ROOT = Path(__file__).parents[1]
FIXTURES = ROOT / "tests" / "fixtures"

USUAL_LEVERS = [name for name in LEVERS if name not in ADDED_LEVERS]
NO_MANAGEMENT = dict.fromkeys(USUAL_LEVERS, 0)
NO_SPREAD = {name: {"sd": 0} for name in RATES}

AWKWARD_NAMES = [
    "=SUM(A1)",
    "$5 to $10",
    "<b>x</b> & _x0041_",
    '#read("x") \\ ]',
    "Étang 湖水 🦆 \u0e01\ue000\uffff",
    "W" * 200,
]


def six_awkward_plans(**keys):
    plans = [
        {"name": name, "cull": [index / 20, {"count": 900 * index}], "nest_treatment": index / 9}
        for index, name in enumerate(AWKWARD_NAMES)
    ]
    cover = dict(zip(("title", "organisation", "author"), AWKWARD_NAMES[2:5], strict=True))
    return new_jersey(name="N" * 200, years=50, runs=100, plans=plans, report=cover, **keys)


def by_rates(**keys):
    """A scenario that asks what its rates imply, where ``Scenario`` makes a real flock."""
    return Scenario(**{"model": "full", **keys})


def new_jersey(**keys):
    return Scenario(**{"model": "full", "population": 80_833, "objective": 41_000, **keys})


def the_park(**keys):
    """What a town's rates imply, with a plan that does nothing and one that culls."""
    plans = [{"name": "No action"}, {"name": "Cull", "cull": 0.35}]
    own = {"name": "The park", "population": 210, "goslings": 70, "objective": 100, "years": 6}
    idle = {"current": {"nest_treatment": 0, "cull": 0}, "whole_birds": True, "refill_to": None}
    usual = EXAMPLES["town-park"].keys | own | idle | {"start_year": 2030, "plans": plans}
    return by_rates(**usual | keys)


def with_plan(scenario, **levers):
    return scenario.replace(plans=[levers])


shares = st.sampled_from([0, 1]) | st.floats(0, 1)
inner_shares = st.floats(0.05, 0.95)


@st.composite
def share_rates(draw):
    mean = draw(shares)
    room = (mean * (1 - mean)) ** 0.5 * 0.7 if 1e-9 < mean < 1 else 0
    spreads = st.just(0) | st.floats(0, room)
    return draw(
        st.just(mean)
        | st.fixed_dictionaries({"sd": spreads, "se": spreads}).map(
            lambda spread: {"mean": mean, **spread}
        )
    )


levels = shares | st.fixed_dictionaries({"rate": inner_shares, "sd": st.floats(0, 0.2)})


@st.composite
def scenarios(draw):
    """Any valid scenario of the paper's model, with the edges well represented."""
    model = draw(st.sampled_from(["full", "sprag"]))
    lever = levels if model == "sprag" else levels | st.lists(levels, min_size=1, max_size=4)
    levers = st.fixed_dictionaries({}, optional=dict.fromkeys(LEVERS, lever) | {"habitat": shares})
    rates = {name: share_rates() for name in RATES} | {
        "clutch_size": st.floats(0, 20),
        "breeding_propensity": st.lists(shares, min_size=6, max_size=6),
    }
    return Scenario(
        preset=draw(st.sampled_from(["nj-urban", "nj-rural"])),
        population=draw(st.sampled_from([0, 1, 30]) | st.integers(0, 10**8)),
        objective=draw(st.none() | st.integers(0, 10**5)),
        years=draw(st.integers(1, 12)),
        runs=draw(st.sampled_from([1, 2, 60])),
        seed=draw(st.integers(0, 99)),
        model=model,
        start_ages=draw(st.sampled_from(["current", "plan", [0, 0, 0.5, 0, 0, 0.5]])),
        survival_correlation=draw(st.sampled_from([-1, 0, 0.5, 1])),
        rates=draw(st.fixed_dictionaries({}, optional=rates)),
        current=draw(levers),
        plans=draw(st.lists(levers, max_size=2)),
    )


counts = st.sampled_from([0, 3, 10**6]) | st.floats(0, 300)


def _lever(*other_forms):
    level = st.one_of(levels, st.fixed_dictionaries({"count": counts}), *other_forms)
    return level | st.lists(level, min_size=1, max_size=3)


any_levers = st.fixed_dictionaries(
    {},
    optional={
        "nest_treatment": _lever(st.fixed_dictionaries({"eggs": counts})),
        "cull": _lever(st.fixed_dictionaries({"adults": counts, "goslings": counts})),
        "relocation": _lever(st.fixed_dictionaries({"adults": counts, "goslings": counts})),
        "hazing": levels | st.lists(levels, min_size=1, max_size=3),
        "adult_harvest": _lever(),
        "juvenile_harvest": _lever(),
    },
)


@st.composite
def real_flocks(draw):
    """Any valid scenario with counts, newcomers, capacity, maintenance and whole birds."""
    population = draw(st.sampled_from([0, 1, 2, 10**8]) | st.integers(0, 600))
    count_type = draw(st.sampled_from(["spring", "summer_adults", "summer_total"]))
    has_goslings = count_type == "summer_adults" and population
    return draw(scenarios()).replace(
        model="full",
        population=population,
        population_range=draw(st.none() | st.just([population / 3, min(population + 50, 10**8)])),
        count_type=count_type,
        goslings=draw(st.none() | counts) if has_goslings else None,
        objective=draw(st.integers(0, 400)),
        start_year=draw(st.none() | st.just(2030)),
        immigrants=draw(st.just(0) | counts),
        refill=draw(shares),
        refill_to=draw(st.none() | counts),
        capacity=draw(st.none() | counts),
        whole_birds=draw(st.booleans()),
        nest_reach=draw(shares),
        current=draw(any_levers),
        plans=[draw(any_levers) | {"maintenance": draw(st.none() | any_levers)}],
    )


def public_file(name):
    """Other people's files, which are not ours to ship. A test that needs one skips without it."""
    path = Path(os.environ.get("GOOSEMODEL_PUBLIC_FILES", ROOT.parent / "shared" / "public")) / name
    if not path.is_file():
        pytest.skip(f"{name} is not in GOOSEMODEL_PUBLIC_FILES")
    return path


def differences(found, released, place=""):
    """Where ``found`` departs from ``released`` by over one part in a million. It may have more."""
    if isinstance(released, dict) and isinstance(found, dict):
        for key, value in released.items():
            yield from differences(found.get(key, "missing"), value, f"{place}.{key}")
    elif isinstance(released, list) and isinstance(found, list) and len(found) == len(released):
        for index, pair in enumerate(zip(found, released, strict=True)):
            yield from differences(*pair, f"{place}[{index}]")
    elif found != (
        pytest.approx(released, rel=1e-6, abs=1e-9) if type(released) is float else released
    ):
        yield f"{place}: {found!r}, released as {released!r}"


def years_of(scenario):
    """Every year of the first plan, and the one after its last spring."""
    projection = Projection.of(build_model(scenario, scenario.find_plan()))
    return list(projection.years(scenario.horizon + 1))
