"""Tables of sites, each site's rows in a table of counts, and telling the two kinds apart."""

import pytest

from goosemodel import InputError
from goosemodel.data import example_file
from goosemodel.scenario.levers import PRICES
from goosemodel.tables.cells import Grid
from goosemodel.tables.counts import read_counts
from goosemodel.tables.dialogue import Dialogue, Unanswered
from goosemodel.tables.reading import grids
from goosemodel.tables.sites import is_counts_by_site, read_sites
from tests.tables import cells_of, read, workbook

NESTS, CULL, BOTH = ["nest_treatment"], ["cull"], ["nest_treatment", "cull"]


def answered(reader, content, answers):
    content = content.encode() if isinstance(content, str) else content
    return reader(grids(content), Dialogue(answers or {}))


def sites(content, answers=None):
    return answered(read_sites, content, answers).sites


def under(heading, *cells, answers=None):
    """The sites of a table with these cells under one more heading."""
    rows = "".join(f'P{at},{7 + at * 10},"{cell}"\n' for at, cell in enumerate(cells))
    return sites(f'Site,Count,"{heading}"\n{rows}', answers)


def each(key, found):
    return [site.get(key) for site in found]


def test_the_template_is_read_whole():
    found, account = read(read_sites, example_file("sites-template.csv"))
    assert found.sites[0] == {
        "name": "Heron Pond Park",
        "population": 180,
        "preset": "nj-urban",
        "objective": 60,
        "nest_reach": 0.9,
        "methods": [*BOTH, "relocation", "hazing", "habitat"],
    }
    assert "objective" not in found.sites[3]
    assert found.sites[3]["methods"] == []
    assert "Not used" not in account
    assert not found.skipped


@pytest.mark.parametrize(
    "content",
    [
        "Site,Count\nMill,1200\nWeir,0\n",
        "Our parks\n\nName;Geese\n Mill ;1 200\nWeir;0\nTotal;1200\nSource: June survey\n",
        "Park,Area,Count 2025\nMill,3,1200\nWeir,9,0\n",
        "Location,2025\nMill,1200\nWeir,0\n",
        "Site,Mill,Weir\nCount,1200,0\n",
        "Site,Total,Adults\nMill,1500,1200\nWeir,0,0\n",
        "Site,Count,Goslings,Kind,Objective,Methods,per_nest\nMill,1200,,,,,\nWeir,0,,-,n/a,,\n",
        workbook(Notes=[["Read me"]], Parks=cells_of("Site,Count\nMill,1200\nWeir,0")),
    ],
)
def test_a_site_has_only_what_its_row_gives(content):
    assert sites(content) == [
        {"name": "Mill", "population": 1200},
        {"name": "Weir", "population": 0},
    ]
    assert not is_counts_by_site(grids(content.encode() if isinstance(content, str) else content))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Site,Count\nMill Pond,5\nWeir,6\nmillpond,7\n", "Cell A4.*in cell A2"),
        ("Site,Count\nMill,5\nWeir,\n", "Cell B3.*count is missing"),
        ("Site,Count\nMill,none\nWeir,4\n", "Cell B2.*0 for no geese"),
        ("Site,Count\nMill,5\n,6\n", "Cell A3.*no name"),
        (f"Site,Count\n{'m' * 81},5\n", "Cell A2.*80 characters"),
        ("Site,Count\nMill,-5\n", "Cell B2.*negative"),
        ("Site,Count\nMill,900000000\n", "Cell B2.*out of range"),
        ("Site,Count,Objective\nMill,5,50%\n", "Cell C2.*percentage"),
        ("Site,Count,Reach\nMill,5,120%\n", "Cell C2.*too large"),
        ("Site,Count (000)\nMill,5\n", "in thousands"),
        ("Site,Count,No round-ups\nMill,5,yes\n", "what is not allowed"),
        ("Site,Count,Round-ups\nMill,5,40\n", "Cell C2.*neither yes nor no"),
        ("Site,Count,Round-ups\nMill,5,✓\nWeir,6,X\n", "Cell C3.*tick or a cross"),
        ("Site,Count,Methods,Round-ups\nMill,5,nests,yes\n", "Cell D2.*Cell C2"),
        ("Site,Count\nTotal,5\n", "no rows"),
    ],
)
def test_bad_input_is_refused_with_its_place(content, message):
    with pytest.raises(InputError, match=message):
        sites(content)


def test_thirty_sites_are_the_limit():
    def table(count):
        return "Site,Count\n" + "".join(f"P{at},10\n" for at in range(count))

    assert len(sites(table(30) + "Citywide,300\n")) == 30
    for count in (31, 32, 50_000):
        with pytest.raises(InputError, match=r"limit is 30.*Join small sites"):
            sites(table(count))


@pytest.mark.parametrize("last", ["Total,60,", "All parks,60,", ",60,", ",60,Total"])
def test_a_total_is_skipped_with_a_note(last):
    found, account = read(read_sites, f"Site,Count,Kind\nA,10,\nB,15,\nC,35,\n{last}\n")
    assert each("name", found.sites) == ["A", "B", "C"]
    assert "Skipped row 5: a total" in account


def test_a_last_row_that_may_be_a_total_is_asked_about():
    content = "Site,Count\nA,10\nB,15\nC,35\nSpringfield,60\n"
    with pytest.raises(Unanswered, match="total-row"):
        sites(content)
    assert [len(sites(content, {"total-row": x})) for x in ("yes", "no")] == [3, 4]


def test_goslings_may_be_part_of_the_count():
    content = "Site,Count,Goslings\nMill,50,20\n"
    with pytest.raises(Unanswered, match="includes-goslings"):
        sites(content)
    assert sites(content, {"includes-goslings": "yes"})[0]["population"] == 30
    assert sites(content.replace("Count", "Adults")) == [
        {"name": "Mill", "population": 50, "goslings": 20}
    ]
    with pytest.raises(InputError, match="Cell C3"):
        sites(content + "Weir,9,\n", {"includes-goslings": "yes"})


def test_kinds():
    urban = under("Type", "Urban", "city park", "Golf Course", "country club", "nj-urban")
    assert set(each("preset", urban)) == {"nj-urban"}
    assert set(each("preset", under("Kind", "farm", "Country", "wild", "nj-rural"))) == {"nj-rural"}
    for vague in ("marsh", "country park", "not urban", "urban?", "column"):
        with pytest.raises(Unanswered, match=r"Cell C3.*urban.*rural"):
            under("Kind", "town", vague)
    found = under("Kind", "Marsh", "marsh", answers={"kind-marsh": "rural"})
    assert each("preset", found) == ["nj-rural"] * 2


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Nests within reach", ["60%", "all", "none"]),
        ("nest_reach", [0.6, 1, 0]),
        ("Nests within reach (%)", [60, 100, 0]),
    ],
)
def test_nests_within_reach(heading, cells):
    assert each("nest_reach", under(heading, *cells)) == [0.6, 1, 0]


@pytest.mark.parametrize(
    ("heading", "other"), [("Reach (%)", 0.8), ("Reach", 80), ("Reach", "80%")]
)
def test_a_share_of_doubtful_scale_is_asked_about(heading, other):
    with pytest.raises(Unanswered, match=r"Cell C2.*60% or 0\.6%"):
        under(heading, 0.6, other)
    found = under(heading, 0.6, other, answers={"nest_reach-unit": "percent"})
    assert found[0]["nest_reach"] == 0.006


@pytest.mark.parametrize(
    ("allowed", "phrases"),
    [
        (BOTH, ["nests, round-up", "Both", "all", "cull + egg oiling", "nest_treatment;cull"]),
        (NESTS, ["egg oiling only", "no killing", "non-lethal", "No round-ups", "oiling/addling"]),
        (NESTS, ["all except culling", "round-ups not allowed", "no cull, nests only"]),
        (NESTS, ["nests (no round-ups)", "nests: yes; cull: no", "no lethal control"]),
        (NESTS, ["all but round-ups", "anything but killing", "nests but no cull"]),
        (CULL, ["Roundups", "no egg oiling", "cull only"]),
        ([], ["none", "None.", "no oiling or round-ups", "no access"]),
        (None, ["", "n/a"]),
    ],
)
def test_methods_in_words(allowed, phrases):
    assert usual_methods(under("Methods allowed", *phrases)) == [allowed] * len(phrases)


def usual_methods(found):
    return [
        x and [name for name in x if name in ("nest_treatment", "cull")]
        for x in each("methods", found)
    ]


@pytest.mark.parametrize(
    ("phrase", "allowed"),
    [
        ("nests, dogs", ["nest_treatment", "hazing"]),
        ("landscaping and translocation", ["relocation", "habitat"]),
        ("egg oiling only", ["nest_treatment"]),
        ("no killing", ["nest_treatment", "relocation", "hazing", "habitat"]),
        ("no round-ups", ["nest_treatment", "hazing", "habitat"]),
        ("none", []),
    ],
)
def test_the_added_methods_in_words(phrase, allowed):
    assert each("methods", under("Methods allowed", phrase)) == [allowed]


def test_the_added_methods_follow_columns_of_yes_and_no():
    content = "Site,Count,Nest treatment,Round-ups,Hazing allowed\nA,1,yes,no,no\nB,2,no,no,yes\n"
    assert each("methods", sites(content)) == [["nest_treatment", "habitat"], ["hazing"]]


@pytest.mark.parametrize(
    "phrase",
    [
        *("falcons", "nests, drones", "cull?", "lethal", "yes", "no", "2", "cull, no killing"),
        *("no oiling, round-ups", "oiling and round-ups not allowed"),
        *("cull (not allowed)", "not all"),
    ],
)
def test_methods_that_are_not_plain_are_refused(phrase):
    with pytest.raises(InputError, match=r"Cell C2.*nest treatment.*round-ups"):
        under("Methods", phrase)


def test_methods_as_yes_and_no():
    content = (
        "Site,Count,Nest treatment allowed,Round-ups allowed (yes/no)\n"
        "A,1,yes,Y\nB,2,TRUE,no\nC,4,0,1\nD,8,n,n\nE,16,,\nF,32,,no\n"
    )
    assert usual_methods(sites(content)) == [BOTH, NESTS, CULL, [], None, NESTS]


def test_an_empty_cell_among_ticks_is_asked_about():
    with pytest.raises(Unanswered, match="Cell C3"):
        under("Round-ups", "x", "")
    found = under("Round-ups", "x", "", answers={"empty-cull_allowed": "no"})
    assert usual_methods(found) == [BOTH, NESTS]


@pytest.mark.parametrize("key", PRICES)
def test_prices_go_by_label_or_key(key):
    for heading in (key, PRICES[key].field.label, f"{PRICES[key].field.label} ($)"):
        found = under(heading, "$1,200.50", 0, "")
        assert each("costs", found) == [{key: 1200.5}, {key: 0}, None]


def test_a_typed_table_is_read():
    rows = [["Site", "Count", "Kind"], ["Mill", 5.0, "Rural"], [None, None, None]]
    found = read_sites([Grid("typed", lambda: iter(rows), rows, typed=True)], Dialogue())
    assert found.sites == [{"name": "Mill", "population": 5, "preset": "nj-rural"}]


@pytest.mark.parametrize(
    ("is_yearly", "content"),
    [
        (True, "Year,Site,Count\n2024,A,5\n2025,A,6\n"),
        (True, "Year,Site,Count\n2025,A,5\n2025,B,6\n"),
        (True, "Date,Site,Count,Kind\n6/1/2024,A,5,urban\n6/2/2025,A,6,urban\n"),
        (True, "Site,Kind,Year,Count\nA,urban,2024,5\n,,2025,6\n"),
        (True, "Site,2024,2025\nA,5,6\nB,7,8\n"),
        (True, "Site,Kind,Count 2024,Count 2025\nA,urban,5,6\n"),
        (True, ",2023,,2024,,2025,\nSite" + ",Adults,Goslings" * 3 + "\nA,1,2,3,4,5,6\n"),
        (True, "Year,Mill,Weir\n2024,5,6\n2025,7,8\n"),
        (True, ",Mill,Weir\n2024,5,6\n2025,7,8\n"),
        (True, "Mill\nYear,Count\n2024,5\n2025,6\n\nWeir\nYear,Count\n2024,7\n2025,8\n"),
        (False, "Year,Site,Count,Kind\n2025,A,5,urban\n2025,B,6,rural\n"),
        (False, "Site,Count,Year,Objective\nA,5,2024,2\nB,6,2025,3\n"),
        (False, "Site,Count 2025,Objective 2030\nA,5,2\n"),
        (False, "Count,Site\n2000,A\n2001,B\n"),
        (False, "Site,Count,Objective\nA,2010,2000\nB,1990,1950\n"),
        (False, "nothing much\n"),
    ],
)
def test_yearly_counts_are_told_from_a_table_of_sites(is_yearly, content):
    assert is_counts_by_site(grids(content.encode())) is is_yearly


def test_the_chosen_sheet_decides_in_a_workbook_with_both():
    counts = cells_of("Year,Site,Count\n2024,A,5\n2025,A,6")
    both = grids(workbook(Parks=cells_of("Site,Count\nA,6"), Counts=counts))
    assert not is_counts_by_site(both)
    assert is_counts_by_site(both, {"sheet": "Counts"})
    assert is_counts_by_site(grids(workbook(Old=counts, New=counts, Notes=[["Read me"]])))


LONG = (
    "Year,Site,Count,Removed\n2021,A,14,3\n2019,A,10,\n2020,A,12,0\n"
    "2019,B,50,\n2021,B,71,9\n2020,B,,4\n2019,Total,60,\n"
)
A = [
    {"year": 2019, "count": 10},
    {"year": 2020, "count": 12, "removed": 0},
    {"year": 2021, "count": 14, "removed": 3},
]


def by_site(content, answers=None):
    return answered(read_counts, content, answers).by_site


def test_each_site_keeps_its_own_rows_with_no_gap_filled():
    b = [
        {"year": 2019, "count": 50},
        {"year": 2020, "removed": 4},
        {"year": 2021, "count": 71, "removed": 9},
    ]
    assert by_site(LONG, {"site": "all"}) == {"A": A, "B": b}
    b[1]["count"] = 0
    assert by_site(LONG, {"site": "all", "gaps": "zero"}) == {"A": A, "B": b}
    assert by_site(LONG, {"site": "A"}) == {"A": A}


@pytest.mark.parametrize(
    ("content", "answers"),
    [
        ("Year,A,B,Removed\n2019,5,9,1\n2020,6,,2\n2021,7,8,3\n", {"sites-across": "yes"}),
        ("Site,2019,2020,2021\nA,5,6,7\nB,9,,8\n", {"site": "all"}),
        (
            "A\nYear,Count\n2019,5\n2020,6\n2021,7\n\nB\nYear,Count\n2019,9\n2021,8\n",
            {"site": "all"},
        ),
    ],
)
def test_every_layout_gives_the_same_sites(content, answers):
    found = by_site(content, answers)
    assert {name: {x["year"]: x["count"] for x in rows} for name, rows in found.items()} == {
        "A": {2019: 5, 2020: 6, 2021: 7},
        "B": {2019: 9, 2021: 8},
    }
    assert all(row.keys() == {"year", "count"} for rows in found.values() for row in rows)


def test_one_site_has_every_column_of_the_totals():
    content = (
        "Year,Site,Adults,Goslings,SE,Nests treated,Eggs,Removed,Spent,Nests found,Harvest rate,"
        "Birds harvested\n2019,A,50,9,2,3,15,4,$900,6,5%,2\n"
    )
    found = answered(read_counts, content, None)
    assert found.by_site == {"A": found.rows}
    assert len(found.rows[0]) == 11


def test_work_alone_is_kept_by_site():
    content = "Year,Site,Nests treated\n2024,A,5\n2024,B,7\n2024,Total,12\n"
    assert by_site(content, {"site": "all"}) == {
        "A": [{"year": 2024, "nests_treated": 5}],
        "B": [{"year": 2024, "nests_treated": 7}],
    }


def test_a_subtotal_is_no_site():
    content = "Site,2019,2020,2021\nA,105,96,77\nB,59,83,48\nBoth ponds,164,179,125\n"
    assert list(by_site(content, {"site": "all"})) == ["A", "B"]


def test_some_tables_have_no_rows_by_site():
    assert by_site("Year,Count\n2019,5\n") == by_site("Year,Site,Count\n2019,,5\n") == {}
    assert by_site("Year,Species,Count\n2019,a,5\n2019,b,6\n", {"species": "all"}) == {}
    shared_goslings = "Year,A,B,Goslings\n2019,5,9,1\n2020,6,7,2\n"
    assert by_site(shared_goslings, {"sites-across": "yes", "includes-goslings": "yes"}) == {}
    for count, kept in ((100, 100), (101, 0)):
        many = "Year,Site,Count\n" + "".join(f"2019,P{at},5\n" for at in range(count))
        assert len(by_site(many, {"site": "all"})) == kept
