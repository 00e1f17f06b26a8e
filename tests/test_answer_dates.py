"""What was said of a site before a plan was adopted is not read as news of the years after it."""

import pytest

from goosemodel import adopt, review, update
from goosemodel.monitoring.program.seasons import with_site_seasons
from goosemodel.scenario.edits import with_answers
from tests.cycles import as_planned, revised
from tests.linked import parks
from tests.sites import site

CULL = {"name": "Round-ups", "cull": 0.5}


def park(**answers):
    keys = {"objective": 150, "start_year": 2027, "years": 8, "deadline": 5, "plans": [CULL]}
    return adopt(site(300, answers={"nearby": 0.15, **answers}, **keys))


@pytest.mark.parametrize("answers", [{"trend": "growing"}, {"trend": "steady"}])
def test_doing_the_planned_work_leaves_the_chance_about_as_it_was(answers):
    adopted = park(**answers)
    one_season = as_planned(adopted, 2027)
    for scenario in (one_season, as_planned(one_season, 2028)):
        found = review(scenario)
        assert found.chance == pytest.approx(found.chance_when_adopted, abs=0.2)
        assert found.chance_when_adopted > 0.5


def test_the_nests_found_at_adoption_are_not_set_against_a_flock_half_the_size():
    def nesting(scenario):
        return scenario.site_model.estimate.quantiles.medians()["nesting"]

    adopted = park(nests_found=70)
    later = as_planned(as_planned(adopted, 2027), 2028)
    assert later.population < 220
    assert nesting(later) == pytest.approx(nesting(adopted), rel=0.1)


def test_an_answer_keeps_the_year_in_which_it_was_given_through_seasons_and_revisions():
    adopted = park(trend="growing", nests_found=70)
    first = revised(as_planned(adopted, 2027, count=300, removed=10))
    later = as_planned(as_planned(first, 2028), 2029)
    assert (len(later.program.adoptions), later.start_year) == (2, 2029)
    assert (later.site_model.trend_year, later.site_model.nests_year) == (2027, 2027)
    assert later.site_model.trend_work.named() == adopted.current.named()


def test_a_corrected_answer_is_of_the_same_year_and_can_be_taken_back():
    later = as_planned(park(trend="growing"), 2028)
    corrected = update(with_answers(later, trend="steady"))
    assert corrected.site_model.trend_year == 2027
    assert corrected.estimate.quantiles != later.estimate.quantiles
    assert update(with_answers(corrected, trend="growing")) == later


def test_the_same_holds_at_linked_sites():
    sites = [{"name": name, "population": 150} for name in ("Lake", "Pond")]
    keys = {"site_model": {"trend": "growing"}, "objective": 150, "plans": [CULL]}
    adopted = adopt(update(parks(sites=sites, **keys)))
    culled = adopted.program.latest.in_year(2027).work("culled").mean
    row = {"removed": round(culled / 2), "nests_treated": 0}
    found = review(update(with_site_seasons(adopted, 2027, {"Lake": row, "Pond": row})))
    assert found.chance_when_adopted > 0.5
    assert found.chance == pytest.approx(found.chance_when_adopted, abs=0.2)
