"""Paths, scenario builders and Hypothesis strategies that several test files share."""

from pathlib import Path

from hypothesis import strategies as st

from goosemodel import Scenario
from goosemodel.scenario.parameters import LEVERS, RATES

ROOT = Path(__file__).parents[1]
FIXTURES = ROOT / "tests" / "fixtures"

NO_MANAGEMENT = dict.fromkeys(LEVERS, 0)
NO_SPREAD = {name: {"sd": 0} for name in RATES}


def new_jersey(**keys):
    return Scenario(**{"population": 80_833, "objective": 41_000, **keys})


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
    levers = st.fixed_dictionaries({}, optional=dict.fromkeys(LEVERS, lever))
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
