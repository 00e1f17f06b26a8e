"""The percentiles of the runs, against NumPy's."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from goosemodel.runs.summaries import Interval, Spread, interval, spread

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
    assert interval(values) == Interval(found.mean, found.low, found.high)
    assert np.array_equal(values, before)


def test_runs_that_all_agree_give_exactly_their_value():
    assert spread(np.full(50_000, 0.1)) == Spread(*[0.1] * 6)
