"""The workbook: real numbers out, and the user's changes back in."""

import io
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings

from goosemodel import InputError, Scenario, compare
from goosemodel.monitoring.update import ready
from goosemodel.reporting.export import workbook_bytes
from goosemodel.scenario import edits
from goosemodel.scenario.basis import is_up_to_date
from goosemodel.storage import files
from tests.support import (
    AWKWARD_NAMES,
    FIXTURES,
    by_rates,
    real_flocks,
    scenarios,
    six_awkward_plans,
)

SAVED = FIXTURES / "saved"
TOWN = by_rates(
    population=900,
    objective=450,
    runs=50,
    start_year=2030,
    costs={"currency": "€"},
    plans=[{"name": "Oil", "nest_treatment": 0.7}, {"name": "Both", "cull": [0.4, {"count": 20}]}],
)


def opened(scenario=TOWN):
    return openpyxl.load_workbook(io.BytesIO(workbook_bytes(scenario)))


def read_back(book):
    book.save(content := io.BytesIO())
    return files.from_bytes(content.getvalue())


def value_cell(book, key):
    return next(row[2] for row in book["Inputs"] if row[-1].value == key)


def changed(**values):
    book = opened()
    for key, value in values.items():
        value_cell(book, key.replace("__", ".")).value = value
    return read_back(book)


@settings(max_examples=20)
@given(scenarios() | real_flocks())
def test_any_scenario_comes_back_whole(scenario):
    assert files.from_bytes(workbook_bytes(scenario)) == scenario


def test_results_are_numbers_with_formats():
    book, (_, both) = opened(), compare(TOWN).plans
    side_by_side = {row[0].value: row[2] for row in book["Comparison"]}
    assert side_by_side["Total cost: mean"].value == pytest.approx(both.total_cost.mean)
    assert side_by_side["Total cost: mean"].number_format == "\\€#,##0"
    assert side_by_side["Chance of the objective in 2040"].number_format == "0.0%"
    years = list(book["Plan B"].iter_rows(min_row=5, values_only=True))
    assert [row[0] for row in years] == list(range(2030, 2041))
    assert [row[1] for row in years] == pytest.approx([year.median for year in both.years])


def test_names_stay_text():
    scenario = six_awkward_plans(costs={"currency": '";0'})
    book = opened(scenario)
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert [cell.coordinate for cell in cells if cell.data_type == "f"] == []
    assert [value_cell(book, f"plans[{i}].name").value for i in (0, 1, 3)] == [
        AWKWARD_NAMES[i] for i in (0, 1, 3)
    ]
    assert files.from_bytes(workbook_bytes(scenario)) == scenario


def test_changed_inputs_come_back():
    back = changed(
        population=640,
        objective=None,
        refill=" 20 % ",
        whole_birds="yes",
        count_type="summer adults",
        name=2030,
        costs__per_nest=12.5,
        rates__adult_survival__mean=0.8,
    )
    keys = TOWN.to_dict()
    keys["rates"]["adult_survival"]["mean"] = 0.8
    keys |= {"population": 640, "objective": None, "refill": 0.2, "whole_birds": True}
    keys |= {"count_type": "summer_adults", "name": "2030", "grow_to": None}
    assert back == edits.with_price(Scenario(**keys), "per_nest", 12.5)


def test_no_edit_of_a_number_turns_the_goal_round():
    assert changed(population=300) == edits.with_count(TOWN, 300)
    assert not changed(population=300).is_recovery
    assert not changed(population=300, objective=600).is_recovery
    assert changed(objective=1200, grow_to="Yes").is_recovery
    book = opened(TOWN.replace(objective=None, grow_to=None))
    value_cell(book, "objective").value = 1200
    assert not read_back(book).is_recovery


def test_a_new_flock_type_brings_its_rates():
    assert changed(preset="Rural") == edits.with_preset(TOWN, "nj-rural")


def test_changed_levels_and_names_come_back_wherever_their_rows_and_columns_are():
    book = opened()
    value_cell(book, "plans[0].name").value = "Oil more"
    levels = book["Levels"]
    row = next(
        row
        for row in levels
        if [c.value for c in row[:3]] == ["Oil", "In the plan", "Nest treatment"]
    )
    row[4].value, row[5].value = None, 30
    levels.append(["Oil more", "In the plan", "nest treatment", 3, 0.9])
    levels.append(["Both", "At the objective", "Cull", 1, None, None, None, 5, 2])
    levels.insert_cols(2)
    book["Inputs"].insert_rows(8)
    first, second = read_back(book).to_dict()["plans"]
    assert first == {"name": "Oil more", "nest_treatment": [{"count": 30}, {"count": 30}, 0.9]}
    assert second["maintenance"] == {"cull": {"adults": 5, "goslings": 2}}


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({"population": "1,200"}, r'Inputs!C7 \(Population\): "1,200" is text'),
        ({"population": "1.200"}, "is text"),
        ({"population": None}, r"Inputs!C7 \(Population\)"),
        ({"objective": "=A1"}, "no saved result"),
        ({"rates__adult_survival__mean": 75}, r"Inputs!C\d+ \(Adult survival\).*write 0.75"),
        ({"rates__adult_survival__sd": 0.9}, r"Inputs!C\d+ \(Adult survival\)"),
        ({"preset": "Suburban"}, '"Urban", "Rural"'),
    ],
)
def test_a_bad_input_names_its_cell(values, expected):
    with pytest.raises(InputError, match=expected):
        changed(**values)


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (
            ["Oil", "In the plan", "Cull", 2, 0.1],
            "Levels!E18: This lever needs a level from year 1",
        ),
        (["Oil", "In the plan", "Cull", 1, 0.1, 5], "Levels!E18.*both rate and count"),
        (["Oil", "In the plan", "Cull", 1, -0.1], r"Levels!E18 \(Share\)"),
        (["Oil", "In the plan", "Cull", 2031, 0.1], r"Levels!D18 \(From year\)"),
        (["Oil", "In the plan", "Nest treatment", 1, 0.1], "Levels!C18.*only one row"),
        (["Oils", "In the plan", "Cull", 1, 0.1], 'Levels!A18: No plan is named "Oils"'),
        (["Oil", "So far", "Cull", 2, 0.1], "Levels!A18.*no part of a plan"),
        (["Both", "In the plan", "Cull", 3], "Levels!D18.*Type 0 to stop"),
        (["Oil", "Later", "Cull", 1, 0.1], "Levels!B18"),
    ],
)
def test_a_bad_level_names_its_cell(row, expected):
    book = opened()
    book["Levels"].append(row)
    with pytest.raises(InputError, match=expected):
        read_back(book)


def test_the_starting_plans_can_be_changed_too():
    book = opened(TOWN.replace(plans=[]))
    assert read_back(book).plans == ()
    wanted = ["Nest treatment only", "In the plan", "Nest treatment"]
    next(row for row in book["Levels"] if [c.value for c in row[:3]] == wanted)[4].value = 0.9
    assert read_back(book).to_dict()["plans"][2]["nest_treatment"] == 0.9


def test_other_workbooks_and_oversized_ones_are_refused():
    with pytest.raises(InputError, match="not one that goosemodel saved"):
        read_back(openpyxl.Workbook())
    book = opened()
    del book["Levels"]
    with pytest.raises(InputError, match='"Levels" is missing'):
        read_back(book)
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(31_000_000))
    with pytest.raises(InputError, match="unpacks to more than 30 MB"):
        files.from_bytes(content.getvalue())


def test_counts_fits_and_seasons_come_back_too():
    scenario = files.load_scenario(SAVED / "format-1-field.scenario.json")
    assert files.from_bytes(workbook_bytes(scenario)) == scenario


def test_a_percent_sign_that_is_only_printed_is_read_as_it_shows():
    book = opened()
    cell = value_cell(book, "wanted_chance")
    cell.value, cell.number_format = 90, '0"%"'
    assert read_back(book).wanted_chance == 0.9


@pytest.mark.parametrize("path", sorted(SAVED.glob("*.xlsx")), ids=lambda path: path.name)
def test_a_saved_workbook_opens_as_its_scenario_file_does_with_no_cell_taken_for_an_edit(path):
    """Written by ``goosemodel report``. One was then saved again by LibreOffice 7.4."""
    scenario = files.load_scenario(SAVED / f"{path.name.split('.')[0]}.scenario.json")
    assert files.with_original(path.read_bytes()) == (scenario, scenario)


def old_workbook(name):
    """A workbook of release 46f72ae, and the scenario that it was written from."""
    scenario = files.load_scenario(SAVED / f"format-1-{name}.scenario.json")
    return openpyxl.load_workbook(SAVED / f"format-1-{name}.xlsx"), scenario


@pytest.mark.parametrize("name", ["site", "sites", "program"])
def test_a_price_and_a_level_changed_in_an_old_workbook_change_nothing_else(name):
    book, scenario = old_workbook(name)
    value_cell(book, "costs.per_nest").value = 12.5
    book["Levels"].append([scenario.plans[0].name, "In the plan", "Hazing", 1, 0.3])
    expected = edits.with_plan_keys(edits.with_price(scenario, "per_nest", 12.5), 0, hazing=0.3)
    assert read_back(book) == expected


@pytest.mark.parametrize(
    ("name", "key", "value", "found"),
    [
        ("site", "population", 180, lambda x: x.estimate.population),
        ("site", "refill", 0.5, lambda x: x.nearby),
        ("program", "rates.adult_survival.mean", 0.8, lambda x: x.rates.adult_survival.mean),
        ("sites", "sites[1].population", 150, lambda x: x.estimates()[1].population),
    ],
)
def test_a_flock_changed_in_an_old_workbook_gets_a_new_estimate(name, key, value, found):
    book, scenario = old_workbook(name)
    value_cell(book, key).value = value
    back = read_back(book)
    assert found(back) == value
    assert is_up_to_date(back)
    assert back.estimates() != scenario.estimates()
    assert (back.program, back.plans) == (scenario.program, scenario.plans)


def test_a_real_flock_is_written_with_its_estimate_and_its_inputs_as_they_were_given():
    park = Scenario(population=210, objective=100, runs=50, plans=[{"cull": 0.3}])
    back = files.from_bytes(workbook_bytes(park))
    assert back == ready(park)
    assert (back.current, back.nearby, back.whole_birds) == (park.current, None, None)
