"""Levels typed into the schedule's cells."""

import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from goosemodel.scenario import cells
from goosemodel.scenario.levels import Count, Eggs, RoundUp, Share

PERCENT, NUMBER = Share(rate=0.1), Count(count=5)


@pytest.mark.parametrize(
    ("name", "text", "before", "expected"),
    [
        ("cull", "60", PERCENT, Share(rate=0.6)),
        ("cull", "60", NUMBER, Count(count=60)),
        ("cull", " 2.5 % ", NUMBER, Share(rate=0.025)),
        ("cull", "1,200 Geese", PERCENT, Count(count=1200)),
        ("cull", "30 adults and 1 gosling", PERCENT, RoundUp(adults=30, goslings=1)),
        ("cull", "30 adults", PERCENT, RoundUp(adults=30)),
        ("cull", "20", Share(rate=0.1, sd=0.05), Share(rate=0.2, sd=0.05)),
        ("nest_treatment", "120 eggs", PERCENT, Eggs(eggs=120)),
        ("nest_treatment", "90", Eggs(eggs=1), Eggs(eggs=90)),
    ],
)
def test_a_cell_is_read_and_written_back(name, text, before, expected):
    assert cells.from_text(name, text, before) == expected
    assert cells.from_text(name, cells.to_text(name, expected), before) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (" ", "blank"),
        ("-5", "negative"),
        ("lots", "not a number"),
        ("nan", "not a number"),
        ("=1+1", "not a number"),
        ("2,5", "comma"),
        ("0,500", "comma"),
        ("1.200 birds", "thousands or a decimal"),
        ("140", "more than all"),
        ("5 eggs", "unit"),
        ("9999999999 birds", "out of range"),
    ],
)
def test_a_bad_cell_gets_its_cause(text, expected):
    with pytest.raises(ValueError, match=expected):
        cells.from_text("cull", text, PERCENT)


@given(st.text("0123456789.,% birdsnet-e", max_size=12) | st.text(max_size=5))
def test_any_text_gives_a_level_or_a_plain_error(text):
    with contextlib.suppress(ValueError):
        level = cells.from_text("cull", text, PERCENT)
        assert any(character.isnumeric() for character in text)
        assert min(dict(level).values()) >= 0
