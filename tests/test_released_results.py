"""Every command still prints what release 57660f8 printed, to one part in a million.

fixtures/released holds the commands, their inputs and that release's outputs, recorded with
NumPy 2.4.6. Add to them, and never record one again: a difference is a broken promise.
"""

import json
import re
import tomllib

import numpy as np
import openpyxl
import pytest

from goosemodel import load_scenario, write_report
from goosemodel.cli import main
from tests.support import FIXTURES, ROOT, differences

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


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_prints_its_released_results(command, capsys, monkeypatch):
    monkeypatch.chdir(RELEASED / "inputs")
    assert main([*command.split(), "--json"]) == 0
    name = re.sub(r"\W+", "-", command)
    released = json.loads((RELEASED / "outputs" / f"{name}.json").read_text("utf-8"))
    changed = differences(json.loads(capsys.readouterr().out), released)
    corrected = CORRECTED.get(command)
    assert [x for x in changed if not (corrected and re.match(corrected, x))] == []


@pytest.mark.parametrize("name", ["park", "maintenance"])
def test_a_released_workbook_opens_whole_and_is_written_with_the_same_figures(name, tmp_path):
    released = RELEASED / "inputs" / f"{name}.xlsx"
    scenario = load_scenario(released.with_suffix(".json"))
    assert load_scenario(released) == scenario

    def figures(path):
        return {
            sheet.title: [x for row in sheet.values for x in row if isinstance(x, int | float)]
            for sheet in openpyxl.load_workbook(path)
            if sheet.title.startswith(("Comparison", "Plan"))
        }

    write_report(scenario, tmp_path / "new.xlsx")
    assert list(differences(figures(tmp_path / "new.xlsx"), figures(released))) == []


def test_numpy_draws_the_binomials_that_whole_birds_were_released_with():
    """NumPy 2.5 draws others, which moves a chance by up to half a point."""
    random = np.random.Generator(np.random.SFC64(1))
    drawn = random.binomial(np.arange(200_000) % 1000, 0.758)
    assert drawn @ np.arange(200_000) == 7_584_702_999_687, "whole-bird results change"


def test_every_way_to_install_gets_the_same_numpy():
    needs = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    for name in ("requirements.txt", "tests/requirements.txt"):
        needs += (ROOT / name).read_text().splitlines()
    assert {x for x in needs if re.match(r"numpy[^-]", x)} == {"numpy==2.4.6"}
