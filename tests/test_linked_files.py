"""Linked sites in a scenario: what each takes from the top level, bad input, files and reports."""

import io

import openpyxl
import pytest
from pypdf import PdfReader

from goosemodel import InputError, Scenario, forecast, hindcast, save_scenario, sensitivity, update
from goosemodel.cli import main
from goosemodel.monitoring.own_flock import for_a_table, with_counted_sites, with_listed_sites
from goosemodel.planning.stress import with_more_geese
from goosemodel.reporting.export import report_bytes, workbook_bytes
from goosemodel.reporting.plans.description import describe
from goosemodel.scenario import site_edits
from goosemodel.scenario.examples import EXAMPLES
from goosemodel.scenario.linked.flocks import flocks
from goosemodel.scenario.site_edits import with_site_rows
from goosemodel.storage import files, json_text, links
from tests.linked import PARKS, parks, state
from tests.support import AWKWARD_NAMES, by_rates
from tests.test_cli import printed_json

OF_A_FLOCK = ("rates", "current", "juvenile_harvest_line")


@pytest.mark.parametrize(
    ("top", "own"),
    [
        ({}, {}),
        ({"current": {"cull": 0}}, {"current": {"adult_harvest": 0.2}}),
        ({"current": {"juvenile_harvest": 0.05}}, {}),
        ({"rates": {"adult_survival": {"sd": 0}}}, {"rates": {"gosling_survival": 0.3}}),
        ({"rates": {"adult_survival": 0.7}}, {"juvenile_harvest_line": {"slope": 2}}),
    ],
)
def test_a_site_is_the_flock_that_its_keys_and_the_top_levels_would_make(top, own):
    site = {"name": "A", "population": 9, "preset": "nj-rural", **own}
    scenario = Scenario(**top, sites=[site, {"name": "B", "population": 1}])
    merged = {key: top.get(key, {}) | own.get(key, {}) for key in OF_A_FLOCK}
    alone = Scenario(population=9, preset="nj-rural", **merged)
    for opened in (scenario, files.from_bytes(json_text.to_bytes(scenario))):
        rural, urban = flocks(opened)
        assert all(getattr(rural, key) == getattr(alone, key) for key in OF_A_FLOCK)
        assert (urban.rates, urban.current) == (scenario.rates, scenario.current)


def test_the_objective_is_the_totals_and_a_null_overrides_the_top_level():
    scenario = parks(capacity=500, sites=[PARKS[0] | {"capacity": None}, PARKS[1]])
    assert [(x.capacity, x.objective) for x in flocks(scenario)] == [(None, None), (500, 60)]
    assert scenario.population == 420
    with pytest.raises(InputError, match="sum of the sites' counts"):
        scenario.replace(population=5)


MOVE = {"from": "Lake", "to": "Pond", "young": 0.6}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"movement": [MOVE, MOVE | {"to": "Farm"}]}, 'young that leave "Lake" add up to 1.2'),
        ({"movement": [MOVE | {"to": "Sea"}]}, r'movement\[0\].to.*No site is named "Sea"'),
        ({"movement": [MOVE, MOVE]}, "is given twice"),
        ({"movement": [MOVE | {"to": "Lake"}]}, "goes nowhere"),
        ({"plans": [{"sites": {"Sea": {"cull": 0.1}}}]}, 'No site is named "Sea". Use one of'),
        ({"sites": [PARKS[0], PARKS[0] | {"name": "LAKE"}]}, "Two sites are named"),
        ({"sites": [{"name": " ", "population": 1}]}, "needs a name"),
        ({"sites": [{"name": "A"}]}, r'sites\[0\].population \(Population at "A"\)'),
        ({"sites": [PARKS[0] | {"goslings": 5}]}, r"sites\[0\].goslings"),
        ({"sites": [PARKS[0] | {"years": 5}]}, "Unknown key"),
        ({"sites": [{"name": str(n), "population": 1} for n in range(31)]}, "at most 30 sites"),
        ({"runs": 100_000, "years": 21}, "the limit is 6,000,000. Use at most 95,238 runs"),
        ({"model": "sprag"}, "SPRAG mode is for one flock"),
        ({"site_correlation": -0.2}, "out of range"),
    ],
)
def test_bad_input_is_named(keys, message):
    with pytest.raises(InputError, match=message):
        parks(**keys)


def test_what_is_for_one_flock_says_so():
    with pytest.raises(InputError, match="is for one flock"):
        sensitivity(parks())


def test_a_hindcast_of_several_sites_is_of_their_totals():
    rows = {
        site["name"]: [
            {"year": 2025, "count": site["population"], "removed": 10 * (site["name"] != "Pond")},
            {"year": 2026, "count": site["population"] - 5},
        ]
        for site in PARKS
    }
    found = hindcast(with_site_rows(parks(), rows))
    assert [year.observed for year in found.years] == [500, 485]
    assert (found.basis, found.culled.mean) == ("site", 20)


def test_work_where_it_is_not_allowed_is_left_undone_with_a_warning():
    result = forecast(parks(plans=[{"sites": {"Pond": {"cull": 0.5}}}]))
    assert result.totals.culled.high == 0
    assert any('cull at "Pond", where it is not allowed' in x for x in result.warnings)


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        ({"nest_treatment": 0.5}, "Treat 50% of nests a year at every site; no round-up."),
        ({"cull": {"count": 60}}, "kill up to 60 birds a year in all, at Lake and Farm."),
        ({"sites": {"Farm": {"cull": 0.2}}}, "kill 20% of the summer flock a year at Farm."),
    ],
)
def test_a_plan_is_described_with_its_sites(plan, words):
    scenario = parks(plans=[plan])
    assert describe(scenario, scenario.plans[0]).endswith(words)


def test_a_renamed_site_keeps_its_movement_and_levels_and_a_removed_one_takes_them_along():
    rows = [{"name": "Town"}, {"name": "Rural"}]
    renamed = with_listed_sites(state(), rows, {"Urban": "Town"})
    assert (renamed.movement[0].source, list(renamed.plans[0].by_site())) == ("Town", ["Town"])
    removed = with_listed_sites(state(), rows[1:])
    assert (removed.movement, removed.plans[0].sites) == ((), None)


def test_a_new_kind_brings_its_rates():
    rows = [{"name": "Urban", "preset": "nj-rural"}, {"name": "Rural", "preset": "nj-urban"}]
    swapped = flocks(site_edits.with_sites(state(), rows))
    for new, old in zip(swapped, reversed(flocks(state())), strict=True):
        assert all(getattr(new, key) == getattr(old, key) for key in OF_A_FLOCK)


@pytest.mark.parametrize("name", EXAMPLES)
def test_ones_own_sites_leave_an_example_behind(name):
    example = EXAMPLES[name].scenario().replace(runs=200)
    counted = {"A": [{"year": 2025, "count": 700}], "B": [{"year": 2025, "count": 900}]}
    for own in (with_listed_sites(example, PARKS), with_counted_sites(example, counted)):
        assert (own.name, own.objective, own.movement) == ("My sites", None, ())
        assert forecast(own).totals.culled.high == 0


def edited(workbook, sheet, is_row, column, value):
    book = openpyxl.load_workbook(io.BytesIO(workbook))
    row = next(row for row in book[sheet].iter_rows() if is_row([cell.value for cell in row]))
    row[column].value = value
    book.save(content := io.BytesIO())
    return content.getvalue()


def test_sites_survive_a_link_and_a_workbook_in_which_they_can_be_changed():
    scenario = state(runs=100)
    workbook = workbook_bytes(scenario)
    assert links.from_token(links.to_token(scenario)) == files.from_bytes(workbook) == scenario
    for key, value in (
        ("sites[1].population", 900),
        ("sites[1].preset", "Urban"),
        ("movement[0].young", 0.3),
    ):
        workbook = edited(workbook, "Inputs", lambda row, key=key: key in row, 2, value)
    workbook = edited(workbook, "Levels", lambda row: "In the plan, at Urban" in row, 4, 0.25)
    opened = files.from_bytes(workbook)
    urban, rural = flocks(opened)
    assert (rural.population, rural.rates, opened.movement[0].young) == (900, urban.rates, 0.3)
    assert opened.plans[0].sites["Urban"].cull[0].rate == 0.25


def test_the_reports_have_every_site_and_names_stay_text():
    names = [name[:80] for name in AWKWARD_NAMES]
    sites = [{"name": name, "population": 100} for name in names]
    scenario = update(parks(sites=sites, runs=100, plans=[{"sites": {names[0]: {"cull": 0.3}}}]))
    text = " ".join(
        page.extract_text() for page in PdfReader(io.BytesIO(report_bytes(scenario))).pages
    )
    assert all(words in text for words in ("Site by site", *names[:4]))
    assert "linked sites have not been tested on real counts" in text
    workbook = workbook_bytes(scenario)
    rows = list(openpyxl.load_workbook(io.BytesIO(workbook))["Sites"].iter_rows())[-6 * 7 :]
    assert (rows[0][1].value, rows[0][1].data_type) == ("=SUM(A1)", "s")
    assert files.from_bytes(workbook) == scenario


def test_the_commands(tmp_path, capsys):
    save_scenario(state(), path := str(tmp_path / "state.json"))
    result = printed_json(capsys, "forecast", path)
    assert [site["name"] for site in result["sites"]] == ["Urban", "Rural"]
    assert sum(x["years"][10]["mean"] for x in result["sites"]) == pytest.approx(
        result["years"][10]["mean"]
    )
    solution = printed_json(capsys, "solve", path, "--lever", "cull")
    assert 0.8 <= forecast(state(plans=[solution["levers"]])).objective.chance < 0.82
    best = printed_json(capsys, "allocate", path, "--budget", "15000", "--no-killing")["best"]
    assert (
        forecast(state(plans=[best["levers"]])).years[10].mean
        == best["outcome"]["years"][10]["mean"]
    )
    for command in (["forecast"], ["compare"], ["allocate"], ["solve", "--lever", "cull"]):
        assert main([command[0], path, *command[1:]]) == 0
        assert "site" in capsys.readouterr().out.lower()


def test_a_level_left_over_from_one_flock_is_pointed_out():
    def warns(**keys):
        keys = by_rates(population=500, refill=0.3, runs=50, **keys).to_dict() | {"sites": PARKS}
        return any("If that is the total" in x for x in forecast(Scenario(**keys)).warnings)

    assert warns(refill_to=500)
    assert not warns()


def test_the_newcomers_of_a_stress_test_are_a_total():
    more = flocks(with_more_geese(parks(stress_immigrants=10)))
    assert [x.immigrants for x in more] == pytest.approx([6, 2.4, 1.6], abs=0.02)


def test_a_table_that_shares_one_name_with_an_example_does_not_join_it():
    example, rows = EXAMPLES["eight-parks"].scenario(), [{"year": 2025, "count": 700}]
    counted = {"Mill Pond": rows, "Ours": rows}
    own = with_counted_sites(for_a_table(example, list(counted)), counted)
    assert ([site.name for site in own.sites], own.objective) == (["Mill Pond", "Ours"], None)
