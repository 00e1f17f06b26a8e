"""The site model's level and doubt, in forecasts, plans and saved files."""

import numpy as np
import pytest

from goosemodel import forecast, sensitivity, solve
from goosemodel.engine.model import build_model
from goosemodel.engine.projection import Projection
from goosemodel.engine.site import draw_unknowns
from goosemodel.monitoring.filtering import filtered
from goosemodel.monitoring.record import record_of
from goosemodel.planning.briefing import briefing
from goosemodel.planning.finalists import CHEAPEST
from goosemodel.planning.search import search
from goosemodel.planning.variants import settled_at
from goosemodel.reporting.forecast import narrative
from goosemodel.reporting.goal import answer
from goosemodel.reporting.pdf import appendix
from goosemodel.scenario.basis import is_up_to_date
from goosemodel.scenario.edits import as_rates
from goosemodel.storage import files, json_text, links
from tests.programs import TOWN
from tests.sites import STEADY, counts, site


def test_the_papers_model_has_no_counting_error():
    for spring in forecast(as_rates(TOWN)).years:
        assert vars(spring.count).items() <= vars(spring).items()


def test_a_saved_site_reopens_with_the_same_numbers_and_fits_in_a_link():
    long = site(counts=counts(*range(300, 600, 10), first=1990, removed=range(30)))
    for copy in (
        files.from_bytes(json_text.to_bytes(long)),
        links.from_token(links.to_token(long)),
    ):
        assert is_up_to_date(copy)
        assert forecast(copy) == forecast(long)


def test_the_stored_estimate_gives_back_the_filters_runs():
    record = record_of(STEADY)
    runs = filtered(record, record.done).state
    drawn = draw_unknowns(STEADY, STEADY.site_model.estimate, 20_000)
    for ours, theirs in (
        (drawn["level"] / drawn["flock"], runs.level / runs.flock),
        (drawn["nesting"] * drawn["brood"], runs.traits.nesting * runs.traits.brood),
    ):
        shares = [0.1, 0.5, 0.9]
        assert np.quantile(ours, shares) == pytest.approx(np.quantile(theirs, shares), rel=0.05)


def test_a_site_is_drawn_to_its_level_from_above_and_below():
    full = {"room": "no", "counted": "fully"}
    for now in (100, 400):
        years = forecast(site(now, refill=0.4, refill_to=200, answers=full)).years
        assert years[0].median == pytest.approx(now, rel=0.05)
        assert years[-1].median == pytest.approx(200, rel=0.15)


def test_a_site_trapped_at_98_percent_keeps_about_40():
    trapped = site(400, refill=0.4, whole_birds=True, plans=[{"cull": 0.98}])
    assert forecast(trapped).years[5].median / 400 == pytest.approx(0.4, abs=0.04)


def test_a_site_with_no_neighbours_stays_closed():
    closed = site(answers={"nearby": 0}, plans=[{"cull": 1}])
    assert forecast(closed).years[1].high == 0


def test_a_series_that_starts_at_zero_recovers():
    years = forecast(site(counts=counts(0, 0, 900, 1100, 1000, 1050))).years
    assert years[1].median == pytest.approx(1020, rel=0.2)


def test_one_count_of_zero_is_not_taken_for_the_end_of_a_flock():
    result = forecast(flock := site(counts=counts(200, 210, 190, 205, 195, 0)))
    assert result.years[3].low < 10 < 200 < result.years[3].high
    assert "count again before you act" in " ".join(result.warnings)
    assert "about fewer" not in narrative.headline(flock, result)


def test_the_doubt_reaches_the_solver_search_stress_tests_and_report():
    small = STEADY.replace(runs=300)
    papers = as_rates(small).replace(rates={"gosling_survival": 0.5})
    assert solve(small, "cull").rate > solve(papers, "cull").rate
    best = small.replace(plans=[search(small, CHEAPEST).best.plan])
    assert forecast(best).objective.chance >= 0.8
    newcomers = briefing(best).tests[1]
    assert newcomers.after[0].final_population.median > newcomers.before[0].final_population.median
    assert sensitivity(small).lambda_deterministic == forecast(small).lambda_deterministic
    assert "What the site model estimates" in dict(appendix.input_tables(small))


def test_a_goal_that_doubt_puts_out_of_reach_says_what_would_narrow_it():
    doubtful = site(objective=150)
    found = solve(doubtful, "nest_treatment")
    assert not found.reachable
    assert "To narrow the ranges: make a full count" in answer.headline(doubtful, found)


def test_a_site_at_a_known_size_has_no_doubt_about_it():
    model = build_model(STEADY, STEADY.find_plan())
    assert np.ptp(Projection.of(model).start.flock) > 20
    assert Projection.of(settled_at(model, 80)).start.flock == pytest.approx(80)
