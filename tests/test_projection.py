"""The engine's one loop: it resumes from any spring, and steps copies side by side."""

from dataclasses import replace

import numpy as np
from hypothesis import given

from goosemodel.engine.model import build_model
from goosemodel.engine.projection import Projection
from goosemodel.engine.state import RegionState
from tests.support import by_rates, real_flocks, years_of

TOWN = by_rates(population=400, refill=0.2, runs=50, plans=[{"cull": {"count": 60}}])


def prepared(scenario):
    return Projection.of(build_model(scenario, scenario.find_plan()))


def starting_from(projection, *sites):
    return replace(projection, start=RegionState(sites))


@given(real_flocks())
def test_resuming_from_any_spring_gives_the_same_runs_whole_birds_included(scenario):
    projection, years = prepared(scenario), years_of(scenario)
    for year in years:
        last = replace(projection, start=year.start).spring(scenario.horizon)
        assert np.array_equal(last.sites[0].birds, years[-1].start.sites[0].birds)


def test_the_next_year_starts_from_a_revised_state():
    projection = prepared(TOWN.replace(refill=0, plans=[{"cull": 0.1}]))
    (first,), (second,) = (projection.spring(number).sites for number in (1, 2))
    revised = first.resized(np.full(50, 300.0), np.full(6, 1 / 6))
    (after,) = starting_from(projection, revised).spring(2).sites
    assert np.allclose(revised.birds.sum(axis=0), 300)
    assert np.allclose(after.birds, second.birds * 300 / first.flock)


def test_copies_side_by_side_are_each_their_own_flock():
    projection = prepared(TOWN)
    (site,) = projection.sites
    both = replace(site, flock=replace(site.flock, capacity=np.array([[250], [900]])))
    doubled = starting_from(replace(projection, sites=(both,)), site.start.side_by_side(2))
    (together,) = doubled.spring(10).sites
    assert together.birds.shape == (6, 2, 50)
    for copy, capacity in enumerate((250, 900)):
        (alone,) = prepared(TOWN.replace(capacity=capacity)).spring(10).sites
        assert np.allclose(together.birds[:, copy], alone.birds)
