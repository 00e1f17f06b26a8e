"""Long jobs in other processes, and the limits that a host can set."""

import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from goosemodel import InputError, compare, forecast, settings, turns, workers
from goosemodel.progress import silent
from tests.support import new_jersey


@pytest.fixture(autouse=True, scope="module")
def _no_worker_is_left():
    yield
    workers.end_idle()


def stall():
    time.sleep(600)


def pid():
    return workers.run_in_worker(partial(os.getpid), silent)


def test_a_worker_gives_the_same_result_with_progress():
    scenario, shares = new_jersey(runs=200), []
    assert workers.run_in_worker(partial(compare, scenario), shares.append) == compare(scenario)
    assert 0 < max(shares) <= 1
    assert len(set(shares)) > scenario.years
    assert pid() == pid() != os.getpid()


def test_our_own_error_comes_back_whole():
    job = partial(forecast, new_jersey(), "No such plan")
    with pytest.raises(InputError) as inline:
        job()
    with pytest.raises(InputError) as in_worker:
        workers.run_in_worker(job, silent)
    assert in_worker.value.problems == inline.value.problems


def test_a_job_past_the_time_limit_is_ended_and_frees_its_place(monkeypatch):
    first = pid()
    monkeypatch.setattr(settings, "JOB_SECONDS", 0.3)
    with pytest.raises(InputError, match="limit on this server"):
        workers.run_in_worker(partial(stall), silent)
    monkeypatch.undo()
    assert pid() != first


def test_a_visitors_next_move_ends_the_job():
    def moved(done):
        raise KeyboardInterrupt

    first = pid()
    with pytest.raises(KeyboardInterrupt):
        workers.run_in_worker(partial(stall), moved)
    assert pid() != first


def note_start_and_wait_for(go, starts):
    with starts.open("a") as file:
        print(os.getpid(), file=file)
    while not go.exists():
        time.sleep(0.02)
    return "finished"


def test_a_newcomer_overtakes_a_long_job_which_then_starts_again(monkeypatch, tmp_path):
    line, go, starts = turns.Line(1), tmp_path / "go", tmp_path / "starts"
    monkeypatch.setattr(workers, "_line", line)
    monkeypatch.setattr(turns, "TURN_SECONDS", 0)
    begun, others = threading.Event(), []

    def watch(done):
        if starts.exists() and starts.read_text():
            begun.set()

    with line.joined(), ThreadPoolExecutor() as pool:
        long = pool.submit(
            workers.run_in_worker, partial(note_start_and_wait_for, go, starts), watch
        )
        try:
            assert begun.wait(120)
            assert workers.run_in_worker(partial(abs, -3), silent, others.append) == 3
        finally:
            go.touch()
        assert long.result() == "finished"
    assert set(others) == {2}
    assert len(set(starts.read_text().split())) == 2
    assert len(line) == 0


def test_a_worker_that_dies_is_an_error_and_not_a_hang():
    with pytest.raises(RuntimeError, match="A worker stopped"):
        workers.run_in_worker(partial(os._exit, 1), silent)


@pytest.mark.parametrize(
    ("value", "expected"),
    [("400000", "400,000"), ("lots", "set GOOSEMODEL_MAX_RUN_YEARS to a whole number")],
)
def test_a_hosts_limit_is_applied_or_refused(value, expected, tmp_path):
    (path := tmp_path / "long.json").write_text('{"population": 400, "years": 50}')
    done = subprocess.run(
        [sys.executable, "-m", "goosemodel", "forecast", path],
        env=os.environ | {"GOOSEMODEL_MAX_RUN_YEARS": value},
        capture_output=True,
        text=True,
        check=False,
    )
    assert (done.returncode, expected in done.stderr) == (2, True)
