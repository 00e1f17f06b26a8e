"""Any bytes give a result or our own error. ``make fuzz`` searches the same readers for longer."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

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


@pytest.mark.parametrize("name", READERS)
def test_the_good_files_are_read(name):
    read, seeds = READERS[name]
    assert all(read(seed) is not None for seed in seeds)


@pytest.mark.parametrize("name", READERS)
@settings(max_examples=60)
@given(data=st.data())
def test_any_input_gives_a_result_or_our_own_error_and_the_same_twice(name, data):
    read, seeds = READERS[name]
    content = data.draw(damaged(seeds) | damaged(seeds) | st.binary(max_size=40))
    assert type(read(content)) is type(read(content))
