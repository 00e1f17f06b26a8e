"""What is on screen is saved, nothing changes unasked, and an example does not linger."""

import io
import re

import openpyxl
import pytest
from streamlit.testing.v1 import AppTest

from goosemodel import Scenario, forecast, hindcast
from goosemodel.monitoring import estimates
from goosemodel.monitoring.own_flock import with_new_counts
from goosemodel.reporting.export import workbook_bytes
from goosemodel.reporting.inputs import changes
from goosemodel.scenario import edits
from goosemodel.scenario.examples import DEFAULT_EXAMPLE, EXAMPLES, example_in, with_own_count
from goosemodel.scenario.management import Plan
from goosemodel.storage import files, json_text, links
from goosemodel.tables.counts import read_counts
from goosemodel.tables.reading import attempt
from goosemodel.ui.framework.state import Visit
from tests.support import FIXTURES, ROOT, the_park

PARK = the_park(runs=300)


def whole_app(pages):
    from goosemodel.ui import shell

    shell.run(pages)


def opened(scenario, page="forecast", **state):
    """The app on a page. A test's own state, such as an open tab, goes into the session."""
    app = AppTest.from_function(whole_app, args=(ROOT / "pages",), default_timeout=120)
    app.query_params["s"] = links.to_token(scenario)
    for key, value in state.items():
        app.session_state[key] = value
    if page != "forecast":
        app._page_hash = ran(app).session_state["pages"][page]._script_hash
    return ran(app)


def ran(app):
    app = app.run()
    assert not app.exception
    return app


def kept(app):
    """The scenario as a reload or a copied link would find it."""
    scripts = "".join(x.proto.body for x in app.get("html"))
    return links.from_token(re.search(r'\.keep\("s=([^&"]*)', scripts)[1])


def remark(app):
    said = app.session_state["visit"].remark
    return " ".join([said.lead, *said.lines]) if said else ""


def edited_workbook(scenario, **values):
    book = openpyxl.load_workbook(io.BytesIO(workbook_bytes(scenario)))
    for row in book["Inputs"].iter_rows():
        if row[-1].value in values:
            row[2].value = values[row[-1].value]
    book.save(content := io.BytesIO())
    return content.getvalue()


def test_the_plan_and_the_questions_travel_in_file_link_and_workbook():
    visit = Visit(PARK, plan_index=1, views={"lever": "cull", "goal": "steady", "stress": "none"})
    whole = visit.whole()
    for copy in (
        files.from_bytes(json_text.to_bytes(whole)),
        links.from_token(links.to_token(whole)),
        files.from_bytes(workbook_bytes(whole)),
    ):
        other = Visit(DEFAULT_EXAMPLE.scenario())
        other.open("file", lambda copy=copy: copy)
        assert (other.scenario, other.plan.name) == (PARK, "Cull")
        assert (other.views["lever"], other.views["goal"]) == ("cull", "steady")
        assert forecast(copy).plan == "Cull"


def test_the_chosen_plan_follows_a_new_name_and_gives_way_when_gone():
    chosen = PARK.replace(showing={"plan": "Cull"})
    renamed = files.from_bytes(edited_workbook(chosen, **{"plans[1].name": "Round-up"}))
    assert renamed.find_plan().name == "Round-up"
    assert chosen.replace(plans=[{"name": "A"}, {"name": "B"}]).find_plan().name == "A"


def test_reach_a_goal_keeps_its_question_over_a_reload():
    app = opened(PARK, "goal")
    app.selectbox(key="lever").set_value("cull")
    ran(app).radio(key="goal").set_value("steady")
    again = opened(kept(ran(app)), "goal")
    assert (again.selectbox(key="lever").value, again.radio(key="goal").value) == ("cull", "steady")


def test_a_count_typed_and_typed_back_changes_nothing():
    start = PARK.replace(showing={"plan": "Cull"})
    app = opened(start)
    for count in (270, 210):
        app.number_input(key="population").set_value(count)
        ran(app)
    assert kept(app) == start


@pytest.mark.parametrize("level", [None, 210, 400])
@pytest.mark.parametrize("count", [90, 600])
def test_a_count_means_the_same_typed_and_in_a_workbook(level, count):
    park = PARK.replace(refill_to=level)
    app = opened(park)
    app.number_input(key="population").set_value(count)
    assert kept(ran(app)) == files.from_bytes(edited_workbook(park, population=count))
    assert kept(app).refill_to == level


def test_saving_leaves_the_verdict_on_counts_alone():
    table = attempt(read_counts, (FIXTURES / "town-counts.csv").read_bytes(), {})[0]
    start = DEFAULT_EXAMPLE.scenario().replace(runs=200)
    town = with_new_counts(edits.with_counts(start, table.rows, "Town", adults_only=False))
    assert town.site_model
    assert hindcast(files.from_bytes(json_text.to_bytes(Visit(town).whole()))) == hindcast(town)


@pytest.mark.parametrize("key", [key for key, x in EXAMPLES.items() if "sites" not in x.keys])
def test_ones_own_count_leaves_the_example_behind(key):
    own = with_own_count(EXAMPLES[key].scenario(), 333)
    assert (own.name, own.objective, own.goslings, own.nest_reach) == ("My flock", None, None, 1)
    assert forecast(own.replace(runs=20)).totals.culled.high == 0
    assert forecast(own.replace(runs=20)).totals.nests_treated.high == 0
    assert example_in(own) is None


def test_what_was_typed_over_an_example_stays_and_a_lookalike_is_no_example():
    first = DEFAULT_EXAMPLE.scenario().replace(
        name="Mill Pond", objective=50, current={"cull": 0.2}
    )
    own = with_own_count(first, 300)
    assert (own.name, own.objective, own.current.cull[0].rate) == ("Mill Pond", 50, 0.2)
    assert own.today.nest_treatment[0].rate == 0
    pond = Scenario(name="Mill Pond", population=120, objective=60)
    assert with_own_count(pond, 130).objective == 60


def test_the_page_says_what_left_with_the_example_and_can_keep_it():
    app = opened(DEFAULT_EXAMPLE.scenario().replace(runs=100))
    app.number_input(key="population").set_value(70_000)
    assert "Objective: not set (was 41,000 geese)." in remark(ran(app))
    assert "Cull so far: none (was 3.69% a year)." in remark(app)
    app.button(key="remark_It is the same flock").click()
    now = kept(ran(app))
    assert (now.name, now.population, now.objective) == ("New Jersey", 70_000, 41_000)


def test_goslings_outlive_a_change_of_what_was_counted():
    app, counts = opened(PARK), []
    for kind in ("summer_total", "spring", "summer_adults"):
        app.selectbox(key="count_type").set_value(kind)
        counts.append((kept(ran(app)).population, kept(app).goslings))
    assert counts == [(280, None), (210, None), (210, 70)]
    assert kept(app) == PARK


def test_a_schedule_and_maintenance_come_back_when_switched_on_again():
    start = PARK.replace(plans=[{"cull": [0, 0.7, 0], "maintenance": {"cull": 0.15}}])
    app = opened(start)
    for switch in ("by_year", "maintain"):
        app.toggle(key=switch).set_value(False)
        assert kept(ran(app)) != start
        assert ("70%" in remark(app)) == (switch == "by_year")
        app.toggle(key=switch).set_value(True)
        assert kept(ran(app)) == start


def test_limits_of_a_hunting_rule_can_be_typed_in_either_order_and_switched_off():
    app = opened(PARK.replace(seasons={"rule": {}, "years": 3}), "seasons")
    for key, value in (("limit_at", 4500), ("close_below", 3000)):
        app.number_input(key=f"seasons_rule_{key}").set_value(value)
        ran(app)
    for wanted in (False, True):
        app.toggle(key="seasons_rule").set_value(wanted)
        ran(app)
    rule = kept(app).seasons.rule
    assert (rule.limit_at, rule.close_below) == (4500, 3000)


def test_a_later_deadline_lengthens_the_forecast_and_leaves_the_years_and_the_plan():
    six = PARK.replace(plans=[{"cull": [0, 0, 0, 0, 0, {"count": 120}]}])
    later = edits.with_deadline(six, 9)
    assert (later.years, later.plans, len(forecast(later).actions)) == (6, six.plans, 9)
    assert edits.with_deadline(later, 6) == six


def test_a_scenario_that_arrives_with_one_plan_keeps_to_it():
    one = PARK.replace(plans=PARK.plans[1:])
    assert kept(opened(one, "compare")) == kept(opened(one, "meeting")) == one


def test_a_worked_out_plan_is_added_once():
    visit, plan = Visit(PARK), Plan(name="Found", cull=0.33)
    visit.keep_plan("add", plan)
    visit.keep_plan("add", plan)
    assert [x.name for x in visit.scenario.plans] == ["No action", "Cull", "Found"]


def test_a_workbooks_changes_are_listed():
    now, saved = files.with_original(edited_workbook(PARK, population=600))
    assert changes(saved, now) == ["Population: 600 geese (was 210 geese)."]


def test_added_counts_keep_the_earlier_years_and_their_work():
    rows = [{"year": 2024, "count": 90}, {"year": 2025, "count": 80, "se": 9, "removed": 30}]
    new = [{"year": 2025, "count": 85}, {"year": 2026, "count": 70}]
    assert edits.merged_counts(PARK.replace(counts={"rows": rows}), new) == [
        {"year": 2024, "count": 90},
        {"year": 2025, "count": 85, "removed": 30},
        {"year": 2026, "count": 70},
    ]


def test_a_size_is_converted_by_its_season():
    assert estimates.as_flock(4, 0.64) == ("spring", 1)
    assert estimates.as_flock(7, 0.64) == ("summer_total", 1)
    assert estimates.as_flock(10, 0.64) == ("spring", pytest.approx(0.8))


def test_a_harvest_that_is_backed_out_is_applied_again():
    seen = estimates.SurvivalEstimate("adult", 0.6, 0.02, None, 0.2, None, 0, years=5)
    scenario = estimates.with_estimates(Scenario(population=900, runs=20), [seen], "Collars.")
    rate = scenario.rates.adult_survival
    assert rate.mean / rate.spared * (1 - scenario.current.adult_harvest[0].rate) == pytest.approx(
        0.6
    )


def test_the_simulated_collars_stay_marked_and_leave_new_jersey_behind():
    app = opened(DEFAULT_EXAMPLE.scenario().replace(runs=100), "collars")
    next(button for button in app.button if "example" in button.label).click()
    ran(app).number_input(key="collars_harvest").set_value(15)
    ran(app).button(key="use_collars").click()
    now = kept(ran(app))
    assert (now.name, now.objective, now.current.cull[0].rate) == ("Simulated example", None, 0)
    assert now.current.adult_harvest[0].rate == 0.15
    assert all(record.source.startswith("Simulated example") for record in now.fitted)
    assert any("simulated data" in warning for warning in forecast(now).warnings)
