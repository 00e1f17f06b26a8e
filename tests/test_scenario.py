"""The schema: defaults, refusals, warnings and edits."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from goosemodel import InputError, Scenario, forecast
from goosemodel.scenario import edits
from goosemodel.scenario.edits import with_count
from tests.support import inner_shares, new_jersey


def test_a_short_scenario_takes_the_rest_from_its_preset():
    scenario = Scenario(population=400, preset="nj-rural")
    assert (scenario.years, scenario.runs, scenario.seed, scenario.objective) == (
        10,
        10_000,
        1,
        None,
    )
    assert scenario.rates.gosling_survival.mean == 0.434
    assert scenario.rates.gosling_survival.sd**2 == pytest.approx(0.007)
    assert scenario.to_dict()["current"]["juvenile_harvest"] == 0.087


def test_case_and_spaces_in_a_choice_make_no_difference():
    assert new_jersey(preset=" NJ-Rural", model="SPRAG") == new_jersey(
        preset="nj-rural", model="sprag"
    )


def test_a_mean_alone_keeps_the_presets_coefficient_of_variation():
    rate = new_jersey(rates={"adult_survival": 0.6}).rates.adult_survival
    assert rate.sd / rate.mean == pytest.approx(math.sqrt(0.011) / 0.758)


def test_an_assumed_spread_is_held_to_half_the_largest_variance_and_says_so():
    scenario = new_jersey(runs=1000, rates={"juvenile_survival": 0.96})
    assert scenario.rates.juvenile_survival.sd**2 == pytest.approx(0.96 * 0.04 / 2)
    assert "half the largest possible" in forecast(scenario).warnings[0]


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"rates": {"adult_survival": 75}}, ["rates.adult_survival (", "for 75%, write 0.75"]),
        ({"plans": [{"cull": 60}]}, ["plans[0].cull (Cull)", "write 0.6"]),
        ({"plans": [{"cull": [0.1, -1]}]}, ["plans[0].cull[1] (Cull, year 2)", "from 0 to 1"]),
        ({"plans": [{"cull": []}]}, ["plans[0].cull", "one a year"]),
        ({"population": math.nan}, ["population", "NaN"]),
        ({"population": -5}, ["population", "from 0 to"]),
        ({"population": "400"}, ["population", "without quotation marks"]),
        ({"population": True}, ["population", "true is not a number"]),
        ({"population": None}, ["population", "null"]),
        ({"objective": math.inf}, ["objective", "Infinity"]),
        ({"years": 2.5}, ["years", "whole number"]),
        ({"years": 101}, ["years", "1 to 100"]),
        ({"runs": 100_001}, ["runs", "100,000"]),
        ({"runs": 100_000, "years": 31}, ["3,000,000", "at most 30 years"]),
        ({"rates": {"hatchability": {"mean": 0.9, "sd": 0.3}}}, ["hatchability", "is 0.2999"]),
        ({"rates": {"hatchability": {"mean": 1, "sd": 0.01}}}, ["largest possible is 0 "]),
        ({"rates": {"hatchability": {"mean": 0.9, "sd": 0.2, "se": 0.25}}}, ["(se)", "0.2236"]),
        ({"rates": {"clutch_size": {"mean": 0, "sd": 1}}}, ["clutch_size", "Set them to 0"]),
        ({"current": {"cull": {"rate": 0.1, "sd": 0.5}}}, ["current.cull", "largest possible"]),
        ({"rates": {"breeding_propensity": [1, 1]}}, ["breeding_propensity", "six shares"]),
        ({"rates": {"breeding_propensity": [0, 1, 1, 1, 1, 9]}}, ["age 6+"]),
        ({"populaton": 3}, ["populaton: Unknown key", 'Did you mean "population"?']),
        ({"rates": {"nest_success": {"variance": 1}}}, ["nest_success.variance", "mean, sd, se"]),
        ({"rates": 3}, ["rates", "adult_survival"]),
        ({"preset": "urban"}, ["preset", '"nj-urban" or "nj-rural"']),
        ({"start_ages": [0.5, 0.1, 0, 0, 0, 0]}, ["start_ages", "add up to 0.6"]),
        ({"start_ages": "stable"}, ["start_ages", "six shares"]),
        ({"plans": [{"name": "A"}, {"name": "A"}]}, ["plans[1].name", "Rename"]),
        ({"plans": [{}] * 7}, ["plans", "at most 6"]),
        ({"plans": {"cull": 0.1}}, ["plans", "list of plans"]),
        ({"name": "a\x1b[2J"}, ["name", "control character"]),
        ({"plans": [{"cull": [0.1, None]}], "start_year": 2030}, ["(Cull, year 2, 2031)", "null"]),
        ({"plans": [{"cull": [{"count": -3}]}]}, ["plans[0].cull[0].count (Cull, year 1)"]),
        ({"plans": [{"cull": {"eggs": 3}}]}, ["plans[0].cull", "Only nest treatment"]),
        ({"plans": [{"cull": {"rate": 0.1, "count": 3}}]}, ["both rate and count"]),
        ({"plans": [{"cull": {"cont": 3}}]}, ['Did you mean "count"?']),
        ({"objective": None, "plans": [{"maintenance": {"cull": 0}}]}, ["Give an objective"]),
        ({"refill": 40}, ["refill", "write 0.4"]),
        ({"whole_birds": "yes"}, ["whole_birds", "true or false"]),
        ({"goslings": 45}, ["goslings", '"summer_adults"']),
        ({"population_range": [1, 2]}, ["population_range", "does not hold the count"]),
        ({"population_range": [1]}, ["population_range", "two numbers"]),
        ({"population_range": [-1, 10**5]}, ["population_range[0]", "out of range"]),
        (
            {"rates": {"adult_survival": {"mean": 0.9, "includes": {"harvest": 0.2}}}},
            ["rates.adult_survival", "leave only 0.8"],
        ),
        ({"rates": {"adult_survival": {"includes": {"cull": 5}}}}, ["includes.cull", "write 0.05"]),
        ({"model": "sprag", "refill": 0.2, "whole_birds": True}, ["moving in, whole birds"]),
        ({"format": 3, "novelty": 1}, ["format", "Update goosemodel"]),
        ({"model": "sprag", "plans": [{"cull": [0.5, 0]}]}, ["schedule", "Use the full model"]),
    ],
)
def test_bad_input_is_refused_with_the_field_and_the_remedy(keys, expected):
    with pytest.raises(InputError) as caught:
        new_jersey(**keys)
    assert [text for text in expected if text not in str(caught.value)] == []


def test_population_is_required():
    with pytest.raises(InputError, match=r"population .* required"):
        Scenario()


def test_the_limits_themselves_are_allowed():
    assert new_jersey(runs=100_000, years=30).years == 30
    assert new_jersey(runs=30_000, years=100.0).years == 100


@given(inner_shares)
def test_the_largest_spread_that_a_refusal_names_is_accepted(mean):
    with pytest.raises(InputError) as caught:
        new_jersey(rates={"nest_success": {"mean": mean, "sd": 0.6}})
    largest = float(str(caught.value).split("largest possible is ")[1].split()[0])
    scenario = new_jersey(runs=50, rates={"nest_success": {"mean": mean, "sd": largest}})
    assert largest == pytest.approx(math.sqrt(mean * (1 - mean)), abs=1.1e-4)
    assert forecast(scenario).lambda_.mean > 0


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"rates": {"adult_survival": 0.0075}}, "Did you mean 75%?"),
        ({"rates": {"clutch_size": 12}}, "Clutch size of 12 is unusual"),
        ({"rates": {"breeding_propensity": [1, 0.9, 0.7, 0.3, 0.1, 0]}}, "falls with age"),
        ({"plans": [{"adult_harvest": 0.5}]}, "Adult harvest of 50%"),
        ({"survival_correlation": -0.5}, "negative link"),
        ({"runs": 50}, "rough"),
        ({"population": 900}, "treated as closed"),
        ({"population": 90, "refill": 0.2}, "Whole birds are off"),
        ({"capacity": 500}, "above the site's capacity"),
    ],
)
def test_odd_biology_gets_a_warning_and_a_forecast(keys, expected):
    assert any(expected in warning for warning in forecast(new_jersey(**keys)).warnings)


@pytest.mark.parametrize("preset", ["nj-urban", "nj-rural"])
def test_the_presets_draw_no_warning(preset):
    assert forecast(new_jersey(preset=preset)).warnings == ()


def test_changing_flock_type_keeps_only_the_users_own_values():
    mine = new_jersey(rates={"nest_success": 0.5}, current={"cull": 0})
    expected = new_jersey(preset="nj-rural", rates={"nest_success": 0.5}, current={"cull": 0})
    assert edits.with_preset(mine, "nj-rural") == expected
    assert edits.with_preset(expected, "nj-urban") == mine


def test_whole_birds_follow_the_size_of_a_real_flock_unless_they_were_chosen():
    small = Scenario(population=499)
    assert small.has_whole_birds
    assert not with_count(small, 500).has_whole_birds
    assert not with_count(small.replace(whole_birds=False), 300).has_whole_birds
    assert with_count(small.replace(whole_birds=True), 900).has_whole_birds
    for model in ("full", "sprag"):
        assert not with_count(new_jersey(model=model), 300).has_whole_birds


@pytest.mark.parametrize("model", [{}, {"model": "full"}])
def test_a_corrected_count_changes_nothing_else(model):
    scenario = Scenario(population=400, objective=200, refill=0.4, **model)
    assert with_count(scenario, 170).to_dict() == scenario.to_dict() | {"population": 170}


def test_a_new_count_outside_its_range_is_refused():
    doubtful = Scenario(population=100, population_range=[80, 130])
    assert with_count(doubtful, 110).population_range == (80, 130)
    with pytest.raises(InputError, match="80 to 130 does not hold the count of 200"):
        with_count(doubtful, 200)


def test_a_spread_follows_the_mean_until_the_user_sets_it():
    moved = edits.with_rate(new_jersey(), "adult_survival", "mean", 0.6)
    assert moved == new_jersey(rates={"adult_survival": 0.6})
    own = edits.with_rate(moved, "adult_survival", "sd", 0.02)
    assert edits.with_rate(own, "adult_survival", "mean", 0.8).rates.adult_survival.sd == 0.02
    assert edits.with_preset_value(own, "rates", "adult_survival") == new_jersey()


@given(st.permutations([0.4, 0.25, 0.2, 0.1, 0.05, 0]))
def test_starting_ages_typed_from_the_youngest_up_stay_as_typed(wanted):
    scenario = new_jersey(start_ages=[0.3, 0.2, 0.2, 0.1, 0.1, 0.1])
    for age, share in enumerate(wanted):
        shares = list(scenario.start_ages)
        shares[age] = share
        scenario = edits.with_start_ages(scenario, shares)
    assert scenario.start_ages == pytest.approx(wanted, abs=1e-8)
