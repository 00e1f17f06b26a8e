"""A review, a meeting and a memo say only what happened, or what the forecast has."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pypdf import PdfReader

from goosemodel import (
    Scenario,
    adopt,
    compare,
    forecast,
    hindcast,
    load_scenario,
    review,
    update,
    write_report,
)
from goosemodel.monitoring.program.seasons import with_site_seasons
from goosemodel.monitoring.update import ready
from goosemodel.planning import what_if
from goosemodel.reporting.counts import hindcast as hindcast_words
from goosemodel.reporting.program import next_season, verdict
from goosemodel.scenario import edits
from tests.cycles import adopted, as_planned, recorded, town
from tests.support import FIXTURES
from tests.test_keeping_work import opened
from tests.test_program_page import text_of

WORK = FIXTURES / "work"
SITES = [
    {"name": "Mill Pond", "population": 400},
    {"name": "Weir", "population": 60},
    {"name": "Church", "population": 50, "methods": ["nest_treatment"]},
]


def case(name):
    return review(load_scenario(WORK / f"{name}.json").replace(runs=1000), WORK / f"{name}.csv")


def test_a_first_season_with_no_work_is_behind_and_earns_no_easing_off():
    found = case("first-year")
    assert found.status == "behind"
    assert "The work planned for 2027 was not done: 0 of about 50 nests" in verdict.headline(found)
    assert "came before any of the plan's work" in verdict.why(found)
    assert "Easing" not in next_season.in_full(found.next_season)
    assert not (found.next_season.already_met and found.next_season.differs)


def test_a_season_as_planned_has_no_shortfall_even_with_few_geese():
    assert review(as_planned(adopted(), 2027)).shortfalls == ()
    few = as_planned(adopted(), 2027, count=100, nests_treated=17, removed=70)
    assert review(few).shortfalls == ()


def test_work_is_judged_site_by_site_and_a_cull_where_none_is_allowed_is_named():
    plans = [{"cull": 0.3}]
    city = adopt(Scenario(sites=SITES, start_year=2027, runs=300, years=4, plans=plans))
    done = {"Mill Pond": {"removed": 190}, "Weir": {"removed": 0}, "Church": {"removed": 12}}
    found = review(update(with_site_seasons(city, 2027, done)))
    assert [(x.site, x.action) for x in found.shortfalls] == [("Weir", "culled")]
    assert "Under half of the work planned for 2027 is recorded at Weir." in verdict.headline(found)
    assert any("at Church for 2027, where it is not allowed" in x for x in found.warnings)


def test_only_the_sites_that_were_counted_are_tested():
    found = case("missed-site")
    year = found.years[1]
    assert (found.status, year.inside, year.observed) == ("on track", True, None)
    assert (year.tested.observed, year.tested.uncounted) == (53, ("Mill Pond",))
    assert "Both leave out Mill Pond" in verdict.latest_count(found)


def test_the_range_for_some_sites_errs_on_the_wide_side_of_their_own_forecast():
    keys = {"start_year": 2027, "runs": 4000, "years": 2, "plans": [{"cull": 0.1}]}
    city = adopt(Scenario(sites=SITES, **keys))
    counted = with_site_seasons(city, 2029, {"Weir": {"count": 50}, "Church": {"count": 50}})
    band = review(update(counted)).years[2].tested.predicted
    alone = forecast(Scenario(sites=SITES[1:], **keys)).years[2].count
    assert band.median == pytest.approx(alone.median, rel=0.15)
    assert alone.low / 1.5 < band.low <= alone.low < alone.high <= band.high < 1.5 * alone.high


def test_no_deadline_is_made_up_once_the_real_one_has_no_season_left():
    late = recorded(adopted(), 2032, count=200, removed=10)
    found = review(late).next_season
    assert (found.deadline_year, found.revised, found.as_planned.chance) == (2033, None, None)
    assert "No season is left before the deadline of spring 2033" in next_season.advice(found)
    assert review(late.replace(deadline=4)).next_season.deadline_year == 2036


def test_a_one_off_cost_is_charged_until_its_season_is_recorded():
    idle, fence = compare(load_scenario(WORK / "paid-fence.json")).plans
    assert fence.total_cost.mean == idle.total_cost.mean == pytest.approx(11_240, rel=0.01)

    plan = {"extra_costs": [{"name": "fence", "amount": 500, "when": "once"}]}
    program = adopt(town(plans=[plan], runs=50))
    assert compare(program).plans[0].total_cost.mean == 500
    assert compare(recorded(program, 2027, spent=500)).plans[0].total_cost.mean == 0


LEVELS = st.floats(0, 1).map(lambda x: round(x, 2)) | st.builds(dict, count=st.integers(0, 500))


@settings(max_examples=25)
@given(st.sampled_from(["nest_treatment", "cull"]), LEVELS, st.integers(0, 100), st.booleans())
def test_a_sliders_position_gives_what_a_plan_with_that_level_gives(lever, level, at, is_linked):
    keys = {"sites": SITES[:2]} if is_linked else {"population": 210}
    saved = ready(Scenario(runs=100, years=3, **keys)).replace(plans=[{lever: level}])
    dial = next(x for x in what_if.dials(saved, saved.plans[0]) if x.name == lever)
    questions = dial.turned(what_if.Questions(), at)
    if questions.has_plan:
        shown = compare(what_if.with_moves(saved, saved.plans[0], questions)).plans[-1]
        typed = saved.replace(plans=[{lever: {"count": at} if dial.in_birds else at / 100}])
        assert shown.years == compare(typed).plans[0].years
    else:
        assert dial.position(questions) == pytest.approx(at)


@pytest.mark.parametrize("refill", [0, 0.4])
def test_the_floors_newcomers_are_the_same_as_the_answer_about_geese_nearby(refill):
    saved = town(runs=200, plans=[{"cull": 0}, {"cull": 0.3}])
    app = opened(saved, "meeting")
    app.slider(key="meeting_refill").set_value(int(refill * 100))
    answered = opened(edits.with_refill(saved, refill), "meeting")
    assert answered.slider(key="meeting_refill").value == refill * 100
    assert text_of(app.run()).split("<tbody>")[1].split("</tbody>")[0] in text_of(answered)


def test_no_page_says_that_no_birds_are_killed_while_one_site_culls():
    plans = [{"cull": 0, "sites": {"Weir": {"cull": 0.2}}}]
    text = text_of(opened(Scenario(sites=SITES, runs=50, plans=plans)))
    assert "No birds are killed" not in text
    assert "a level of their own: Weir" in text


def test_a_small_chance_of_no_effect_is_not_headed_cannot_tell():
    rows = [{"year": 2020 + n, "count": 200 - 10 * n, "removed": 30} for n in range(4)]
    found = hindcast(Scenario(population=170, counts={"rows": rows}))
    found = replace(found, fewer_geese=replace(found.fewer_geese, low=0, median=40))
    for chance, words in ((0.04, "point to an effect"), (0.3, "cannot tell")):
        assert words in hindcast_words.headline(replace(found, chance_no_effect=chance))
    assert "taken as 10% before the counts" in hindcast_words.summary(found)


@pytest.mark.parametrize(("page", "has_report"), [("forecast", True), ("seasons", False)])
def test_only_a_page_about_the_flock_offers_its_memo(page, has_report):
    labels = [x.proto.popover.label for x in opened(town(runs=50), page).get("popover")]
    assert ("Report" in labels) == has_report


def test_a_name_in_mixed_scripts_costs_no_character_that_prints_alone(tmp_path):
    def text(scenario):
        write_report(scenario, tmp_path / "memo.pdf")
        return "".join(x.extract_text() for x in PdfReader(tmp_path / "memo.pdf").pages)

    mixed = load_scenario(WORK / "mixed-scripts.json")
    words, found = mixed.plans[0].name.split(), text(mixed)
    assert "Łódź Парк" in found
    apart = text(mixed.replace(plans=[{"cull": 0.1}], report={"background": "\n".join(words)}))
    assert set(apart) & set("".join(words)) <= set(found)


@pytest.mark.parametrize(
    "plan",
    [
        {"sites": {"Weir": {"nest_treatment": {"count": 10}}}},
        {"nest_treatment": [{"count": 10}, {"count": 60}]},
        {"sites": {"Mill Pond": {"nest_treatment": 0.1}, "Weir": {"nest_treatment": 0.6}}},
    ],
)
def test_raising_a_slider_lessens_the_work_at_no_site_and_in_no_year(plan):
    saved = ready(Scenario(sites=SITES[:2], runs=100, years=2)).replace(plans=[plan])
    dial = what_if.dials(saved, saved.plans[0])[0]
    questions = dial.turned(what_if.Questions(), dial.position(what_if.Questions()) + 3)
    before, after = compare(what_if.with_moves(saved, saved.plans[0], questions)).plans
    assert after.nests_treated.mean > before.nests_treated.mean
    for old, new in zip(before.sites, after.sites, strict=True):
        for was, now in zip(old.work, new.work, strict=True):
            assert now["nests_treated"] >= 0.95 * was["nests_treated"]
