"""The table reader: files as people keep them give the clean result, or a message."""

import io
import zipfile
from datetime import date
from unittest import mock

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from goosemodel import InputError
from goosemodel.data import example_file
from goosemodel.tables import bulk
from goosemodel.tables.counts import read_counts
from goosemodel.tables.dialogue import Unanswered
from tests.support import FIXTURES
from tests.tables import CLEAN, read, rows, sizes, workbook

ROWS = [
    {"year": 2019, "count": 1200, "removed": 0},
    {"year": 2020, "count": 1350, "removed": 40},
    {"year": 2021, "count": 980, "removed": 0},
]
CELLS = [["Year", "Count", "Removed"], *(list(row.values()) for row in ROWS)]


@pytest.mark.parametrize("separator", [",", ";", "\t", "|", " ", "   "])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_separators_line_ends_and_encodings(separator, line_end, encoding):
    text = f"Étang\n{CLEAN}".replace(",", separator).replace("\n", line_end)
    assert rows(text.encode(encoding)) == ROWS


@pytest.mark.parametrize(
    "content",
    [
        f"Goose counts, Mill Pond\nby the parks office\n\n{CLEAN}\nSource: our own counts\n",
        f"{CLEAN}Total,3530,40\n",
        f"{CLEAN},3530,40\n",
        CLEAN.replace("2020", "\n,,\n2020"),
        CLEAN.replace("1200", '"1,200"').replace("1350", '"1,350"'),
        "Year;Count;Removed\n2019;1.200,0;0\n2020;1.350,0;40\n2021;980,0;0\n",
        "Year;Count;Removed\n2019;1\u00a0200;0\n2020;1'350;40\n2021;980;0\n",
        "SEASON,No. of geese,Birds culled\n2019-20,1200,0\n2020/21,1350,40\n2021–2022,980,0\n",
        "date,GEESE,cull\n6/15/2019,1200,0\n2020-06-20,1350,40\n18 June 2021,980,0\n",
        'Notes,Removed,Count,Year\nwet,0,980,2021\n,0,1200,2019\n"a, b",40,1350,2020\n',
        f"sep=,\n{CLEAN}",
        CLEAN.replace("2021", "Year,Count,Removed\n2021"),
        "Year,2019,2020,2021\nCount,1200,1350,980\nRemoved,0,40,0\n",
        workbook(Notes=[["About this file"]], Counts=[["Mill Pond"], [], *CELLS]),
        workbook(Counts=[CELLS[0], *([date(y, 6, 1), *rest] for y, *rest in CELLS[1:])]),
        (FIXTURES / "tables" / "counts.xls").read_bytes(),
    ],
    ids=range(16),
)
def test_untidy_files_give_the_clean_result(content):
    assert rows(content) == ROWS


def test_it_accounts_for_what_it_read_and_skipped():
    text = "Mill Pond\nYear,Geese,RateDraws\n2018,5,dry\n2019,n/a,\n2021,–,\n2022,7,\nTotal,12,\n"
    found, account = read(read_counts, text)
    assert [row.get("count") for row in found.rows] == [5, None, None, 7]
    for part in (
        'count from "Geese"',
        '"RateDraws"',
        "No count for 2019, 2020, 2021",
        "row 1: above",
    ):
        assert part in account
    assert "row 7: a total" in account


@pytest.mark.parametrize(
    ("content", "named", "answers", "expected"),
    [
        ("Year,Count\n2019,1.234\n2020,900\n", "B2", {"decimal": "comma"}, [1234, 900]),
        ("Year;Count\n2019;1,234\n2020;900\n", "B2", {"decimal": "comma"}, [1.234, 900]),
        ("Year,Count\n2019,10\n2019,30\n", "A2 and A3", {"repeats": "mean"}, [20]),
        ("Year,Site,Count\n2019,A,10\n2019,B,30\n", '"Site"', {"site": "all"}, [40]),
        ("Year,Species,Count\n2019,A,10\n2019,B,30\n", "Species", {"species": "b"}, [30]),
        ("Year,Count,Geese\n2019,10,30\n", "both", {"count_column": "Geese"}, [30]),
        ("Year,Seen\n2019,10\n2020,30\n", "count", {"count_column": "Seen"}, [10, 30]),
        ("Year,Count\n19-06-15,10\n", "A2", {"year_is": "first"}, [10]),
        ("Year,Count,Goslings\n2019,30,10\n", "goslings", {"includes_goslings": "yes"}, [20]),
        (workbook(A=CELLS[:2], B=CELLS), "sheet", {"sheet": "A"}, [1200]),
        ("Year,Count,SE\n2019,1.234,12.5\n2020,980,9\n", "B2", {"decimal": "comma"}, [1234, 980]),
        ("Year,Count,% adults\n2019,900,70\n", "% adults", {"adults_column": "none"}, [900]),
        ("Year,N,Adults (removed)\n2019,90,7\n", "removed", {"adults_column": "none"}, [90]),
        ("Year,Count,Nests\n2019,90,7\n", "Nests", {"nests_treated_column": "none"}, [90]),
        ("Year,Mill Pond,Lake\n2019,10,20\n", "one site", {"sites_across": "yes"}, [30]),
        (
            "Year,East,West,Goslings\n2019,10,20,4\n",
            "one site",
            {"sites_across": "yes", "includes_goslings": "yes"},
            [26],
        ),
        (
            "Site,Year,Count\nA,2019,10\n,2020,11\nB,2019,50\n,2020,60\n",
            "A3 is empty",
            {"empty_site": "above", "site": "all"},
            [60, 71],
        ),
    ],
    ids=range(17),
)
def test_what_is_ambiguous_is_asked(content, named, answers, expected):
    with pytest.raises(Unanswered, match=named):
        rows(content)
    assert sizes(content, **answers) == expected


def test_a_percent_cell_in_a_workbook_is_a_share():
    book = openpyxl.load_workbook(io.BytesIO(workbook(A=[["Year", "N", "Harvest rate (%)"]])))
    book.active.append([2019, 10, 0.8])
    book.active["C2"].number_format = "0%"
    book.save(content := io.BytesIO())
    assert rows(content.getvalue())[0]["harvest_rate"] == 0.8


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("1350", "about 1350"), "B3.*not a number"),
        (CLEAN.replace("1350", "-3"), "B3.*negative"),
        (CLEAN.replace("2020", "202"), "A3.*not a year"),
        (CLEAN.replace("1350", "1,350"), "Row 3 has more cells"),
        (CLEAN.replace("1350", '"1350'), "Line 3 has a quotation mark"),
        ("Year;Count\n2019;1,5\n2020;2.5\n", "B2.*decimal comma"),
        (workbook(A=[*CELLS, [2022, "=B2*2", 0]]), "B5.*formula"),
        ("Year,Count\n", "no rows"),
        ("", "nothing in it"),
        (b"%PDF-1.7", "a PDF"),
        (workbook(A=CELLS)[:900], "damaged"),
        (CLEAN.replace("1350", "none"), "B3.*Write 0"),
        (CLEAN.replace("2021", "Year,Removed,Count\n2021"), "B4.*another order"),
    ],
    ids=range(13),
)
def test_bad_input_names_its_place(content, message):
    with pytest.raises(InputError, match=message):
        rows(content)


@given(
    st.lists(
        st.sampled_from(
            ["2019,5,a", "2020, 6 ,", '2021,"1,200","b,c"', "", ",,", "2019,7", "Total,9,"]
        )
        | st.text('12," \nx', max_size=9),
        min_size=1,
        max_size=6,
    )
)
def test_the_quick_way_through_long_tables_reads_them_the_same(lines):
    def outcome(worthwhile):
        with mock.patch.object(bulk, "WORTHWHILE", worthwhile):
            try:
                return rows("\n".join(["Title", "Year,Count,Note", *lines]), repeats="sum")
            except InputError as error:
                return str(error)

    assert outcome(0) == outcome(10**6)


def test_the_limits(monkeypatch):
    with pytest.raises(InputError, match="1,000,000 rows"):
        rows("Year,Count\n" + "2019,1\n" * 1_000_100)
    monkeypatch.setattr("goosemodel.tables.reading.MAX_BYTES", 10**6)
    with pytest.raises(InputError, match="larger than 1 MB"):
        rows(b"1" * (10**6 + 1))
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 2 * 10**6)
    with pytest.raises(InputError, match="unpacks to more than 1 MB"):
        rows(packed.getvalue())


@pytest.mark.parametrize(
    "name", ["counts-template.csv", "counts-template-sites.csv", "counts-template-full.csv"]
)
def test_every_column_of_a_template_is_recognised(name):
    template = example_file(name)
    filled = template + b"2019" + b",4" * template.count(b",")
    assert len(read(read_counts, filled)[0].columns) == template.count(b",") + 1


@given(
    st.dictionaries(st.integers(1950, 2030), st.integers(0, 10**7), min_size=2, max_size=20),
    st.sampled_from(["{}", "{:,}", "{:,.1f}", "{:.2f}"]),
    st.booleans(),
)
def test_numbers_are_never_misread(counts, style, continental):
    marks = str.maketrans(".,", ",.") if continental else {}
    lines = (f"{year};{style.format(n).translate(marks)}" for year, n in counts.items())
    text = "Year;Count\n" + "\n".join(lines)
    try:
        found = sizes(text)
    except Unanswered:
        found = sizes(text, decimal="comma" if continental else "point")
    assert found == [counts[year] for year in sorted(counts)]


@pytest.mark.parametrize(
    "top",
    [
        ",,Removed,\nYear,Count,Adults,Goslings",
        "Year,Count,Removed,\n,,Adults,Goslings",
        "Year,Count,Removed\n,,Adults,Goslings",
        "Mill Pond\n\nYear,Count,Adults,Goslings\n,,removed,removed",
        "Survey,Goose,Adults,Goslings\nyear,count,removed,removed",
    ],
)
def test_headings_in_two_rows_are_read_together(top):
    text = f"{top}\n2019,1200,0,0\n2020,1350,30,10\n2021,980,0,0\n"
    assert rows(text) == ROWS
    cells = [[int(x) if x.isdigit() else x or None for x in y.split(",")] for y in text.split("\n")]
    assert rows(workbook(Counts=cells)) == ROWS


def test_an_unknown_heading_over_adults_is_asked_about():
    with pytest.raises(Unanswered, match=r'"Adults \(Relocated\)" may not be the adults'):
        rows(",,Relocated,\nYear,Count,Adults,Goslings\n2019,1200,5,6\n2020,1350,7,8\n")


@pytest.mark.parametrize(
    "above", ["Goose counts,,", "Site:,Mill Pond,", ",Geese of the town of Millbrook,", "Geese,,"]
)
def test_a_title_just_above_the_headings_is_no_part_of_them(above):
    assert rows(f"{above}\n{CLEAN}") == ROWS


def test_years_may_run_across_the_top():
    assert rows("Mill Pond\n,2019,2020,2021\nCount,1200,1350,980\nRemoved,0,40,0\n") == ROWS
    assert sizes(",2021,2020,2019\nCount,980,1350,1200\n") == [1200, 1350, 980]
    sites = "Site,2019,2020,2021,Total\nNorth,1000,1300,900,3200\nSouth,200,50,80,330\n"
    assert sizes(sites, sites_across="yes") == [1200, 1350, 980]


def test_a_month_with_two_digits_is_asked_about():
    text = "Date,Count\nJun-18,100\nJun-19,110\n"
    with pytest.raises(Unanswered, match='A2 is "Jun-18"'):
        rows(text)
    assert [row["year"] for row in rows(text, number_is="year")] == [2018, 2019]
    with pytest.raises(InputError, match=r"A2.*has no year"):
        rows(text, number_is="day")
