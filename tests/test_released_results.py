"""Every command still prints the keys that release 57660f8 printed, and the same figures.

fixtures/released holds the commands, their inputs and that release's outputs. Add to them, and
never record one again. Simulated figures are held to their sampling error, and the others to one
part in a million. What that release took by default is asked for here by name.
"""

import json
import re

import openpyxl
import pytest

from goosemodel import forecast, load_scenario, save_scenario, write_report
from goosemodel.cli import main
from goosemodel.scenario.plans import starting_plans
from tests.sampling import beyond_chance
from tests.support import FIXTURES, ROOT, by_rates, differences

RELEASED = FIXTURES / "released"
COMMANDS = (RELEASED / "commands.txt").read_text().splitlines()
CORRECTED = {
    # The release ignored the size of the standard errors. It put the counting error at 4.2% where
    # the file states 7.0%, and credited a curve for coming closer to the counts than that allows.
    "trend town-counts.csv": (
        r"\.(lambda_state_space\.(mean|low)|yearly_sd|counting_sd|years\[\d\]\.(smoothed|line)"
        r"|shapes\[\d\]\.weight|shapes\[4\]\.(delta_)?aicc):"
    ),
}
"""The figures that were wrong in the release, by command."""


def commands(*names):
    return pytest.mark.parametrize("command", [x for x in COMMANDS if x.split()[0] in names])


def released_output(command):
    name = re.sub(r"\W+", "-", command)
    return json.loads((RELEASED / "outputs" / f"{name}.json").read_text("utf-8"))


def as_released(name):
    """A hand-written input as that release read it: by the paper's model, unless it names one."""
    return by_rates(**json.loads((RELEASED / "inputs" / name).read_text("utf-8")))


def keys_in(value, place=""):
    if isinstance(value, list):
        return {key for x in value for key in keys_in(x, f"{place}[]")}
    if isinstance(value, dict):
        return {place}.union(*(keys_in(x, f"{place}.{key}") for key, x in value.items()))
    return {place}


@pytest.fixture
def printed(capsys, monkeypatch):
    monkeypatch.chdir(RELEASED / "inputs")

    def run(*arguments):
        assert main([*map(str, arguments), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


OF_SCENARIOS = ("forecast", "sensitivity", "solve", "compare", "seasons")
OF_TABLES = ("trend", "recoveries", "sightings")


def test_every_released_command_is_checked():
    assert {x.split()[0] for x in COMMANDS} == {*OF_SCENARIOS, *OF_TABLES, "hindcast"}


@commands(*OF_SCENARIOS)
def test_the_papers_model_gives_its_released_results(command, printed, tmp_path):
    name, path, *options = command.split()
    scenario = as_released(path.replace(".xlsx", ".json"))
    if path.endswith(".json"):
        if name == "compare" and not scenario.plans:
            scenario = scenario.replace(plans=starting_plans(scenario))
        save_scenario(scenario, path := tmp_path / path)
    found, released = printed(name, path, *options), released_output(command)
    if name == "solve" and released["reachable"]:
        released["levers"][options[1]] = found["rate"]
    assert list(beyond_chance(found, released, scenario)) == []


@pytest.mark.parametrize("name", ["urban.json", "park.json"])
def test_sampling_error_allows_another_seed_but_not_another_survival(name):
    scenario, released = as_released(name), released_output(f"forecast {name}")

    def changed(**keys):
        found = forecast(scenario.replace(**keys)).to_dict()
        return {x.split(":")[0] for x in beyond_chance(found, released, scenario)}

    assert changed(seed=2) == set()
    lower = changed(rates={"adult_survival": 0.74})
    assert lower >= {".lambda_deterministic", ".lambda.mean", ".years[6].median"}


@commands(*OF_TABLES)
def test_an_estimator_gives_its_released_results(command, printed):
    options = [] if command.startswith("trend") else ["--c-hat", 1]
    changed = differences(printed(*command.split(), *options), released_output(command))
    corrected = CORRECTED.get(command)
    assert [x for x in changed if not (corrected and re.match(corrected, x))] == []


@pytest.mark.parametrize(
    "command",
    [
        *(x for x in COMMANDS if x.startswith("hindcast")),
        "forecast park.json",
        "sensitivity counts-as-levers.json",
        "solve counts-as-levers.json --lever cull",
        "compare maintenance.json",
    ],
)
def test_a_file_that_names_no_model_is_a_real_flock_with_every_released_key(command, printed):
    found = printed(*command.split())
    assert found["basis"] == "site"
    assert keys_in(released_output(command)) - keys_in(found) - {".notes[]", ".warnings[]"} == set()


def figures(path):
    """The results in a workbook, a plan or a year at a time, grouped as they are in the JSON."""

    def grouped(headings, values):
        found = {}
        for heading, value in zip(headings, values, strict=True):
            if isinstance(value, int | float):
                name, _, part = heading.lower().partition(": ")
                if name.startswith("years to"):
                    found[f"years_{part}"] = value
                elif part:
                    found.setdefault(name, {})[part.split()[0]] = value
                else:
                    found[name] = value
        return found

    found = {}
    for sheet in openpyxl.load_workbook(path):
        rows = list(sheet.iter_rows(min_row=4, values_only=True))
        if sheet.title.startswith(("Comparison", "Plan")):
            headings, *lines = zip(*rows, strict=True) if sheet.title == "Comparison" else rows
            found[sheet.title] = [grouped(headings, line) for line in lines]
    return found


@pytest.mark.parametrize("name", ["park", "maintenance"])
def test_a_released_workbook_opens_whole_and_is_written_with_the_same_figures(name, tmp_path):
    released = RELEASED / "inputs" / f"{name}.xlsx"
    scenario = as_released(f"{name}.json")
    scenario = scenario.replace(whole_birds=scenario.has_whole_birds)
    assert load_scenario(released) == scenario

    write_report(
        scenario.replace(plans=scenario.plans or starting_plans(scenario)),
        new := tmp_path / "new.xlsx",
    )
    assert list(beyond_chance(figures(new), figures(released), scenario)) == []


def test_the_tests_run_on_the_numpy_that_is_deployed():
    deployed, tested = (
        re.findall(r"^numpy==\S+", (ROOT / name).read_text(), re.MULTILINE)
        for name in ("requirements.txt", "tests/requirements.txt")
    )
    assert deployed == tested != []
