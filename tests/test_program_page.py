"""The yearly cycle's controls, below the browser: the form, the file's state and the link."""

from goosemodel.ui.framework.state import Visit
from tests.cycles import adopted, as_planned, recorded, town
from tests.test_keeping_work import kept, opened, ran, remark


def text_of(app):
    return " ".join(x.proto.body for x in app.get("html"))


def submit(app, **cells):
    for key, value in cells.items():
        box = next(
            x for x in app.number_input if x.key.startswith("season_") and x.key.endswith(key)
        )
        box.set_value(value)
    next(x for x in app.button if x.label == "Add to the record").click()
    return ran(app)


def test_a_flock_with_no_program_sees_none_of_its_controls():
    text = text_of(opened(town(), "counts"))
    assert "Your counts" in [x.value for x in opened(town(), "counts").header]
    assert not any(words in text for words in ("Record a year", "not saved", "adopted"))


def test_a_year_is_recorded_and_then_corrected():
    app = submit(opened(adopted(), "counts"), count=300, nests_treated=60, removed=150, spent=5000)
    assert remark(app).startswith("2027 is recorded.")
    app = submit(app, year=2027, removed=15)
    assert "Birds removed in 2027: 15 (was 150)." in remark(app)
    row = kept(app).counts.rows[0]
    assert (row.count, row.nests_treated, row.removed, row.spent) == (300, 60, 15, 5000)


def test_a_refused_row_stays_in_the_form():
    app = submit(opened(adopted(), "counts"), year=2072, count=280)
    assert "2072 is far ahead of 2027" in text_of(app)
    assert kept(app) == adopted()
    assert kept(submit(app, year=2027)).counts.rows[0].count == 280


def test_an_empty_form_is_refused():
    assert "Every box is empty" in text_of(submit(opened(adopted(), "counts")))


def test_a_change_is_unsaved_until_it_is_undone():
    current = Visit(adopted(), saved=adopted())
    assert current.is_saved
    current.commit("season", lambda scenario: as_planned(scenario, 2027))
    assert not current.is_saved
    current.undo()
    assert current.is_saved


def test_an_edit_elsewhere_that_rewrites_a_recorded_count_says_so():
    app = opened(recorded(adopted(), 2028, count=150))
    app.number_input(key="population").set_value(400)
    assert "Count in 2028: 400 (was 150)." in remark(ran(app))


def test_removing_the_counts_says_what_the_record_loses():
    app = opened(recorded(as_planned(adopted(), 2027), 2028, count=150), "counts")
    app.button(key="counts_remove").click()
    assert "of 2 years, 2027 to 2028 are removed" in remark(ran(app))


def test_opening_something_else_over_unsaved_changes_says_so():
    current = Visit(as_planned(adopted(), 2027), saved=adopted())
    assert current.open("example", town)
    assert "changes that are not in its file" in current.remark.lead


def test_a_look_at_another_page_is_nothing_to_save():
    app = opened(adopted())
    app.session_state["visit"].saved = app.session_state["visit"].scenario
    app._page_hash = app.session_state["pages"]["seasons"]._script_hash
    assert ran(app).session_state["visit"].is_saved
