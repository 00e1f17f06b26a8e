"""Counts, summer counts, newcomers, capacity, maintenance and whole birds, by given rates."""

import numpy as np
import pytest
from hypothesis import given, settings

from goosemodel import forecast, sensitivity
from goosemodel.engine.conversions import equivalent, first_season
from goosemodel.engine.model import build_model
from goosemodel.reporting.forecast import forecast_tables, narrative
from goosemodel.scenario import edits
from goosemodel.scenario.edits import with_count
from goosemodel.scenario.levels import Count, Eggs, RoundUp, Share
from tests.support import (
    NO_MANAGEMENT,
    NO_SPREAD,
    by_rates,
    new_jersey,
    real_flocks,
    with_plan,
    years_of,
)

GOSLINGS_A_NEST = 0.655 * 4.699 * 0.858 * 0.667


def grown_flock(**keys):
    """200 birds that all nest, in average years, so that each step can be worked by hand."""
    defaults = {"population": 200, "runs": 1, "years": 2, "start_ages": [0, 0, 0, 0, 0, 1]}
    return by_rates(**defaults | {"rates": NO_SPREAD, "current": NO_MANAGEMENT} | keys)


def site_years(scenario):
    return [year.sites[0] for year in years_of(scenario)]


def medians(scenario):
    return [year.median for year in forecast(scenario).years]


def test_options_that_never_bite_leave_the_results_unchanged():
    idle = new_jersey(capacity=10**8, refill=0.4, refill_to=0, population_range=[80_833] * 2)
    assert medians(idle) == pytest.approx(medians(new_jersey()), rel=1e-12)
    never_met = new_jersey(objective=1, plans=[{"maintenance": {"cull": 0.9}}])
    assert medians(never_met) == pytest.approx(medians(new_jersey()), rel=1e-12)


@pytest.mark.parametrize(("refill", "expected"), [(0, 0), (0.4, 40)])
def test_a_park_trapped_every_year(refill, expected):
    park = by_rates(population=100, refill=refill, plans=[{"cull": 0.98}])
    assert medians(park)[5] == pytest.approx(expected, abs=1)


def test_a_year_of_counts_worked_by_hand():
    plan = {
        "nest_treatment": {"count": 40},
        "cull": {"count": 50},
        "adult_harvest": {"count": 10},
        "juvenile_harvest": {"count": 4},
    }
    goslings = 60 * GOSLINGS_A_NEST
    spared = 1 - 50 / (200 + goslings)
    home = (200 * spared - 10) * 0.758 + (goslings * spared - 4) * 0.853
    result = forecast(grown_flock(plans=[plan], immigrants=5, refill=0.3, refill_to=260))
    assert result.years[0].summer.mean == pytest.approx(200 + goslings)
    assert result.next_year.mean == pytest.approx(home + 5 + 0.3 * (260 - home - 5))
    first = result.actions[0]
    assert (first.nests_treated.mean, first.culled.mean, first.shot.mean) == pytest.approx(
        (40, 50, 14)
    )
    assert (first.nests_treated.share, first.culled.share) == pytest.approx((0.4, 1 - spared))
    assert result.totals.culled.mean == pytest.approx(100)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ({"nest_treatment": {"eggs": 40 * 4.699}}, {"nest_treatment": 0.4}),
        ({"cull": {"adults": 50, "goslings": 25 * GOSLINGS_A_NEST}}, {"cull": 0.25}),
        ({"adult_harvest": {"count": 20}}, {"adult_harvest": 0.1}),
    ],
)
def test_a_count_equals_its_share_of_the_starting_flock(one, other):
    by_count, by_share = (grown_flock(plans=[plan]) for plan in (one, other))
    assert medians(by_count)[1] == pytest.approx(medians(by_share)[1])
    for key in ("lambda_deterministic", "generation_time"):
        assert getattr(sensitivity(by_count), key) == pytest.approx(
            getattr(sensitivity(by_share), key)
        )
    assert "simpler flock" in forecast(by_count).notes[-1]


def test_a_round_up_of_goslings_alone_spares_the_adults():
    result = forecast(grown_flock(plans=[{"cull": {"goslings": 1000}}]))
    assert result.next_year.mean == pytest.approx(200 * 0.758)
    assert result.lambda_deterministic == pytest.approx(0.758)


@pytest.mark.parametrize("level", [0.9, {"count": 90}])
def test_the_reachable_share_caps_nest_treatment_and_the_result_says_so(level):
    result = forecast(
        grown_flock(nest_reach=0.6, start_year=2030, plans=[{"nest_treatment": level}])
    )
    assert result.actions[0].nests_treated.mean == pytest.approx(60)
    assert result.actions[0].nests_treated.short == 1
    assert "first in 2030" in result.notes[0]
    assert "Too few nests" in forecast_tables.actions_table(result).rows()[0][-1]
    capped = forecast(grown_flock(plans=[{"nest_treatment": 0.6}]))
    assert result.lambda_deterministic == pytest.approx(capped.lambda_deterministic)


def test_the_starting_ages_agree_with_a_current_count_of_nests():
    result = forecast(by_rates(population=300, runs=1, current={"nest_treatment": {"count": 25}}))
    share = result.actions[0].nests_treated.share
    as_share = forecast(by_rates(population=300, runs=1, current={"nest_treatment": share}))
    assert result.starting_stage == pytest.approx(as_share.starting_stage, abs=1e-6)


def test_capacity_cuts_recruits_first_and_then_arrivals():
    def first_year(capacity):
        year = site_years(grown_flock(immigrants=30, capacity=capacity))[0]
        return year.recruits.item(), np.sum(year.arrivals)

    adults, young = 200 * 0.758, 100 * GOSLINGS_A_NEST * 0.853
    assert first_year(100) == (0, 0)
    assert first_year(200) == pytest.approx((200 - adults, 0))
    assert first_year(310) == pytest.approx((young, 310 - adults - young))
    assert first_year(999) == pytest.approx((young, 30))


def test_newcomers_have_the_ages_of_a_flock_with_no_nest_treatment():
    empty_site = grown_flock(population=0, immigrants=100, current={"nest_treatment": 0.7})
    untreated = forecast(new_jersey(current={"nest_treatment": 0}, runs=1)).stable_stage
    nests = 50 * np.dot(untreated, empty_site.rates.breeding_propensity)
    assert site_years(empty_site)[1].season.of_lever("nest_treatment").available == pytest.approx(
        nests
    )
    assert forecast(empty_site).lambda_ is None


def test_each_run_maintains_in_just_the_years_that_it_starts_at_the_objective():
    plan = {"cull": {"count": 90}, "maintenance": {"cull": 0.05, "adult_harvest": 0}}
    scenario = by_rates(population=400, objective=250, runs=300, plans=[plan])
    seen = set()
    for year in site_years(scenario):
        season, there = year.season, year.season.spring <= 250
        assert season.of_lever("cull").taken == pytest.approx(
            np.where(there, 0.05 * season.summer, 90)
        )
        assert np.array_equal(season.of_action("shot").taken == 0, there)
        seen |= set(there)
    assert seen == {True, False}


def test_summer_adults_stand_for_the_spring_flock():
    assert medians(new_jersey(count_type="summer_adults")) == medians(new_jersey())


@pytest.mark.parametrize("nest_treatment", [0.3, {"count": 12}])
def test_a_summer_total_is_converted_so_that_the_first_summer_gives_it_back(nest_treatment):
    scenario = by_rates(
        population=165,
        count_type="summer_total",
        runs=1,
        rates=NO_SPREAD,
        current={"nest_treatment": nest_treatment},
    )
    result = forecast(scenario)
    assert result.years[0].summer.mean == pytest.approx(165)
    assert 115 < result.spring_population == result.years[0].mean < 140
    assert f"about {result.spring_population:.0f} adults" in narrative.starting_point(
        scenario, result
    )


@pytest.mark.parametrize(("treated", "goslings"), [(0.2, 45), (0.6, 22.5), (1, 0)])
def test_counted_goslings_are_the_first_summers_less_any_new_nest_treatment(treated, goslings):
    scenario = by_rates(
        population=120, count_type="summer_adults", goslings=45, current={"nest_treatment": 0.2}
    )
    summer = forecast(with_plan(scenario, nest_treatment=treated)).years[0].summer
    assert (summer.low, summer.high) == pytest.approx((120 + goslings,) * 2)


def test_a_doubtful_count_starts_with_its_range_and_widens_the_forecast():
    doubtful = forecast(by_rates(population=1000, population_range=[600, 1800]))
    start = doubtful.years[0]
    assert (start.low, start.median, start.high) == pytest.approx((600, 1000, 1800), rel=0.03)
    sure = forecast(by_rates(population=1000))
    assert doubtful.next_year.high > 1.2 * sure.next_year.high
    assert doubtful.lambda_.mean == pytest.approx(sure.lambda_.mean)


def test_banded_survival_with_its_harvest_and_cull_counts_them_once():
    reported = {"mean": 0.758 * 0.95 * 0.9, "includes": {"harvest": 0.05, "cull": 0.1}}
    assert medians(new_jersey(rates={"adult_survival": reported})) == pytest.approx(
        medians(new_jersey())
    )
    same_management = grown_flock(
        rates=NO_SPREAD | {"adult_survival": reported | {"sd": 0}},
        current={"adult_harvest": 0.05, "cull": 0.1, "nest_treatment": 1},
    )
    assert medians(same_management)[1] == pytest.approx(200 * reported["mean"])


@settings(max_examples=250)
@given(real_flocks())
def test_birds_are_conserved_and_nothing_is_negative_or_overdrawn(scenario):
    spring = None
    for year in site_years(scenario):
        season = year.season
        dust = 1e-9 * (1 + season.summer)

        def same(one, other, dust=dust):
            return np.all(np.abs(one - other) <= dust)

        assert spring is None or np.array_equal(season.spring, spring)
        for take in (x for parts in season.removals.values() for x in parts.values()):
            assert np.all((take.taken >= 0) & (take.taken <= take.available))
        assert np.all(season.of_lever("nest_treatment").available <= season.spring / 2 + dust)
        assert same(season.summer, season.spring + season.removals["cull"]["young"].available)
        moved = season.of_lever("relocation").taken
        assert np.all((season.returned >= 0) & (season.returned <= moved + dust))
        gone = season.of_lever("cull").taken + moved - season.returned
        assert same(season.of_action("shot").available, season.summer - gone)

        died = (
            season.left["adults"] - year.adults_alive,
            season.left["young"] - year.young_alive,
        )
        no_room = year.young_alive - year.recruits
        assert min(np.min(x) for x in (*died, no_room, year.recruits, year.arrivals)) >= 0
        lost = gone + season.of_action("shot").taken + sum(died) + no_room
        assert same(year.end.flock, season.summer - lost + year.arrivals, dust + 1e-3)
        assert same(year.end.birds.sum(axis=0), year.end.flock, 1e-9 * (1 + year.end.flock))
        if scenario.capacity is not None:
            assert np.all(year.end.flock <= np.maximum(scenario.capacity, year.adults_alive) + 1e-6)
        if scenario.whole_birds:
            counts = (
                season.of_lever("nest_treatment").taken,
                season.removals["cull"]["young"].available,
                season.of_lever("cull").taken,
                year.end.birds,
            )
            assert all(np.array_equal(x, np.round(x)) for x in counts)
        spring = year.end.flock


def test_whole_birds_approach_the_continuous_model_as_the_flock_grows():
    def gap(size):
        plan = {"nest_treatment": {"count": size / 20}, "cull": {"count": size / 50}}
        scenario = by_rates(
            population=size, runs=500, years=6, refill=0.2, nest_reach=0.8, plans=[plan]
        )
        exact, whole = (
            site_years(scenario.replace(whole_birds=x))[5].end.flock for x in (False, True)
        )
        return np.sqrt(np.mean((whole / exact - 1) ** 2))

    gaps = [gap(size) for size in (100, 10_000, 1_000_000)]
    assert gaps[1] / gaps[0] == pytest.approx(0.1, rel=0.3)
    assert gaps[2] / gaps[1] == pytest.approx(0.1, rel=0.3)
    assert gaps[2] < 0.003


def test_whole_birds_keep_the_mean_widen_the_range_and_can_die_out():
    flock = by_rates(population=30, plans=[{"cull": 0.2}])
    exact, whole = (forecast(flock.replace(whole_birds=x)).years for x in (False, True))
    assert whole[3].mean == pytest.approx(exact[3].mean, rel=0.01)
    assert whole[3].high - whole[3].low > 1.2 * (exact[3].high - exact[3].low)
    assert whole[-1].chance_empty > 0.05
    assert exact[-1].chance_empty == 0


def test_whole_bird_survival_is_binomial():
    flock = grown_flock(
        runs=20_000, whole_birds=True, current=NO_MANAGEMENT | {"nest_treatment": 1}
    )
    alive = site_years(flock)[0].end.flock
    assert (alive.mean(), alive.var()) == pytest.approx((151.6, 200 * 0.758 * 0.242), rel=0.03)


def test_whole_birds_cope_with_a_runaway_flock():
    rates = {"clutch_size": 20, "adult_survival": 1}
    runaway = by_rates(population=10**8, years=100, runs=20, whole_birds=True, rates=rates)
    assert medians(runaway) == pytest.approx(medians(runaway.replace(whole_birds=False)), rel=0.01)


def test_a_level_in_every_unit():
    scenario = grown_flock()
    (model,) = build_model(scenario, scenario.find_plan()).sites
    season = first_season(model, model.management)
    nests = equivalent("nest_treatment", Share(rate=0.6), season, 4.699)
    assert (nests.as_level(Count), nests.as_level(Eggs)) == (Count(count=60), Eggs(eggs=282))
    assert equivalent("cull", Share(rate=0.5), season, 4.699).as_level(RoundUp) == RoundUp(
        adults=100, goslings=round(50 * GOSLINGS_A_NEST)
    )

    def said(level):
        same = equivalent("nest_treatment", level, season, 4.699)
        return narrative.other_unit("nest_treatment", level, same, "now")

    assert said(Share(rate=0.6)) == "60% is about 60 nests now."
    assert said(Eggs(eggs=94)) == "94 eggs is about 20 nests, 20% of about 100 nests now."
    assert said(Count(count=150)) == "150 nests is more than there are: about 100 nests now."


def test_a_flock_that_falls_below_its_objective_is_kept_below_it():
    park = by_rates(population=60, objective=60, plans=[{"cull": 0.5, "maintenance": {"cull": 0}}])
    recounted = with_count(park.replace(runs=50), 50)
    assert forecast(recounted).actions[0].culled.high == 0
    raised = edits.with_objective(recounted, 70)
    assert not forecast(raised).objective.recovery
    assert forecast(edits.with_side(raised, grow=True)).objective.recovery


def test_a_summer_total_is_grown_only_to_an_objective_above_it():
    def grows(scenario):
        return forecast(scenario).objective.recovery

    total = by_rates(population=900, count_type="summer_total", objective=150, runs=50)
    assert not grows(with_count(total, 200))
    assert not grows(with_count(total, 140))
    assert not grows(total.replace(population=200, grow_to=None))
    assert grows(total.replace(population=140, grow_to=None))

    spring = by_rates(population=200, objective=150, refill=0.2, runs=50)
    relabelled = with_count(spring, 200, "summer_total")
    assert not grows(relabelled)
    assert relabelled.refill_to is None


def test_a_level_to_refill_to_follows_the_count_unless_it_was_given():
    opened = edits.with_refill(by_rates(population=80_833, runs=9, plans=[{"cull": 0.5}]), 0.2)
    recounted = with_count(opened, 120)
    assert recounted.refill_to is None
    assert medians(recounted) == medians(recounted.replace(refill_to=120))
    assert with_count(opened.replace(refill_to=400), 120).refill_to == 400


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"refill": 0.2, "refill_to": 80_833}, "far above"),
        ({"population": 600, "count_type": "summer_total"}, "Whole birds are off"),
        (
            {
                "count_type": "summer_adults",
                "goslings": 45,
                "current": {"nest_treatment": {"count": 60}},
            },
            "treats every nest",
        ),
    ],
)
def test_a_site_that_does_not_add_up_gets_a_warning(keys, expected):
    assert expected in " ".join(
        forecast(by_rates(**{"population": 120, "runs": 9, **keys})).warnings
    )


@pytest.mark.parametrize("cull", [0, 0.3, 1, {"rate": 0.3, "sd": 0.05}, {"count": 9000}])
def test_each_years_actions_are_the_percentiles_of_its_runs(cull):
    scenario = new_jersey(years=3, plans=[{"cull": cull}])
    for row, year in zip(forecast(scenario).actions, site_years(scenario), strict=False):
        season = year.season
        culled = sum(part.taken for part in season.removals["cull"].values())
        for action, runs, there in (
            (row.culled, culled, season.summer),
            (
                row.nests_treated,
                season.of_lever("nest_treatment").taken,
                season.of_lever("nest_treatment").available,
            ),
        ):
            expected = [runs.mean(), *np.percentile(runs, [2.5, 97.5])]
            assert [action.mean, action.low, action.high] == pytest.approx(expected)
            assert action.share == (
                pytest.approx(runs.sum() / there.sum()) if there.any() else None
            )
