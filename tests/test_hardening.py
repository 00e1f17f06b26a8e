"""Any bytes give a result or our own error. ``make fuzz`` searches the same readers for longer."""

import dataclasses
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from goosemodel import InputError
from tests.readers import READERS, WORDS

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@st.composite
def damaged(draw, seeds):
    """A good file with a few of its words or lines replaced, repeated or dropped."""
    pattern = draw(st.sampled_from([rb"([^\w.])", rb"([^\w.])", rb"(\n)"]))
    parts = [part for part in re.split(pattern, draw(st.sampled_from(seeds))) if part]
    places = st.integers(0, len(parts) - 1)
    for _ in range(draw(st.integers(1, 4))):
        new = st.sampled_from(WORDS) | places.map(parts.__getitem__) | st.binary(max_size=3)
        parts[draw(places)] = draw(new)
    return b"".join(parts)


def contents(outcome):
    """A result or a refusal as plain containers, which NumPy compares down to each array."""
    if isinstance(outcome, InputError):
        return str(outcome)
    if dataclasses.is_dataclass(outcome):
        return contents(vars(outcome))
    if isinstance(outcome, dict):
        return {key: contents(value) for key, value in outcome.items()}
    if isinstance(outcome, list | tuple):
        return [contents(value) for value in outcome]
    return outcome


@pytest.mark.parametrize("name", READERS)
def test_the_good_files_are_read(name):
    read, seeds = READERS[name]
    for seed in seeds:
        assert not isinstance(read(seed), InputError)


@pytest.mark.parametrize("name", READERS)
@settings(max_examples=60)
@given(data=st.data())
def test_any_input_gives_a_result_or_our_own_error_and_the_same_twice(name, data):
    read, seeds = READERS[name]
    content = data.draw(damaged(seeds) | damaged(seeds) | st.binary(max_size=40))
    np.testing.assert_equal(contents(read(content)), contents(read(content)))


@pytest.mark.parametrize(
    ("name", "one", "other"),
    [
        ("scenario", b'{"population": 4}', b'{"population": 5}'),
        ("scenario", b"", b"[]"),
        ("counts", b"Year,Count\n2019,5\n", b"Year,Count\n2019,6\n"),
        ("counts", b"Year,Count\n2019,x\n", b"Year,Count\n2019,y\n"),
        ("histories .inp", b"11 1;\n10 2;\n", b"11 1;\n10 3;\n"),
    ],
)
def test_the_comparison_tells_results_and_messages_apart(name, one, other):
    read, _ = READERS[name]
    with pytest.raises(AssertionError):
        np.testing.assert_equal(contents(read(one)), contents(read(other)))
