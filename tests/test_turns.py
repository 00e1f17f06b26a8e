"""Whose long job runs when, on a clock that the tests move."""

from contextlib import ExitStack

import pytest
from hypothesis import given
from hypothesis import strategies as st

from goosemodel.turns import TURN_SECONDS, Line


class Server:
    """Named jobs that do what ``workers.run_in_worker`` does at each heartbeat."""

    def __init__(self, places=2):
        self.now, self.running, self.jobs = 0, set(), {}
        self.line = Line(places, lambda: self.now)

    def arrive(self, *names):
        for name in names:
            stay = ExitStack()
            self.jobs[name] = stay.enter_context(self.line.joined()), stay
        return self.wait(0)

    def leave(self, name):
        self.jobs.pop(name)[1].close()
        self.running.discard(name)
        return self.wait(0)

    def wait(self, seconds):
        self.now += seconds
        for name, (ticket, _) in [*reversed(self.jobs.items()), *self.jobs.items()]:
            if name not in self.running:
                if self.line.take_place(ticket):
                    self.running.add(name)
            elif self.line.must_give_way(ticket):
                self.running.remove(name)
                self.line.give_way(ticket)
        return self.running


@pytest.fixture
def busy():
    server = Server()
    server.arrive("A", "B")
    return server


def test_a_third_visitor_does_not_wait_for_two_long_jobs(busy):
    assert busy.arrive("C") == {"A", "B", "C"}
    assert busy.wait(100 * TURN_SECONDS) == {"A", "B", "C"}


def test_a_third_long_job_gives_way_after_its_turn_and_runs_again(busy):
    assert busy.arrive("C", "D") == {"A", "B", "C"}
    assert busy.wait(TURN_SECONDS - 1) == {"A", "B", "C"}
    assert busy.wait(1) == {"A", "B", "D"}
    assert busy.leave("D") == {"A", "B", "C"}


def test_a_job_that_gave_way_keeps_its_place_in_the_line(busy):
    busy.arrive("C", "D", "E")
    busy.wait(TURN_SECONDS)
    assert busy.leave("A") == {"B", "C", "D"}


def test_jobs_that_have_had_a_turn_do_not_keep_restarting_each_other(busy):
    busy.arrive("C", "D")
    assert [set(busy.wait(TURN_SECONDS)) for _ in range(3)] == [{"A", "B", "D"}] * 3


def test_a_job_in_the_spare_place_moves_up_without_starting_again(busy):
    busy.arrive("C", "D")
    assert busy.leave("B") == {"A", "C", "D"}
    busy.arrive("E")
    assert busy.wait(TURN_SECONDS) == {"A", "C", "E"}


def test_a_visitor_who_leaves_while_waiting_holds_nobody_up(busy):
    busy.arrive("C", "D", "E")
    busy.leave("D")
    assert busy.leave("C") == {"A", "B", "E"}
    assert len(busy.line) == 3


@given(st.integers(1, 3), st.lists(st.sampled_from(["arrive", "wait"]) | st.integers(0, 5)))
def test_whatever_happens_the_earliest_run_and_one_more(places, events):
    server = Server(places)
    for number, event in enumerate(events):
        if event == "arrive":
            server.arrive(number)
        elif event == "wait":
            server.wait(TURN_SECONDS)
        elif server.jobs:
            server.leave(list(server.jobs)[event % len(server.jobs)])
        assert set(list(server.jobs)[:places]) <= server.running
        assert len(server.running) == min(len(server.jobs), places + 1)
    started = set(server.running)
    for _ in server.jobs:
        started |= server.wait(TURN_SECONDS)
    assert all(x in started or server.jobs[x][0].turn_began is not None for x in server.jobs)
