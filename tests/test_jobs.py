"""Which work leaves the server's own process, and what a visitor is told while it waits."""

import io
from functools import partial
from types import SimpleNamespace

import openpyxl
import pytest
from streamlit.testing.v1 import AppTest

from goosemodel import compare, turns, workers
from goosemodel.data import example_file
from goosemodel.engine import draws
from goosemodel.progress import silent
from goosemodel.scenario.examples import EXAMPLES
from goosemodel.tables.bands.reading import read_bands
from goosemodel.tables.collars.reading import read_sightings
from goosemodel.tables.counts import read_counts
from goosemodel.tables.reading import attempt
from goosemodel.ui.bands import results as bands
from goosemodel.ui.collars import inputs as collars
from goosemodel.ui.framework import jobs
from goosemodel.ui.framework.state import Visit
from goosemodel.ui.parts.intake import may_be_slow
from tests.support import FIXTURES, new_jersey

PARK = EXAMPLES["town-park"].scenario()


def test_the_cost_of_a_job_counts_its_forecasts_its_whole_birds_and_its_years():
    large = [key for key, x in EXAMPLES.items() if jobs.is_large(x.scenario(), forecasts=20)]
    assert large == ["eight-parks"]
    longer = PARK.replace(years=30)
    assert not jobs.is_large(longer)
    assert jobs.is_large(longer, forecasts=12)
    assert not jobs.is_large(longer.replace(whole_birds=False), forecasts=12)
    assert jobs.is_large(new_jersey(runs=100, years=100), forecasts=50)
    assert jobs.is_large(new_jersey(), years=40)


def test_even_a_tiny_workbook_is_read_by_a_worker():
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in [("Year", "Count"), (2020, 50), (2021, 60), (2022, 70)]:
        book.active.append(row)
    book.save(saved)
    assert may_be_slow(saved.getvalue())
    assert may_be_slow((FIXTURES / "tables" / "counts.xls").read_bytes())
    assert not may_be_slow(example_file("counts-simulated.csv"))
    job = partial(attempt, read_counts, saved.getvalue(), {})
    read, _, dialogue = workers.run_in_worker(job, silent)
    workers.end_idle()
    assert vars(read) == vars(job()[0])
    assert dialogue.asked == job()[2].asked


def test_a_small_table_of_many_groups_is_fitted_by_a_worker():
    rows = "".join(f"G{x},2023,800,49,39\nG{x},2024,800,,47\n" for x in range(330))
    many = f"Group,Year banded,Banded,2023,2024\n{rows}".encode()
    assert bands.is_slow(attempt(read_bands, many, {})[0].matrices)
    snow_geese = example_file("snow-goose-recoveries.csv")
    assert not bands.is_slow(attempt(read_bands, snow_geese, {})[0].matrices)

    def histories(groups):
        text = f"{'1' * 30} {'5 ' * groups};\n{'10' * 15} {'5 ' * groups};\n"
        return attempt(read_sightings, text.encode(), {"groups": str(groups)})[0].histories

    assert collars.is_slow(histories(12), 30)
    assert not collars.is_slow(histories(1), 30)


def test_a_waiting_visitor_is_told_why_and_frees_the_line_by_leaving(monkeypatch):
    line = turns.Line(1)

    def leave(done, text):
        raise KeyboardInterrupt(text)

    monkeypatch.setattr(workers, "_line", line)
    monkeypatch.setattr(jobs.st, "empty", lambda: SimpleNamespace(progress=leave))
    monkeypatch.setattr(jobs.mirror, "ask_for_receipt", lambda: None)
    with line.joined(), line.joined() as spare:
        assert line.take_place(spare)
        with pytest.raises(KeyboardInterrupt, match=r"Waiting for a turn: .* with 2 other jobs"):
            jobs.with_bar("Forecasting…", partial(abs, -3), long=True)
        assert len(line) == 2


def comparing():
    import streamlit as st

    from goosemodel.ui.compare.results import compared
    from goosemodel.ui.framework.state import visit

    st.session_state["found"] = compared(visit().scenario)


def test_a_large_comparison_simulates_nothing_in_the_servers_own_process(monkeypatch):
    large = new_jersey(runs=40_000, nuisance={"cleanup_cost": 9e6}, plans=[{"cull": 0.2}])
    app, sizes, draw = AppTest.from_function(comparing), set(), draws._draw_rate
    monkeypatch.setattr(draws, "_draw_rate", lambda *x: sizes.add(x[3]) or draw(*x))
    app.session_state["visit"] = Visit(large)
    app.run(timeout=120)
    workers.end_idle()
    assert large.runs not in sizes
    assert app.session_state["found"] == compare(large)
