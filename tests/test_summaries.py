"""The percentiles of the runs, against NumPy's."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from goosemodel.runs import ranks
from goosemodel.runs.summaries import Interval, Series, Spread, interval, spread

SHAPES = {
    "a flock": lambda x: 400 * np.exp(0.3 * x),
    "a runaway flock": lambda x: np.exp(60 * x),
    "whole birds": lambda x: np.rint(8 + x).clip(1),
    "integers": lambda x: np.rint(300 + 9 * x).astype(int),
    "often empty": lambda x: x.clip(0),
    "a difference": lambda x: x,
    "nearly constant": lambda x: 1 + 1e-15 * x,
    "two far apart": lambda x: np.where(x < np.median(x), 1e-300, 1e300),
    "in order": lambda x: np.exp(np.sort(x)),
    "in order, around 0": lambda x: -np.sort(x),
    "nearly always full": lambda x: np.minimum(300 * np.exp(x + 2), 300),
    "every other run": lambda x: np.exp(x).repeat(2)[::2],
}


@pytest.mark.parametrize("shape", SHAPES)
@given(runs=st.integers(2, 5000) | st.just(10_000), seed=st.integers(0, 99))
def test_percentiles_are_exact_and_leave_the_runs_in_order(shape, runs, seed):
    values = SHAPES[shape](np.random.default_rng(seed).normal(size=runs))
    before, found = values.copy(), spread(values)
    ours = [found.low, found.lower_quartile, found.median, found.upper_quartile, found.high]
    expected = np.percentile(values, [2.5, 25, 50, 75, 97.5])
    assert ours == pytest.approx(expected, rel=1e-9, abs=0)
    assert spread(values, quick=True).high == pytest.approx(found.high, rel=1e-6, abs=1e-6)
    assert interval(values) == Interval(found.mean, found.low, found.high)
    assert np.array_equal(values, before)


@pytest.mark.parametrize("way", [ranks.by_partition, ranks.by_histogram])
@pytest.mark.parametrize("precision", [np.float32, np.float64])
@given(
    shapes=st.lists(st.sampled_from(list(SHAPES)), min_size=1, max_size=4), seed=st.integers(0, 99)
)
def test_either_way_of_ranking_agrees_with_a_sort(way, precision, shapes, seed):
    rng = np.random.default_rng(seed)
    runs = int(rng.integers(2000, 6000))
    block = np.array([SHAPES[x](rng.normal(size=runs)) for x in shapes]).clip(None, 1e37)
    block = block.astype(precision)
    ordered = np.sort(block)
    for shares in ([0.025, 0.975], [0.025, 0.25, 0.5, 0.75, 0.975]):
        wanted = [int(share * (runs - 1)) for share in shares]
        below, above = way(block.copy(), wanted)
        assert np.array_equal(below, ordered[:, wanted])
        assert np.array_equal(above, ordered[:, np.add(wanted, 1)])


@pytest.mark.parametrize("quick", [False, True])
def test_a_series_longer_than_a_block_keeps_its_order(quick):
    rng = np.random.default_rng(0)
    years = [shape(rng.normal(size=50_000)) for shape in SHAPES.values()]
    years.insert(3, np.full(50_000, 0.1))
    series = Series(Spread, quick=quick)
    for values in years:
        series.add(values)
    assert series.results() == [spread(values, quick=quick) for values in years]
    assert series.results()[3] == Spread(*[0.1] * 6)
