"""The engine's one loop: it resumes from any spring, and steps sites side by side."""

from dataclasses import replace

import numpy as np
from hypothesis import given

from goosemodel import Scenario
from goosemodel.engine.model import build_model
from goosemodel.engine.projection import Projection
from tests.support import real_flocks, years_of

TOWN = Scenario(population=400, refill=0.2, runs=50, plans=[{"cull": {"count": 60}}])


def prepared(scenario):
    projection = Projection.of(build_model(scenario, scenario.find_plan()))
    return projection, projection.start


@given(real_flocks())
def test_resuming_from_any_spring_gives_the_same_runs_whole_birds_included(scenario):
    projection, _ = prepared(scenario)
    years = years_of(scenario)
    for year in years:
        last = projection.run(year.start, scenario.years)
        assert np.array_equal(last.birds, years[-1].start.birds)


def test_the_next_year_starts_from_a_revised_state():
    projection, start = prepared(TOWN)

    def to_300(year):
        return year.end.resized(np.full(50, 300.0), np.full(6, 1 / 6))

    once, twice = (projection.run(start, years, to_300) for years in (1, 2))
    second = projection.step(once).end
    assert np.allclose(once.birds.sum(axis=0), 300)
    assert np.allclose(twice.birds, second.birds * 300 / second.flock)


def test_sites_side_by_side_are_each_their_own_flock():
    projection, start = prepared(TOWN)
    both = replace(projection.flock, capacity=np.array([[250], [900]]))
    together = replace(projection, flock=both).run(start.side_by_side(2), 10)
    assert together.birds.shape == (6, 2, 50)
    for site, capacity in enumerate((250, 900)):
        alone, its_start = prepared(TOWN.replace(capacity=capacity))
        last = alone.run(its_start, 10)
        assert np.allclose(together.birds[:, site], last.birds)
