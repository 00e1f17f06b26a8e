"""On the pages, only its own control changes the question or the goal's side, and edits reverse."""

import pytest

from goosemodel.monitoring.own_flock import first_flock
from goosemodel.monitoring.update import ready
from goosemodel.scenario.examples import DEFAULT_EXAMPLE, EXAMPLES
from tests.support import by_rates
from tests.test_keeping_work import kept, opened, ran, remark
from tests.test_program_page import text_of

FIRST = DEFAULT_EXAMPLE.in_the_app().replace(runs=100)
PARK = ready(first_flock(210, "summer_adults", "growing", 100).replace(runs=100))
ROWS = [{"year": 2024 + at, "count": x, "removed": 30} for at, x in enumerate((220, 200, 210))]
COUNTED = ready(PARK.replace(counts={"rows": ROWS}, start_year=2026))


def typed(app, key, value):
    app.number_input(key=key).set_value(value)
    return kept(ran(app))


def chosen(app, key, value):
    widgets = [*app.radio, *app.button_group]
    next(x for x in widgets if x.key == key).set_value(value)
    return kept(ran(app))


@pytest.mark.parametrize("page", ["forecast", "goal", "rates"])
@pytest.mark.parametrize(
    "start",
    [PARK, by_rates(population=210, objective=300, stay_below=True, start_year=2030, runs=100)],
    ids=["park", "ceiling in a file"],
)
def test_an_objective_to_stay_below_stays_one_whatever_is_typed(start, page):
    app = opened(start, page)
    for objective in (400, 50, None, 500):
        now = typed(app, "objective", objective)
        assert (now.objective, now.is_recovery) == (objective, False)
    assert app.button_group(key="grow_to").value is False
    assert "at or below" in text_of(app)
    assert "at or above" not in text_of(app)


def test_a_goal_to_grow_is_a_choice_that_no_number_undoes():
    app = opened(FIRST)
    assert not typed(app, "objective", 90_000).is_recovery
    assert chosen(app, "grow_to", True).is_recovery
    assert typed(app, "objective", 41_000).is_recovery
    assert chosen(app, "grow_to", False) == FIRST


@pytest.mark.parametrize(
    ("page", "key", "right", "slips"),
    [
        ("forecast", "years", 6, (2, 60)),
        ("rates", "years", 6, (2, 60)),
        ("goal", "deadline", 2034, (2031, 2043, 2003)),
    ],
)
def test_a_mistyped_span_that_is_put_right_leaves_nothing_behind(page, key, right, slips):
    plans = [{"name": "Once", "cull": [0, 0, 0, 0, 0, 0.5]}]
    start = ready(PARK.replace(start_year=2030, years=6, deadline=4, plans=plans))
    app = opened(start, page)
    for slip in slips:
        assert typed(app, key, slip).replace(showing=None) != start
    assert typed(app, key, right).replace(showing=None) == start


@pytest.mark.parametrize(
    "start",
    [FIRST, FIRST.replace(model="sprag"), PARK, COUNTED, EXAMPLES["eight-parks"].scenario()],
    ids=["paper", "SPRAG", "park", "counts", "sites"],
)
def test_asking_the_other_question_and_going_back_restores_the_scenario(start):
    app = opened(start.replace(runs=100))
    before = kept(app)
    other, model = ("rates", "Paper") if start.basis == "site" else ("site", "Site model")
    assert chosen(app, "basis", other).basis == other
    assert f"({model}" in text_of(app)
    assert chosen(app, "basis", start.basis) == before


def test_a_count_over_the_papers_example_changes_the_question_only_when_asked_to():
    app = opened(FIRST)
    assert typed(app, "population", 210).basis == "rates"
    assert "no forecast of a real place" in remark(app)
    app.button(key="remark_Forecast my real flock").click()
    mine = kept(ran(app))
    assert (mine.basis, mine.population, mine.name) == ("site", 210, "My flock")


def test_sprags_two_stages_are_only_a_view_of_a_park():
    app = opened(PARK, "rates")
    assert text_of(app).count("<dt>Age ") == 6
    assert chosen(app, "model", "sprag") == PARK
    assert text_of(app).count("<dt>Age ") == 2
    assert "What do these rates imply? (SPRAG mode)" in text_of(app)
    assert "By the site model:" in text_of(app)
    assert "treated as closed" not in text_of(app)
    assert not app.session_state["visit"].history

    edited = typed(app, "clutch_size_mean", 5.0)
    assert (edited.basis, edited.model, edited.rates.clutch_size.mean) == ("site", "full", 5)
    assert chosen(app, "model", "full") == edited
    assert text_of(app).count("<dt>Age ") == 6


def test_with_no_park_they_are_the_scenarios_model():
    app = opened(FIRST, "rates")
    assert chosen(app, "model", "sprag") == FIRST.replace(model="sprag")
    assert "By the site model:" not in text_of(app)
