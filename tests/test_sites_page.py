"""Every page with linked sites, below the browser."""

import pytest

from goosemodel import InputError, forecast, update
from goosemodel.scenario.parameters import POPULATION
from goosemodel.ui.framework.controls import number_in
from goosemodel.ui.framework.menu import TITLES
from tests.linked import parks, state
from tests.support import NO_SPREAD
from tests.test_keeping_work import kept, opened, ran
from tests.test_program_page import text_of


@pytest.mark.parametrize("page", [x for x in TITLES if x not in ("methods", "seasons")])
def test_every_page_opens(page):
    counts = {"rows": [{"year": 2025, "count": 480}, {"year": 2026, "count": 500}]}
    text = text_of(opened(update(parks(runs=100, counts=counts)), page))
    assert "Three parks" in text or page in ("bands", "collars")
    assert "gm-error" not in text.replace(".gm-error", "")


@pytest.mark.parametrize("tab", ["Vital rates", "Model options"])
def test_the_forecasts_other_tabs_open(tab):
    assert "the total of the 2 sites" in text_of(opened(state(runs=100), panel_tab=tab))


def test_a_level_of_mixing_replaces_ones_own_shares():
    app = opened(state(runs=100), "sites")
    app.button_group(key="mixing").set_value("much")
    assert (kept(ran(app)).mixing, kept(app).movement) == ("much", ())


def test_going_back_to_one_flock_keeps_the_total():
    app = opened(update(parks(runs=100)), "sites")
    app.button(key="sites_remove").click()
    assert (kept(ran(app)).sites, kept(app).population) == ((), 500)


def test_a_levers_caption_counts_only_the_sites_that_it_sets():
    plan = {"cull": 0.5, "sites": {"Lake": {"cull": 0.1}}}
    text = text_of(opened(parks(runs=100, plans=[plan])))
    farm = forecast(parks(runs=1, plans=[plan], rates=NO_SPREAD)).sites[2].work[0]["culled"]
    assert (
        f"50% is about {farm:.0f} birds in 2027. These sites have a level of their own: Lake"
        in text
    )


@pytest.mark.parametrize(("text", "number"), [("1,400", 1400), (" 12.5 ", 12.5), ("0", 0)])
def test_a_typed_number_may_have_thousands(text, number):
    assert number_in(text, POPULATION, "Count") == number


@pytest.mark.parametrize("text", ["12,5", "about 40", "-3", "1e99"])
def test_any_other_is_refused_by_its_cell(text):
    with pytest.raises(InputError, match="Count at Lake"):
        number_in(text, POPULATION, "Count at Lake")
