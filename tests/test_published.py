"""The figures of Beston et al. (2016), and popbio's results for the same matrices."""

import json

import pytest

from goosemodel import forecast, sensitivity, solve
from goosemodel.scenario.levers import LEVERS
from goosemodel.validation import beston, table
from tests.support import FIXTURES, NO_MANAGEMENT, by_rates, new_jersey, with_plan

POPBIO = json.loads((FIXTURES / "reference" / "popbio_results.json").read_text())["cases"]


def test_all_64_cells_of_table_2():
    cells = list(beston.table_2_cells())
    assert len(cells) == 64
    assert [cell for cell in cells if abs(cell.ours - cell.published) > 0.001] == []


@pytest.mark.parametrize("case", POPBIO)
def test_matrix_results_match_popbio(case):
    inputs, expected = POPBIO[case]["inputs"], POPBIO[case]["outputs"]
    scenario = by_rates(
        population=1000,
        runs=10,
        rates={key: value for key, value in inputs.items() if key not in LEVERS},
        current={key: inputs[key] for key in LEVERS if key in inputs},
    )
    result, analysis = forecast(scenario), sensitivity(scenario)

    def close(value):
        return pytest.approx(value, abs=1e-6)

    assert result.lambda_deterministic == close(expected["lambda"])
    assert result.stable_stage == close(expected["stable_stage"])
    assert analysis.reproductive_value == close(expected["reproductive_value"])
    assert analysis.net_reproductive_rate == close(expected["R0"])
    assert analysis.generation_time == close(expected["generation_time"])
    assert analysis.damping_ratio == pytest.approx(expected["damping_ratio"], abs=1e-3)
    for name in inputs:
        assert analysis.sensitivity[name] == close(expected["sensitivities"][name])
        assert analysis.elasticity[name] == close(expected["elasticities"][name])


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_urban_growth_rate(seed):
    growth = forecast(new_jersey(seed=seed)).lambda_
    assert growth.mean == pytest.approx(1.047, abs=0.006)
    assert (growth.low, growth.high) == pytest.approx((0.946, 1.161), abs=0.025)


def test_rural_growth_rate_matches_an_independent_check_and_not_the_paper():
    result = forecast(new_jersey(preset="nj-rural"))
    assert result.lambda_deterministic == pytest.approx(0.936, abs=0.0005)
    assert result.lambda_.mean == pytest.approx(0.926, abs=0.002)


@pytest.mark.parametrize(
    ("preset", "low", "high"), [("nj-urban", 0.921, 1.196), ("nj-rural", 0.831, 1.096)]
)
def test_sprag_means_lie_inside_the_published_intervals(preset, low, high):
    assert low < forecast(new_jersey(preset=preset, model="sprag")).lambda_.mean < high


def test_the_papers_cull_halves_the_flock_only_about_half_the_time():
    def chance(cull):
        scenario = with_plan(new_jersey(objective=80_833 / 2), **NO_MANAGEMENT | {"cull": cull})
        return forecast(scenario).objective.chance

    assert chance(0.166) == pytest.approx(0.5, abs=0.05)
    assert chance(0.191) < 0.8 < chance(0.201)


@pytest.mark.parametrize(
    ("lever", "preset", "expected", "tolerance"),
    [
        ("cull", "nj-urban", 0.166, 0.005),
        ("cull", "nj-rural", 0.092, 0.005),
        ("nest_treatment", "nj-urban", 0.619, 0.03),
        ("nest_treatment", "nj-rural", 0.467, 0.03),
    ],
)
def test_the_effort_for_a_growth_rate_of_093(lever, preset, expected, tolerance):
    scenario = new_jersey(preset=preset, start_ages="plan", plans=[NO_MANAGEMENT])
    assert solve(scenario, lever, growth_rate=0.93).rate == pytest.approx(expected, abs=tolerance)


def test_the_cull_for_an_80_percent_chance_of_halving():
    scenario = new_jersey(objective=80_833 / 2, plans=[NO_MANAGEMENT])
    assert solve(scenario, "cull", chance=0.8).rate == pytest.approx(0.196, abs=0.005)


@pytest.mark.parametrize(
    ("flock", "cull", "published", "check"),
    [("urban", 0.007, "1.049", 1.066), ("rural", 0.009, "0.928", 0.929)],
)
def test_1994_to_2011_is_shown_beside_the_paper_and_matches_an_independent_check(
    flock, cull, published, check
):
    scenario = beston.past_scenario(flock)
    assert scenario.current.cull[0].rate == pytest.approx(cull, abs=0.0005)
    ours = forecast(scenario).lambda_.mean
    assert ours == pytest.approx(check, abs=0.002)
    (row,) = (x for x in beston.comparisons() if x.figure.endswith(f"1994–2011, {flock}"))
    assert (row.published, row.ours[:5]) == (published, f"{ours:.3f}")


def test_the_methods_table_owns_up_to_its_differences():
    verdicts = {row.figure: row.verdict for row in beston.comparisons()}
    assert [figure for figure, verdict in verdicts.items() if verdict == table.DIFFERS] == [
        "Growth rate under current management, rural",
        "Growth rate in 1994–2011, urban",
    ]
    assert list(verdicts.values()).count(table.AGREES) == 6
