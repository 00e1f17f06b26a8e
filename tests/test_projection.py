"""The engine's one loop: it resumes from any spring, and steps sites side by side."""

from dataclasses import replace

import numpy as np
from hypothesis import given

from goosemodel import Scenario
from goosemodel.engine.draws import draw_rates
from goosemodel.engine.model import build_model
from goosemodel.engine.projection import Projection, starting_state
from tests.support import real_flocks

TOWN = Scenario(population=400, refill=0.2, runs=50, plans=[{"cull": {"count": 60}}])


def prepared(scenario):
    model, draws = build_model(scenario, scenario.find_plan()), draw_rates(scenario)
    return Projection.of(model, draws), starting_state(model, draws)


@given(real_flocks())
def test_resuming_from_any_spring_gives_the_same_runs_whole_birds_included(scenario):
    projection, start = prepared(scenario)
    years = list(projection.run(start, scenario.years))
    for year in years:
        *_, last = projection.run(year.start, scenario.years)
        assert np.array_equal(last.end.birds, years[-1].end.birds)


def test_the_next_year_starts_from_a_revised_state():
    projection, start = prepared(TOWN)

    def to_300(year):
        return year.end.resized(np.full(50, 300.0), np.full(6, 1 / 6))

    first, second = projection.run(start, 2, to_300)
    assert np.allclose(second.start.birds, first.end.birds * 300 / first.end.flock)
    assert np.allclose(second.season.spring, 300)


def test_sites_side_by_side_are_each_their_own_flock():
    projection, start = prepared(TOWN)
    both = replace(projection.flock, capacity=np.array([[250], [900]]))
    *_, together = replace(projection, flock=both).run(start.side_by_side(2), 10)
    assert together.end.birds.shape == (6, 2, 50)
    for site, capacity in enumerate((250, 900)):
        alone, its_start = prepared(TOWN.replace(capacity=capacity))
        *_, last = alone.run(its_start, 10)
        assert np.allclose(together.end.birds[:, site], last.end.birds)
