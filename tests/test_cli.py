"""The commands: their JSON keys are a promise to people's scripts."""

import json
import socket
import subprocess
import sys

import pytest

import goosemodel
from goosemodel.cli import main
from tests.support import ROOT

URBAN = str(ROOT / "examples" / "new-jersey-urban.json")


def printed_json(capsys, *arguments):
    assert main([*arguments, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_forecast_json(capsys):
    result = printed_json(capsys, "forecast", URBAN)
    assert result["lambda_deterministic"] == pytest.approx(1.056, abs=5e-4)
    for key in ("lambda", "lambda_annual", "next_year"):
        assert result[key]["low"] < result[key]["mean"] < result[key]["high"]
    assert sum(result["stable_stage"]) == pytest.approx(1)
    assert [row["year"] for row in result["years"]] == list(range(11))
    assert [result["years"][0][key] for key in ("mean", "median", "low", "high")] == [80_833] * 4
    assert result["objective"].keys() >= {"chance", "years_median", "years_low", "years_high"}
    assert result["objective"]["years_median"] is None


def test_sensitivity_json(capsys):
    result = printed_json(capsys, "sensitivity", URBAN)
    assert result["sensitivity"]["cull"] == pytest.approx(-1.096, abs=1e-3)
    assert len(result["elasticity"]["breeding_propensity"]) == 6
    assert result["variance_explained"]["adult_survival"] > 0.5
    assert result["reproductive_value"][0] == 1
    assert result["generation_time"] > result["net_reproductive_rate"] > 1


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("forecast", "λ = 1.043"),
        ("sensitivity", "Adult survival"),
        ("solve --lever cull", "an 80% chance"),
        ("compare", "placeholders"),
    ],
)
def test_summaries_are_readable(capsys, command, expected):
    assert main([*command.split(), URBAN]) == 0
    text = capsys.readouterr().out
    assert expected in text
    assert "_" not in text


def test_solve_json(capsys):
    found = printed_json(capsys, "solve", URBAN, "--lever", "cull", "--lambda", "0.93")
    assert found["reachable"] is True
    assert found["best"]["lambda"]["mean"] == pytest.approx(0.93, abs=0.0012)
    assert found["levers"]["cull"] == found["rate"]
    beyond = printed_json(capsys, "solve", URBAN, "--lever", "nest_treatment", "--lambda", "0.5")
    assert (beyond["reachable"], beyond["rate"], beyond["best"]["rate"]) == (False, None, 1)


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (["--lever", "oil"], '"nest_treatment"'),
        (["--lever", "cull", "--chance", "80"], "write 0.8"),
        (["--lever", "cull", "--lambda", "nan"], "NaN"),
    ],
)
def test_solve_names_a_bad_flag(capsys, flags, expected):
    assert main(["solve", URBAN, *flags]) == 2
    assert expected in capsys.readouterr().err


def test_compare_json(capsys):
    plans = printed_json(capsys, "compare", URBAN)["plans"]
    assert [plan["name"] for plan in plans][:2] == ["No action", "Current practice"]
    assert plans[0]["total_cost"] == {"mean": 0, "low": 0, "high": 0}
    assert plans[1]["years"] == printed_json(capsys, "forecast", URBAN)["years"]


@pytest.mark.parametrize(
    ("keys", "basis"),
    [({}, "site"), ({"model": "full"}, "rates"), ({"site_model": None}, "rates")],
)
def test_a_file_is_a_real_flock_unless_it_asks_what_its_rates_imply(capsys, tmp_path, keys, basis):
    (path := tmp_path / "pond.json").write_text(json.dumps({"population": 210, "runs": 200} | keys))
    result = printed_json(capsys, "forecast", str(path))
    assert result["basis"] == basis
    assert (result["totals"]["culled"]["high"] == 0) == (basis == "site")


def test_plan_picks_a_plan(capsys, tmp_path):
    path = tmp_path / "plans.json"
    plans = [{"name": "A"}, {"name": "B", "cull": 1}]
    path.write_text(json.dumps({"model": "full", "population": 9, "plans": plans}))
    assert printed_json(capsys, "forecast", str(path), "--plan", "B")["next_year"]["high"] == 0
    assert main(["forecast", str(path), "--plan", "C"]) == 2
    assert '"A", "B", "current"' in capsys.readouterr().err


@pytest.mark.parametrize(
    ("content", "expected"), [('{"population": 9, "years": 500}', "years"), (None, "Cannot read")]
)
def test_bad_input_exits_with_2_and_no_traceback(tmp_path, content, expected):
    path = tmp_path / "bad.json"
    if content:
        path.write_text(content)
    command = [sys.executable, "-m", "goosemodel", "forecast", str(path)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (2, "")
    assert expected in done.stderr
    assert "Traceback" not in done.stderr


def test_a_busy_port_is_explained(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["--port", str(taken.getsockname()[1])]) == 2
    assert "--port" in capsys.readouterr().err


def test_a_forecast_loads_neither_streamlit_nor_plotly():
    code = (
        f"import sys; from goosemodel.cli import main; main(['forecast', {URBAN!r}]);"
        "print(sorted({'streamlit', 'plotly', 'pandas', 'scipy.stats'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code]).splitlines()[-1] == b"[]"


def test_the_public_api_is_exactly_what_is_documented():
    documented = (ROOT / "docs" / "python-api.md").read_text("utf-8")
    assert [name for name in goosemodel.__all__ if f"`{name}" not in documented] == []
