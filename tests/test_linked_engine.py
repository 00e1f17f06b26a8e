"""Linked sites in the engine: the published example, and the properties that must hold."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from goosemodel import Scenario, compare, forecast, update
from goosemodel.engine.linked import matrix as block
from goosemodel.engine.matrix import Matrix
from goosemodel.engine.model import build_model
from goosemodel.engine.projection import Projection
from tests.linked import NEW_JERSEY, PARKS, parks, state
from tests.programs import UNMANAGED
from tests.support import NO_SPREAD, by_rates, differences, real_flocks, years_of


def projection_of(scenario):
    return Projection.of(build_model(scenario, scenario.find_plan()))


def test_new_jersey_as_urban_and_rural():
    result = forecast(state(rates=NO_SPREAD, runs=1), "current")
    assert result.lambda_deterministic == pytest.approx(1.02648, abs=5e-6)
    assert [site.years[10].mean for site in result.sites] == pytest.approx([58456, 28709], abs=1)
    assert result.years[10].mean == pytest.approx(58456 + 28709, abs=1)
    apart = forecast(state(movement=[], runs=1), "current")
    assert apart.lambda_deterministic == pytest.approx(1.05566, abs=5e-6)


def test_with_three_tenths_urban_the_mean_for_2018():
    sites = [
        x | {"population": 80833 * y} for x, y in zip(NEW_JERSEY["sites"], (0.3, 0.7), strict=True)
    ]
    result = forecast(state(sites=sites, rates=NO_SPREAD, runs=1), "current")
    assert result.years[6].mean == pytest.approx(72848, abs=1)


def test_random_years_keep_those_means():
    result = forecast(state(runs=40_000), "current")
    assert [site.years[10].mean for site in result.sites] == pytest.approx([58456, 28709], rel=0.01)


@st.composite
def moving_flocks(draw):
    names = "ABCD"[: draw(st.integers(2, 4))]
    share = st.sampled_from([0, 1 / (len(names) - 1)]) | st.floats(0, 1 / len(names))
    counts = st.sampled_from([0, 1, 7, 300, 90_000])
    return by_rates(
        sites=[{"name": name, "population": draw(counts)} for name in names],
        movement=[
            {"from": one, "to": other, "young": draw(share), "adults": draw(share)}
            for one in names
            for other in names.replace(one, "")
        ],
        whole_birds=draw(st.booleans()),
        years=3,
        runs=20,
        plans=[{"cull": draw(st.sampled_from([0, 0.3, {"count": 40}]))}],
    )


@given(moving_flocks())
def test_movement_conserves_birds(scenario):
    for year in years_of(scenario):
        adults, young = np.sum([(x.adults_alive, x.young_alive) for x in year.sites], axis=0)
        assert year.end.flock == pytest.approx(adults + young)
        assert sum(site.birds[0] for site in year.end.sites) == pytest.approx(young)
        for site in year.end.sites:
            assert (site.birds >= 0).all()
            assert site.birds.sum(axis=0) == pytest.approx(site.flock)
            assert not scenario.whole_birds or (site.birds == site.birds.round()).all()


@pytest.mark.parametrize("size", [1, 400])
def test_whole_birds_go_where_the_shares_send_them(size):
    sites = [x | {"population": x["population"] * size} for x in PARKS]
    whole, exact = (
        forecast(
            parks(
                sites=sites,
                mixing="much",
                refill=0,
                rates=NO_SPREAD,
                runs=runs,
                whole_birds=runs > 1,
            )
        )
        for runs in (2000, 1)
    )
    ends = [[site.years[3].mean for site in result.sites] for result in (whole, exact)]
    assert ends[0] == pytest.approx(ends[1], rel=0.015)


@settings(max_examples=25)
@given(real_flocks())
def test_one_site_is_todays_flock(flock):
    own = {key: x for key, x in flock.to_dict().items() if key in ("goslings", "population_range")}
    keys = flock.to_dict() | dict.fromkeys(own)
    site = {"name": "Only", "population": flock.population, **own}
    linked, single = (forecast(x).to_dict() for x in (Scenario(**keys | {"sites": [site]}), flock))
    for key in ("warnings", "notes", "sites", "actions"):
        single.pop(key)
    if flock.plans[0].maintenance is None or flock.goslings is None:
        assert not list(differences(linked, single))


def test_sites_that_exchange_no_birds_are_separate_forecasts_in_distribution():
    linked = projection_of(parks(mixing="none", whole_birds=True, runs=3000))
    for site, end in zip(PARKS, linked.spring(6).sites, strict=True):
        own = {key: site[key] for key in ("population", "preset", "nest_reach") if key in site}
        alone = by_rates(**own, current=UNMANAGED, refill=0.1, whole_birds=True, runs=3000, seed=5)
        single = projection_of(alone)
        assert stats.ks_2samp(end.flock, single.spring(6).flock).pvalue > 0.01


@pytest.mark.parametrize("correlation", [0, 0.7, 1])
def test_the_sites_years_are_as_alike_as_asked(correlation):
    sites = projection_of(state(site_correlation=correlation, runs=4000)).sites
    for rate in ("adult_survival", "clutch_size"):
        scores = [stats.norm.ppf(stats.rankdata(x.draws.rates[rate][3]) / 4001) for x in sites]
        assert np.corrcoef(scores)[0, 1] == pytest.approx(correlation, abs=0.04)


@pytest.mark.parametrize("whole", [False, True])
def test_the_order_of_the_sites_does_not_matter(whole):
    keys = {"whole_birds": whole, "plans": [{"cull": {"count": 50}, "nest_treatment": 0.4}]}
    one, other = (forecast(update(parks(sites=x, **keys))).to_dict() for x in (PARKS, PARKS[::-1]))
    other["sites"].reverse()
    assert not list(differences(other, {key: one[key] for key in ("years", "actions", "sites")}))


@pytest.mark.parametrize("whole", [False, True])
def test_a_count_is_a_total_shared_by_what_each_allowed_site_has(whole):
    scenario = parks(
        whole_birds=whole, plans=[{"cull": {"count": 60}, "nest_treatment": {"count": 20}}]
    )
    for year in years_of(scenario)[:3]:
        lake, pond, farm = (site.season for site in year.sites)
        assert year.season.of_lever("cull").taken == pytest.approx(60)
        assert not pond.of_lever("cull").taken.any()
        expected = 60 * lake.summer / (lake.summer + farm.summer)
        assert lake.of_lever("cull").taken == pytest.approx(expected, abs=1 if whole else 1e-6)
        assert year.season.of_lever("nest_treatment").taken == pytest.approx(20)


def test_a_plans_sites_override_its_own_levers():
    plan = {"cull": {"count": 500}, "nest_treatment": 0.2, "sites": {"Urban": {"cull": 0.15}}}
    urban, rural = (site.season for site in years_of(state(plans=[plan]))[1].sites)
    assert urban.of_lever("cull").taken == pytest.approx(0.15 * urban.summer)
    assert rural.of_lever("cull").taken == pytest.approx(500)
    nests = urban.of_lever("nest_treatment")
    assert nests.taken == pytest.approx(0.2 * nests.available)


def test_maintenance_follows_the_total():
    year = years_of(parks(objective=480, plans=[{"cull": 0.2, "maintenance": {"cull": 0}}]))[1]
    is_met = year.start.flock <= 480
    assert 0 < is_met.mean() < 1
    assert ((year.sites[0].season.of_lever("cull").taken == 0) == is_met).all()


def test_geese_from_listed_sites_fill_places_before_any_from_outside():
    sites = [
        {"name": "Trapped", "population": 100, "refill": 1},
        {"name": "Lake", "population": 900},
    ]
    scenario = parks(
        sites=sites,
        refill=0,
        mixing="none",
        movement=[{"from": "Lake", "to": "Trapped", "young": 0.05, "adults": 0.05}],
        plans=[{"sites": {"Trapped": {"cull": 1}}}],
    )
    trapped, lake = years_of(scenario)[0].sites
    assert trapped.end.flock == pytest.approx(100)
    assert trapped.arrivals == pytest.approx(100 - 0.05 * (lake.adults_alive + lake.young_alive))


def test_a_fixed_price_is_due_at_each_site_worked_at_its_own_price():
    free = {"per_adult": 0, "per_gosling": 0, "cull_fixed": 1000}
    plans = [{"cull": 0.1}, {"name": "Lake", "sites": {"Lake": {"cull": 0.1}}}]
    everywhere, lake = compare(parks(costs=free, plans=plans)).plans
    assert (everywhere.costs[0].mean, lake.costs[0].mean) == (1400, 1000)
    assert [site.costs[0] for site in everywhere.sites] == [1000, 0, 400]


def test_one_years_growth_rates_are_the_block_matrices_eigenvalues():
    scenario = parks(runs=40)
    model, projection = build_model(scenario, scenario.find_plan()), projection_of(scenario)
    matrices = [
        Matrix.of(site.one_random_year(run.draws), site.breeding_propensity)
        for site, run in zip(model.sites, projection.sites, strict=True)
    ]
    exact = [
        np.abs(np.linalg.eigvals(block.dense(of_run, projection.links))).max()
        for run in range(40)
        for of_run in [
            [Matrix(x.recruitment[run], x.survival[run], x.breeding_propensity) for x in matrices]
        ]
    ]
    assert block.growth_rates(matrices, projection.links, 40) == pytest.approx(exact, abs=0.002)


def test_an_empty_site_fills_from_the_others_or_is_pointed_out():
    sites = [{"name": "Lake", "population": 300}, {"name": "New", "population": 0}]
    result = forecast(parks(sites=sites, refill=0, mixing="none"))
    assert result.sites[1].years[-1].high == 0
    assert any('"New" has no geese' in text for text in result.warnings)
    fed = forecast(parks(sites=sites, movement=[{"from": "Lake", "to": "New", "young": 0.2}]))
    assert fed.sites[1].years[-1].median > 20
    assert not any("has no geese" in text for text in fed.warnings)
    empty = forecast(
        parks(sites=[x | {"population": 0} for x in sites], plans=[{"cull": {"count": 5}}])
    )
    assert (empty.lambda_, empty.years[-1].high) == (None, 0)
