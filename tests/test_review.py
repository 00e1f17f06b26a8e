"""The yearly review: its verdict, the causes of a gap, its messages and the revision."""

from functools import cache

import pytest

from goosemodel import InputError, adopt, forecast, review
from goosemodel.monitoring.program.review import review_so_far
from goosemodel.monitoring.program.revision import next_seasons_work, usual_lever
from goosemodel.monitoring.program.seasons import with_season, year_to_record
from goosemodel.reporting.program import next_season as next_words
from goosemodel.reporting.program import verdict
from tests.cycles import adopted, adopted_on, as_planned, recorded, revised, town

FROZEN = adopted().program.latest


@cache
def first_season_done():
    return as_planned(adopted(), 2027, count=300)


@cache
def round_up_missed():
    """A plan that leans on its first round-up, which was not done. The geese did as they should."""
    untouched = forecast(town(plans=[{"nest_treatment": 0.7}])).years[1].count.median
    scenario = adopt(town(plans=[{"nest_treatment": 0.7, "cull": [0.7, 0.15]}]))
    return as_planned(as_planned(scenario, 2027, removed=0), 2028, count=round(untouched))


def said(scenario):
    result = review_so_far(scenario)
    return " ".join([*result.warnings, *result.notes])


def test_before_any_count_it_is_too_early_and_the_chance_is_the_stored_one():
    result = review_so_far(adopted())
    assert (result.status, result.causes, result.warnings) == ("too early", None, ())
    assert result.chance == result.chance_when_adopted == FROZEN.in_year(2033).chance
    assert "The first test is the count of 2028" in verdict.latest_count(result)


@pytest.mark.parametrize(
    ("count", "status", "lead"),
    [
        (lambda x: x.median, "on track", "The program is on track."),
        (lambda x: x.high + 20, "behind", "The program is behind."),
        (lambda x: x.low - 20, "ahead", "The program is ahead"),
    ],
)
def test_the_verdict_follows_the_count(count, status, lead):
    counted = round(count(FROZEN.in_year(2028).count))
    result = review_so_far(as_planned(first_season_done(), 2028, count=counted))
    assert (result.status, result.years[1].inside) == (status, status == "on track")
    assert verdict.headline(result).startswith(lead)
    assert "at or below 150 geese by the deadline, spring 2033" in verdict.headline(result)


def test_for_a_flock_that_is_to_grow_a_high_count_is_ahead():
    scenario = adopt(town(objective=500, plans=[{"name": "Leave them"}]))
    result = review_so_far(recorded(scenario, 2028, count=700))
    assert result.status == "ahead"
    assert "at or above 500" in verdict.headline(result)


def test_the_chance_is_that_of_a_forecast_from_the_latest_count():
    scenario = as_planned(first_season_done(), 2028, count=230)
    spring = next(x for x in forecast(scenario).years if x.calendar_year == 2033)
    assert review_so_far(scenario).chance == spring.chance


def test_the_chance_stays_that_of_the_original_goal_when_the_goal_is_eased():
    scenario = as_planned(first_season_done(), 2028)
    eased = review_so_far(adopt(scenario.replace(objective=250, deadline=7), "Round-ups"))
    assert (eased.objective.target, eased.deadline_year) == (150, 2033)
    assert eased.chance == review_so_far(scenario).chance
    assert (eased.adoptions[1].objective, eased.adoptions[1].deadline_year) == (250, 2035)


def test_work_that_was_not_done_is_not_put_down_to_the_geese():
    result = review_so_far(round_up_missed())
    causes = result.causes
    assert result.status == "behind"
    assert causes.from_work + causes.from_geese == pytest.approx(causes.gap)
    assert causes.from_work == pytest.approx(causes.gap, rel=0.12)
    assert verdict.why(result).startswith("Planned work that was not done accounts for")


def test_a_surprise_with_all_the_work_done_is_put_down_to_the_geese():
    result = review_so_far(as_planned(first_season_done(), 2028, count=320))
    assert result.causes.from_work == 0
    assert result.causes.from_geese == 320 - FROZEN.in_year(2028).count.median
    assert "The geese themselves account for" in verdict.why(result)


def test_with_no_work_recorded_the_causes_are_not_guessed():
    result = review_so_far(recorded(adopted(), 2028, count=320))
    assert (result.causes.from_work, result.causes.from_geese) == (None, None)
    assert "cannot be told from the geese" in verdict.why(result)


def test_work_and_money_stand_beside_their_plan():
    scenario = recorded(adopted(), 2027, count=300, nests_treated=30, removed=100, spent=4321.5)
    year = review_so_far(scenario).years[0]
    assert (year.work["nests_treated"].done, year.work["culled"].done) == (30, 100)
    assert (year.money.done, year.money.planned.mean) == (4321.5, FROZEN.years[0].cost.mean)
    assert year.work["culled"].planned.mean == FROZEN.years[0].culled.mean


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ({2025: {"count": 280}}, "count of 2025 is from before the plan was adopted"),
        ({2029: {"count": 200}}, "Nothing is recorded for 2028."),
        ({2028: {"nests_treated": 30}}, "There is work but no count for 2028."),
        ({2027: {"nests_treated": 60}}, "No number of birds killed in round-ups is recorded"),
        ({2027: {"count": 900}}, "geese in 2027, but that year's count was 900"),
        ({2028: {"count": 140, "removed": 900}}, "900 birds removed in 2028 are too many"),
        ({2036: {"count": 140}}, "The adopted forecast ends in 2035"),
    ],
)
def test_a_gap_in_the_record_gets_a_plain_message(rows, message):
    scenario = adopted()
    for year, cells in rows.items():
        scenario = recorded(scenario, year, **cells)
    assert message in said(scenario)


def test_a_whole_record_gets_no_warning():
    assert review_so_far(as_planned(first_season_done(), 2028)).warnings == ()


def test_a_deadline_that_is_past_has_no_chance_and_the_next_season_aims_at_a_later_one():
    result = review(recorded(recorded(adopted(), 2033, count=170), 2034, count=160))
    assert (result.deadline_year, result.chance) == (2033, None)
    assert "spring 2033 has passed, with a count of 170" in verdict.headline(result)
    assert result.next_season.deadline_year > result.next_season.calendar_year == 2034


def test_a_deadline_that_passed_with_no_count_asks_for_the_counts():
    assert "The deadline of 2016 has passed" in said(adopt(town(start_year=2010)))


def test_with_no_objective_the_plan_is_followed_and_nothing_is_solved():
    result = review(as_planned(adopt(town(objective=None)), 2028))
    assert (result.chance, result.next_season.revised, result.status) == (None, None, "on track")
    assert "Give an objective" in next_words.advice(result.next_season)


def test_the_next_year_to_record_and_to_plan_follow_the_rows():
    assert (year_to_record(adopted()), adopted().first_open_season) == (2027, 2027)
    assert (year_to_record(first_season_done()), first_season_done().first_open_season) == (
        2028,
        2028,
    )
    assert recorded(first_season_done(), 2028, count=200).first_open_season == 2028
    with pytest.raises(InputError, match="2208 is far ahead of 2028"):
        with_season(first_season_done(), 2208, {"count": 200})


def test_a_revision_is_the_least_that_restores_the_chance_and_leaves_the_past_alone():
    scenario = round_up_missed()
    found = next_seasons_work(scenario)
    assert (found.calendar_year, found.deadline_year, found.lever) == (2029, 2033, "cull")
    assert found.as_planned.chance < 0.8 <= found.revised.chance < 0.83
    assert found.revised.work["culled"].mean > found.as_planned.work["culled"].mean

    after = revised(scenario)
    first, second = after.program.adoptions
    assert first == scenario.program.latest
    assert (second.first_season, second.deadline_year) == (2029, 2033)
    result = review_so_far(after)
    assert result.chance == found.revised.chance
    assert result.years[1].work == review_so_far(scenario).years[1].work
    assert result.years[2].work["culled"].planned.mean == pytest.approx(
        found.revised.work["culled"].mean, rel=1e-4
    )
    assert "With the revision, the chance" in verdict.headline(result)


def test_each_count_is_held_to_the_plan_that_ordered_the_season_before_it():
    scenario = as_planned(as_planned(revised(round_up_missed()), 2029), 2030)
    years = review_so_far(scenario).years
    assert [x.adoption for x in years[:4]] == [0, 0, 0, 1]
    assert years[3].predicted.median == scenario.program.latest.in_year(2030).count.median
    assert years[3].original.median == scenario.program.original.in_year(2030).count.median


def test_revising_every_autumn_does_not_hide_work_that_is_never_done():
    scenario, idle = adopt(town(runs=300)), {"nests_treated": 0, "removed": 0}
    scenario = revised(recorded(scenario, 2027, count=300, **idle))
    for year in (2028, 2029, 2030):
        scenario = recorded(scenario, year, count=310, **idle)
        result = review_so_far(scenario)
        assert result.status == "behind"
        assert result.causes.from_work > 0.7 * result.causes.gap > 0
        scenario = revised(scenario)


def test_a_high_count_after_too_little_work_is_behind_even_inside_its_wide_range():
    band = FROZEN.in_year(2028).count
    count = round((band.upper_quartile + band.high) / 2)
    result = review_so_far(recorded(as_planned(adopted(), 2027, removed=20), 2028, count=count))
    assert (result.years[1].inside, result.status) == (True, "behind")


@pytest.mark.parametrize(("count", "status"), [(90, "on track"), (240, "behind")])
def test_at_the_deadline_only_the_objective_counts(count, status):
    assert review_so_far(recorded(adopted(), 2033, count=count)).status == status


def test_a_plan_that_never_could_meet_its_objective_is_not_simply_on_track():
    scenario = as_planned(adopt(town(plans=[{"name": "Nothing"}])), 2028)
    assert "but not for its objective" in verdict.headline(review_so_far(scenario))


def test_a_revision_leaves_the_years_after_the_deadline_as_they_were():
    scenario = adopt(town(plans=[{"nest_treatment": 0.7, "cull": [0.5, 0]}]))
    found = next_seasons_work(recorded(scenario, 2028, count=290), "cull")
    assert [x.rate for x in found.revised.levers.cull] == [found.rate] * 5 + [0]
    assert "with the rest of the plan as it is" in next_words.revision(found)


def test_a_revision_that_replaces_a_maintenance_level_says_so():
    scenario = adopt(town(plans=[{"cull": 0.3, "maintenance": {"cull": 0}}]))
    found = next_seasons_work(recorded(scenario, 2028, count=290))
    assert found.revised.levers.cull[-1].rate == found.rate_afterwards < found.rate
    assert "even in a year that starts at the objective, and then" in next_words.revision(found)


def test_a_revision_over_the_budget_says_so():
    found = next_seasons_work(round_up_missed().replace(budget=100))
    assert "more than your yearly budget" in next_words.in_full(found)


def test_the_same_revision_is_not_adopted_twice():
    with pytest.raises(InputError, match="nothing to revise"):
        revised(revised(round_up_missed()))


def test_a_plan_adopted_after_its_first_season_is_pointed_out_until_that_is_recorded():
    late = adopted_on("2027-11-01", town())
    assert "make the first year 2028" in said(late)
    assert "was over" not in said(as_planned(late, 2027))


def test_a_program_that_has_never_killed_is_not_told_to():
    scenario = adopt(town(plans=[{"name": "Eggs", "nest_treatment": 0.7}]))
    found = next_seasons_work(recorded(scenario, 2028, count=400))
    assert usual_lever(scenario) == "nest_treatment"
    assert (found.reachable, found.revised.work_left["culled"]) == (False, 0)
    assert "No level of nest treatment gives an 80% chance" in next_words.advice(found)


def test_easing_off_is_offered_with_a_caution():
    found = next_seasons_work(as_planned(adopt(town(plans=[{"cull": 0.7}])), 2027, count=300))
    assert found.already_met
    assert found.revised.work["culled"].mean < found.as_planned.work["culled"].mean
    assert "Carrying on still gives" in next_words.advice(found)
    assert next_words.caution(found)


def test_an_edit_of_the_adopted_plan_is_not_followed_and_the_review_says_so():
    scenario = as_planned(first_season_done(), 2028)
    assert "has since been edited" not in said(scenario)
    edited = scenario.replace(plans=[{"name": "Round-ups", "cull": 0.9}])
    assert "has since been edited" in said(edited)
    assert review_so_far(edited).chance == review_so_far(scenario).chance


def test_an_earlier_first_year_orders_no_work_before_the_program():
    assert adopted().replace(start_year=2026).first_open_season == 2027
