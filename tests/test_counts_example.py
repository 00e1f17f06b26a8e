"""Leaving the Counts page's simulated example, by other counts or by removing it."""

import pytest
from streamlit.testing.v1 import AppTest

from goosemodel.scenario import edits
from goosemodel.scenario.examples import DEFAULT_EXAMPLE
from goosemodel.ui.framework.state import Visit
from goosemodel.ui.parts.intake import Reading
from tests.support import ROOT
from tests.test_controls import page

START = DEFAULT_EXAMPLE.scenario().replace(runs=200, start_year=2030)


@pytest.fixture
def app():
    app = AppTest.from_function(page, args=(str(ROOT / "pages" / "counts.py"),), default_timeout=60)
    app.session_state["visit"] = Visit(START)
    app.session_state["pages"] = {"forecast": "https://example.org"}
    return app.run().button("counts_example").click().run()


def test_an_example_that_was_only_looked_at_leaves_nothing(app):
    assert app.session_state["visit"].scenario.population < 1000
    app.button("counts_remove").click().run()
    assert app.session_state["visit"].scenario == START


@pytest.mark.parametrize("removed_first", [False, True])
def test_its_estimate_goes_and_the_visitors_own_work_stays(app, removed_first):
    visit = app.session_state["visit"]
    before = visit.scenario
    assert before.estimate.counts > 3
    visit.commit("plan", lambda x: x.replace(objective=90, plans=[{"name": "Mine", "cull": 0.3}]))
    visit.commit("price", lambda x: edits.with_price(x, "per_nest", 35))
    if removed_first:
        app.run().button("counts_remove").click().run()
    visit.readings["counts"] = Reading("own.csv", b"Year,Count\n2019,300\n2020,310\n2021,330\n")
    assert not app.run().exception

    after = visit.scenario
    assert (after.objective, after.plans[0].name, after.costs.per_nest) == (90, "Mine", 35)
    assert (after.estimate.counts, after.carried_on.named(), after.name) == (3, {}, "My flock")
    assert after.rates == before.rates
    assert (after.population, after.start_year, after.site_model.nearby) == (330, 2021, None)
