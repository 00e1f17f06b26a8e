"""Bird-by-bird luck, against SciPy's quantiles and a plain simulation of every bird's fate."""

import numpy as np
import pytest
from scipy import stats

from goosemodel import Scenario, forecast, update
from goosemodel.engine.linked import batches
from goosemodel.engine.model import build_model
from goosemodel.engine.projection import Projection
from goosemodel.runs import luck
from goosemodel.scenario import parameters
from tests.support import by_rates, differences

RUNS, YEARS = 40_000, 10
EVEN = (np.arange(20_000) + 0.5) / 20_000
EVERY_LUCK = luck.numbers_at(EVEN)
CULL, TREATED, SHOT = 0.05, 0.3, 0.04
# With no good or bad years, all the spread is that of single births and deaths.
STEADY = {name: {"sd": 0} for name in parameters.RATES}


def each_run(number):
    return np.full(len(EVEN), float(number))


@pytest.mark.parametrize("birds", [1, 2, 4, 5, 7, 8, 12, 25, 200, 10**5, 10**12])
@pytest.mark.parametrize("chance", [0, 0.005, 0.05, 0.3, 0.5, 0.85, 0.999, 1])
def test_a_binomial_draw_has_the_exact_mean_and_spread(birds, chance):
    drawn = luck.binomial(each_run(birds), chance, EVERY_LUCK)
    rarer = birds * min(chance, 1 - chance)
    assert drawn.mean() == pytest.approx(birds * chance, abs=0.003 * min(rarer, 4) + 1e-3, rel=1e-6)
    assert drawn.std() == pytest.approx(np.sqrt(birds * chance * (1 - chance)), rel=0.01, abs=1e-3)
    assert np.all(np.diff(drawn) >= 0)
    if birds <= 200 and 0 < chance < 1:
        assert np.mean(drawn == stats.binom.ppf(EVEN, birds, chance)) > 0.98


@pytest.mark.parametrize("total", [1, 3, 8, 25, 200, 5000])
@pytest.mark.parametrize("group", [0, 0.1, 0.5, 0.8, 1])
@pytest.mark.parametrize("taken", [0, 0.2, 0.7, 1])
def test_a_blind_catch_has_the_exact_quantiles(total, group, taken):
    group, taken = round(group * total), round(taken * total)
    drawn = luck.hypergeometric(*map(each_run, (taken, group, total)), EVERY_LUCK)
    chances = stats.hypergeom.pmf(np.arange(total + 1), total, group, taken)
    exact = np.searchsorted(chances.cumsum(), EVEN)
    assert np.mean(drawn == exact) > 0.98
    assert drawn.mean() == pytest.approx(exact.mean(), abs=0.005)


def test_every_run_of_the_largest_forecast_has_numbers():
    runs = int(parameters.RUNS.high)
    assert {len(luck.numbers_for(str(n), runs).normal) for n in range(2000)} == {runs}


def steady(**keys):
    plan = {
        "cull": CULL,
        "nest_treatment": TREATED,
        "adult_harvest": SHOT,
        "juvenile_harvest": SHOT,
    }
    keys = {"plans": [plan], "runs": RUNS, "years": YEARS, "rates": STEADY, **keys}
    return by_rates(whole_birds=True, **keys)


def projection(scenario):
    return Projection.of(build_model(scenario, scenario.plans[0]))


def survivors(birds, scenario, rng):
    """A year of ``birds[age, run]``, in which every age's fate is drawn by NumPy's samplers."""
    rates, spared = scenario.rates.averages(), (1 - CULL) * (1 - SHOT)

    def whole(number):
        return np.floor(number + rng.random(RUNS)).astype(int)

    breeders = rng.binomial(birds, np.array(scenario.rates.breeding_propensity)[:, None]).sum(0)
    nests = np.minimum(whole(breeders / 2), birds.sum(0) // 2)
    eggs = whole(rng.binomial(nests, (1 - TREATED) * rates["nest_success"]) * rates["clutch_size"])
    raised = rates["hatchability"] * rates["gosling_survival"] * rates["juvenile_survival"]
    older = rng.binomial(birds, spared * rates["adult_survival"])
    return np.vstack([rng.binomial(eggs, raised * spared), older[:4], older[4] + older[5]])


def assert_alike(ours, exact):
    """Means, spreads and the chance of dying out, each to four standard errors."""
    assert ours.mean() == pytest.approx(exact.mean(), abs=4 * exact.std() * np.sqrt(2 / RUNS))
    error_of_spread = np.sqrt(2 * (stats.kurtosis(exact) + 2) / (4 * RUNS))
    assert ours.std() == pytest.approx(exact.std(), rel=4 * error_of_spread)
    gone = np.mean(exact == 0)
    assert np.mean(ours == 0) == pytest.approx(gone, abs=4 * np.sqrt(2 * (gone + 1e-4) / RUNS))


@pytest.mark.parametrize("flock", [4, 8, 25, 200])
def test_a_flock_fares_as_in_an_exact_simulation(flock):
    scenario, rng = steady(population=flock), np.random.default_rng(1)
    ours = projection(scenario)
    birds = ours.start.sites[0].birds.astype(int)
    for year in ours.years(YEARS):
        birds = survivors(birds, scenario, rng)
        if year.end.year in (1, YEARS):
            assert_alike(year.end.flock, birds.sum(axis=0))
    ages = year.end.sites[0].birds
    assert np.array_equal(ages, ages.round())
    assert np.array_equal(ages.sum(axis=0), year.end.flock)


def test_linked_sites_fare_as_in_an_exact_simulation():
    sites = [
        {"name": name, "population": n} for name, n in zip("ABCD", (0, 8, 25, 80), strict=True)
    ]
    scenario, rng = steady(sites=sites, mixing="little", years=5), np.random.default_rng(1)
    ours = projection(scenario)
    birds = [site.birds.astype(int) for site in ours.start.sites]
    going = np.array([ours.links.with_staying(min(age, 1)) for age in range(6)])
    for _ in range(5):
        alive = [survivors(own, scenario, rng) for own in birds]
        sent = sum(rng.multinomial(own, going[:, at, None]) for at, own in enumerate(alive))
        birds = list(np.moveaxis(sent, -1, 0))
    for site, exact in zip(ours.spring(5).sites, birds, strict=True):
        assert_alike(site.flock, exact.sum(axis=0))


@pytest.mark.parametrize("lever", ["cull", "nest_treatment"])
def test_plans_share_their_luck_so_that_more_work_leaves_fewer_geese(lever):
    def flocks(rate):
        return projection(steady(population=120, runs=2000, plans=[{lever: rate}])).spring(5).flock

    ends = np.array([flocks(rate) for rate in np.arange(0.1, 0.111, 0.001)])
    assert np.all(np.diff(ends.mean(axis=1)) < 0)
    assert np.mean(ends[-1] <= ends[0]) > 0.97


@pytest.mark.parametrize("whole_birds", [True, False])
@pytest.mark.parametrize("cull", [0.2, {"count": 40}])
def test_sites_stepped_together_fare_exactly_as_they_do_one_by_one(whole_birds, cull, monkeypatch):
    sites = [
        {"name": "A", "population": 120, "nest_reach": 0.5, "capacity": 150},
        {"name": "B", "population": 60, "capacity": 90, "methods": ["cull"]},
        {"name": "C", "population": 0, "capacity": 40},
        {"name": "D", "population": 30, "preset": "nj-rural"},
    ]
    plan = {"cull": cull, "nest_treatment": 0.7, "relocation": 0.1, "maintenance": {"cull": 0}}
    keys = {"objective": 150, "mixing": "some", "runs": 100, "years": 4, "plans": [plan]}
    city = update(Scenario(sites=sites, whole_birds=whole_birds, **keys))
    together = forecast(city).to_dict()
    monkeypatch.setattr(batches, "_MOST_VALUES", 1)
    assert list(differences(forecast(city).to_dict(), together)) == []
