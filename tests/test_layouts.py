"""Finding the table in a file: its block of cells, its direction, its headings and its columns."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from goosemodel import InputError
from goosemodel.tables.cells import letter
from goosemodel.tables.counts import read_counts
from goosemodel.tables.counts.roles import WANTED
from goosemodel.tables.dialogue import Dialogue, Unanswered
from goosemodel.tables.headings import find_layout
from goosemodel.tables.reading import grids
from tests.tables import CLEAN, cells_of, read, rows, sizes, workbook

SIZES = [1200, 1350, 980]
WEATHER = "Year,Snow,Wind,Sky\n" + "".join(f"{1940 + n},{n},3,clear\n" for n in range(90))


@pytest.mark.parametrize(
    "text",
    [
        f"{WEATHER}\nOur counts\n{CLEAN}",
        f"{CLEAN}\n{WEATHER}",
        f"Species,Site,Year\nCAGO,Mill,2021\n\n{CLEAN}\nObserver,Hours\nA,3\nB,4\n",
        f"Observer,Post\nA,Warden\n,,\n{CLEAN},,\nYear,Nests treated\n2019,4\n2020,5\n",
    ],
    ids=range(4),
)
def test_the_table_is_found_among_others(text):
    assert rows(text) == rows(CLEAN)
    assert rows(workbook(Report=cells_of(text))) == rows(CLEAN)


def test_two_tables_that_both_fit_are_asked_about():
    text = f"{CLEAN}\nYear,Geese\n2019,5\n2020,6\n"
    with pytest.raises(Unanswered, match=r'2 tables.*"A1:C4", "A6:B8"'):
        rows(text)
    assert sizes(text, cells="A6:B8") == [5, 6]
    beside = "Mill,,,Weir,\nYear,Count,,Year,Count\n2019,1,,2019,7\n2020,2,,2020,8\n"
    with pytest.raises(Unanswered, match='"A2:B4", "D2:E4"'):
        rows(beside)
    assert sizes(beside, cells="D2:E4") == [7, 8]
    assert sizes(beside, year_column="Year", count_column="Count") == [1, 2]


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("2020", "\n2020"),
        CLEAN.replace("2020", "\nYear,Count,Removed\n2020"),
        CLEAN.replace("2019", "\n2019"),
        CLEAN.replace("2020", "\nA wet spring,see notes\n2020").replace(",see notes", ",,,"),
        "Year,,Count,Removed\n2019,,1200,0\n2020,,1350,40\n2021,,980,0\n",
    ],
    ids=range(5),
)
def test_gaps_within_one_table_do_not_split_it(text):
    assert sizes(text) == SIZES


def test_a_record_of_words_after_a_blank_row_is_no_heading():
    text = "Date,Count,Sky\n1 June 2018,5,dry\n\n2 June 2019,n/a,wet\n3 June 2020,7,dry\n"
    assert sizes(text) == [5, None, 7]


def test_headings_that_change_part_way_down_are_asked_about():
    text = "Year,Count\n2018,5\nYear,Nests\n2019,7\n"
    with pytest.raises(Unanswered, match='B3 has the heading "Nests"'):
        rows(text)
    assert sizes(text, same_table="yes") == [5, 7]
    with pytest.raises(InputError, match="Choose the cells of one"):
        rows(text, same_table="no")


@settings(max_examples=15)
@given(st.integers(0, 80), st.integers(0, 30), st.booleans())
def test_a_chosen_range_is_read_alone_and_its_cells_keep_their_names(down, right, flip):
    table = cells_of(CLEAN.replace("1350", "many"))
    table = [list(x) for x in zip(*table, strict=True)] if flip else table
    lines = [["Year", "Count", 1]] * down + [[9] * right + row + [9] for row in table]
    text = "\n".join(",".join(map(str, line)) for line in [*lines, ["Year", 5, 6]])
    span = f"{letter(right)}{down + 1}:{letter(right + len(table[0]) - 1)}{down + len(table)}"
    answers = {"cells": span.lower(), "flip": "yes" if flip else "no"}
    cell = f"{letter(right + 2)}{down + 2}" if flip else f"{letter(right + 1)}{down + 3}"
    with pytest.raises(InputError, match=f"Cell {cell} .*many"):
        rows(text, **answers)
    assert sizes(text.replace("many", "1350"), **answers) == SIZES


def test_a_range_that_is_empty_or_no_range_is_refused():
    with pytest.raises(InputError, match="Those cells are empty"):
        rows(CLEAN, cells="H20:K30")
    with pytest.raises(Unanswered, match=r'"the top" is no range.*such as B3:F20'):
        rows(CLEAN, cells="the top")
    assert sizes(CLEAN, cells="$A$1:B") == SIZES


def test_the_user_says_where_the_headings_are():
    text = "Mill,2019,1200\nMill,2020,1350\nMill,2021,980\n"
    assert sizes(text, year_column="b", count_column="Column C") == SIZES
    worded = "Year,Count\nWhen,Seen\n2019,1200\n2020,1350\n2021,980\n"
    assert sizes(worded, heading_row="2", year_column="When", count_column="Seen") == SIZES
    lost = "Year,none\n2020,1350\n"
    found, account = read(read_counts, lost, heading_row="none", year_column="A", count_column="B")
    assert found.rows == [{"year": 2020, "count": 1350}]
    assert 'count from "Column B"' in account


@pytest.mark.parametrize(
    ("text", "first_row", "has_headings"),
    [
        ("1010 Female\n0111 Male\n0011 Female\n", 0, False),
        ("When,Seen\n2018,n/a\n2019,5\n2020,6\n", 1, True),
        ("Who,What\nA,seen\nB,missed\nC,seen\n", 1, True),
        ("Pond,by us\nWhere,Order,2016,2017,2018\nMill,1,5,6,7\n", 2, True),
    ],
)
def test_a_record_is_not_taken_for_unfamiliar_headings(text, first_row, has_headings):
    layout = find_layout(grids(text.encode()), WANTED, Dialogue(), turn=False)
    assert (layout.first_row, layout.has_headings) == (first_row, has_headings)


def test_a_flipped_table_names_what_it_skips_as_columns():
    text = "When,2019,2020,2021,Total\nCount,1200,1350,980,3530\n"
    assert "Skipped column E: a total" in read(read_counts, text)[1]
    with pytest.raises(InputError, match="Flipped, the table would have more than 300"):
        rows("Year,Count\n" + "2019,5\n" * 400, flip="yes")


@pytest.mark.parametrize(
    ("year", "message"),
    [("2203", "A4.*2203 is yet to come.*2020"), ("2021-2020", "A4.*runs backwards")],
)
def test_a_mistyped_year_is_named(year, message):
    with pytest.raises(InputError, match=message):
        rows(CLEAN.replace("2021", year))


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize("spare", [3, 400, 16_381])
def test_empty_cells_beyond_the_data_count_for_nothing(separator, spare):
    text = CLEAN.replace("\n", "," * spare + "\n") + ("," * min(spare, 3) + "\n") * 1_048_000
    found, account = read(read_counts, text.replace(",", separator))
    assert found.rows == rows(CLEAN)
    assert "Column" not in account


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
@pytest.mark.parametrize("width", [301, 420_000])
def test_a_table_that_is_too_wide_is_refused(separator, width):
    lines = [["Year", *["Étang"] * (width - 1)], ["2019", *["1"] * (width - 1)]]
    with pytest.raises(InputError, match="more than 300 columns"):
        rows("\n".join(map(separator.join, lines)))


def test_long_cells_are_not_mistaken_for_columns():
    outline = "1.5 2.5, " * 400
    assert sizes("Year\tCount\tShape\n" + f"2019\t5\t{outline}\n2020\t6\t{outline}\n") == [5, 6]
    assert sizes("Year,Count,Shape\n" + f'2019,5,"{outline}"\n2020,6,"{outline}"\n') == [5, 6]
    with pytest.raises(InputError, match="Line 200002 has more than 1,000,000 characters"):
        rows("Year,Count\n" + "2019,5\n" * 200_000 + "1," * 600_000)


def test_row_names_from_r_do_not_shift_the_headings():
    assert sizes('"Year" "Count"\n"1" 2019 1200\n"2" 2020 1350\n"3" 2021 980\n') == SIZES


def test_a_table_that_may_go_on_under_other_headings_is_not_cut_short():
    text = "Year,Count\n2017,5\n2018,6\n\nYear,Geese seen,Observer\n2019,7,A\n2020,8,A\n"
    with pytest.raises(Unanswered, match="2 tables"):
        rows(text)
