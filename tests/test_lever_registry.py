"""A new lever or input is one declaration. These tests add toy ones to a copy of the package."""

import json
import os
import shutil
import subprocess
import sys

import openpyxl
import pytest

from goosemodel import Scenario, forecast, load_scenario
from tests.support import FIXTURES, NO_MANAGEMENT, NO_SPREAD, ROOT, differences

TOY = """
_DECLARED.append(
    TakingLever(
        name="falconry",
        field=share("Falconry", "Adults that trained hawks take in summer.", "of adults"),
        stage=Stage.MOULT,
        takes=(Group.ADULTS,),
        action=Action(
            key="hawked",
            kills=True,
            thing="bird",
            done="taken by hawks",
            short_heading="Birds hawked",
            sheet_heading="Taken by hawks",
            too_many="the hawks for more birds than there are",
            too_few="birds to hawk",
        ),
        verb="fly hawks at",
        thing="adult",
        column="Falconry",
        records={"count": tally("birds_hawked", "Birds hawked", "Hawked", "hawked,taken by hawks")},
        first_level=0.1,
        pricing=Pricing(
            title="Falconry",
            yearly=Price("hawk_fixed", "Each year", 700, money("Hawks, each year", "")),
            each={Group.ADULTS: Price("per_hawked", "Each adult", 3, money("Each hawked", ""))},
            source="Made up.",
        ),
    )
)
"""
TOY_INPUT = """
    foxes: Annotated[float, p.birds("Foxes", "Foxes that live at the site.", ""), _PLACE] = 0"""
KEYS = {
    "model": "full",
    "population": 1000,
    "objective": 600,
    "years": 3,
    "runs": 20,
    "rates": NO_SPREAD,
    "current": NO_MANAGEMENT,
}


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    """Runs Python with a goosemodel whose only changes are the two declarations."""
    folder = tmp_path_factory.mktemp("toy")
    shutil.copytree(ROOT / "goosemodel", folder / "goosemodel")
    for name, before, added in (
        ("levers", "\nLEVERS = ", TOY),
        ("keys", "\n    site_model: ", TOY_INPUT),
    ):
        module = folder / "goosemodel" / "scenario" / f"{name}.py"
        source = module.read_text("utf-8")
        assert source.count(before) == 1
        module.write_text(source.replace(before, added + before), "utf-8")
    plans = [{"name": "Hawks", "falconry": 0.1}]
    (folder / "hawks.json").write_text(json.dumps(KEYS | {"plans": plans}))

    def started(*arguments):
        done = subprocess.run(
            [sys.executable, *map(str, arguments)],
            cwd=folder,
            env=os.environ | {"PYTHONPATH": str(folder), "PYTHONUTF8": "1"},
            capture_output=True,
            encoding="utf-8",
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    return started


@pytest.fixture
def run(python):
    def command(*arguments):
        printed = python("-m", "goosemodel", *arguments)
        return json.loads(printed) if "--json" in arguments else " ".join(printed.split())

    return command


def test_it_takes_birds_in_the_forecast_and_in_the_matrix(run):
    found = run("forecast", "hawks.json", "--json")
    # Nothing else acts between the moult and winter, so hawks do what hunters of adults would.
    hunted = forecast(Scenario(**KEYS, plans=[{"adult_harvest": 0.1, "juvenile_harvest": 0}]))
    assert found["actions"][0]["hawked"]["mean"] == pytest.approx(100)
    assert found["totals"]["hawked"]["mean"] == pytest.approx(hunted.totals.shot.mean)
    assert found["years"][-1]["median"] == pytest.approx(hunted.years[-1].median)
    assert found["lambda_deterministic"] == pytest.approx(hunted.lambda_deterministic)
    assert run("sensitivity", "hawks.json", "--json")["elasticity"]["falconry"] < 0


def test_it_is_costed_and_counted_among_the_birds_killed(run):
    found = run("compare", "hawks.json", "--json")
    plan = found["plans"][0]
    assert plan["costs"][0]["mean"] == pytest.approx(700 + 3 * 100)
    assert plan["killed"] == plan["hawked"]
    assert "per_hawked" in found["placeholders"]


def test_the_solver_finds_its_level(run):
    found = run("solve", "hawks.json", "--lever", "falconry", "--json")
    assert 595 < found["best"]["flock"]["median"] <= 600
    assert found["levers"]["falconry"] == found["rate"]


def test_plans_are_worded_with_it(run):
    text = run("compare", "hawks.json")
    assert "Treat no nests; no round-up; fly hawks at 10% of adults a year." in text
    assert "Birds taken by hawks" in text


def test_the_workbook_shows_it_and_reads_it_back(run, tmp_path):
    run("report", "hawks.json", "-o", tmp_path / "hawks.pdf")
    run("report", "hawks.json", "-o", path := tmp_path / "hawks.xlsx")
    book = openpyxl.load_workbook(path)
    assert "Taken by hawks: mean" in [cell.value for cell in book["Plan A"][4]]
    assert "costs.per_hawked" in [row[-1] for row in book["Inputs"].values]
    row = next(x for x in book["Levels"].rows if (x[0].value, x[2].value) == ("Hawks", "Falconry"))
    row[4].value = 0.25
    book.save(path)
    assert run("forecast", path, "--json")["actions"][0]["hawked"]["mean"] == pytest.approx(250)


def test_a_workbook_from_before_it_gives_the_same_whole_birds(run):
    path = FIXTURES / "released" / "inputs" / "park.xlsx"
    expected = json.loads(json.dumps(forecast(load_scenario(path)).to_dict()))
    assert not list(differences(run("forecast", path, "--json"), expected))


def test_its_column_in_a_table_of_counts_is_read_and_used(run, tmp_path):
    rows = [f"{year},300,{hawked}" for year, hawked in ((2021, 30), (2022, 50), (2023, 40))]
    (table := tmp_path / "counts.csv").write_text("\n".join(["Year,Count,Taken by hawks", *rows]))
    (pond := tmp_path / "pond.json").write_text(json.dumps({"population": 300, "runs": 200}))
    run("update", pond, table, "-o", pond)
    keys = json.loads(pond.read_text("utf-8"))
    assert [row["birds_hawked"] for row in keys["counts"]["rows"]] == [30, 50, 40]
    assert keys["site_model"]["estimate"]["recent"] == {"falconry": {"count": 40}}
    first, second, *_ = run("forecast", pond, "--json")["actions"]
    assert (first["hawked"]["mean"], second["hawked"]["mean"]) == (40, 40)


def test_a_toy_input_reaches_the_workbook_and_is_read_back(python):
    code = """
import openpyxl
from goosemodel import load_scenario, write_report
write_report(load_scenario("hawks.json").replace(foxes=3), "foxes.xlsx")
book = openpyxl.load_workbook("foxes.xlsx")
(row,) = (row for row in book["Inputs"] if row[-1].value == "foxes")
print(*(cell.value for cell in row[:3]), sep=",", end=",")
row[2].value = 7
book.save("foxes.xlsx")
print(load_scenario("foxes.xlsx").foxes)
"""
    assert python("-c", code).strip() == "The flock,Foxes,3,7"


def test_a_site_gives_its_own_toy_input_or_inherits_it(python):
    code = """
from goosemodel import Scenario
from goosemodel.scenario.linked.flocks import flocks
sites = [{"name": "Farm", "population": 90, "foxes": 8}, {"name": "Pond", "population": 60}]
saved = Scenario(foxes=2, sites=sites).to_dict()
print([flock.foxes for flock in flocks(Scenario(**saved))])
"""
    assert json.loads(python("-c", code)) == [8, 2]


def test_estimates_from_before_the_toys_stand_until_the_input_is_changed(python):
    code = """
import sys
from goosemodel import load_scenario
from goosemodel.scenario.basis import is_up_to_date
for saved in map(load_scenario, sys.argv[1:]):
    print(is_up_to_date(saved), is_up_to_date(saved.replace(foxes=1)))
"""
    stems = ("format-1-site", "format-1-sites", "format-2-program")
    paths = [FIXTURES / "saved" / f"{stem}.scenario.json" for stem in stems]
    assert python("-c", code, *paths).splitlines() == ["True False"] * 3
