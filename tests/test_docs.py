"""The docs describe today's schema, and their examples run."""

import re
import runpy

from goosemodel.scenario import files
from tests.support import ROOT

DOCS = ROOT / "docs"


def blocks(page, language):
    found = re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.S)
    assert found
    return found


def test_the_table_of_keys_is_up_to_date():
    page = (DOCS / "scenario-file.md").read_text("utf-8")
    assert runpy.run_path(str(DOCS / "keys.py"))["updated"](page) == page, "run `make docs`"


def test_the_scenario_examples_open():
    assert all(files.from_bytes(text.encode()) for text in blocks("scenario-file.md", "json"))


def test_the_python_example_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec("\n".join(blocks("python-api.md", "python")), {})
    assert "population" in capsys.readouterr().out
