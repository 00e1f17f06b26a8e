"""Nest logs: each nest once a year, the table by month, and their way into a scenario."""

import json
import random
from collections import Counter
from datetime import date, timedelta

import pytest

import goosemodel
from goosemodel import InputError, Scenario
from goosemodel.cli import main
from goosemodel.data import example_file
from goosemodel.reporting.counts.nests import by_month_and_county
from goosemodel.reporting.export import workbook_bytes
from goosemodel.scenario.basis import is_up_to_date
from goosemodel.scenario.history import SIMULATED
from goosemodel.storage import files, links
from goosemodel.tables.counts import adding, read_counts
from goosemodel.tables.nests.reading import read_nests
from goosemodel.tables.reading import attempt
from tests.support import FIXTURES
from tests.tables import workbook

LOG = FIXTURES / "nest-log.csv"
HEAD = "Date,Site,Nest,Eggs,Action,County"
COUNTED = Scenario(
    population=60,
    runs=200,
    counts={
        "rows": [
            {"year": 2024, "count": 50, "nests_treated": 3},
            {"year": 2025, "count": 60, "se": 4, "nests_treated": 9, "eggs": 40, "spent": 700},
        ]
    },
)


def tried(text, answers=(), reader=read_nests):
    return attempt(reader, text if isinstance(text, bytes) else text.encode(), dict(answers))


def totals(text, answers=()):
    found, error, _ = tried(text, answers)
    assert error is None
    return [(x.nests_found, x.nests_treated, x.eggs_treated) for x in found.years]


def months(text, answers=()):
    return [(x.month, x.county, x.nests) for x in tried(text, answers)[0].months]


def log(*rows, head=HEAD):
    """Each row starts with its month and day in 2025, unless it starts with a year or a comma."""
    return "\n".join([head, *(f"2025-{x}" if x[2] == "-" else x for x in rows)])


def test_the_sample_log():
    assert totals(LOG.read_text()) == [(6, 4, 23)]
    assert months(LOG.read_text()) == [
        (3, "Bergen", 1),
        (3, "Essex", 1),
        (4, "Bergen", 1),
        (4, "Essex", 1),
    ]


@pytest.mark.parametrize("seed", range(8))
def test_simulated_seasons_come_back_whatever_the_order_and_spelling(seed):
    chance, rows = random.Random(seed), []
    found, treated, eggs, by_month = Counter(), Counter(), Counter(), Counter()
    for year in (2023, 2024):
        for site, county in (("Mill Pond", "Bergen"), ("Weir", "Bergen"), ("Airport", "Essex")):
            for nest in range(1, chance.randint(3, 9)):
                day, clutch, oiled = date(year, 3, chance.randint(10, 31)), chance.randint(1, 3), 0
                found[year] += 1
                for visit in range(chance.randint(1, 4)):
                    action = chance.choice(["Checked", "not oiled", " OILED", "floated; addled"])
                    if action in (" OILED", "floated; addled"):
                        by_month[year, day.month, county] += not oiled
                        oiled = clutch
                    label = chance.choice(["{}", "0{}", "{}.0", "#{}", "Nest {}"]).format(nest)
                    place = chance.choice([site, site.upper(), f"{site}. "])
                    rows.append(f"{day},{place},{label},{clutch},{action},{county * (not visit)}")
                    day, clutch = day + timedelta(14), clutch + chance.randint(0, 2)
                treated[year] += bool(oiled)
                eggs[year] += oiled
    chance.shuffle(rows)
    answers = {"label-across-sites": "different", "label-across-years": "different"}
    assert totals(log(*rows), answers) == [(found[x], treated[x], eggs[x]) for x in (2023, 2024)]
    table = tried(log(*rows), answers)[0].months
    assert {(x.year, x.month, x.county): x.nests for x in table} == +by_month


@pytest.mark.parametrize(
    ("treated", "actions"),
    [
        (1, "oiled|Re-oiled|reoiled|ADDLED|eggs destroyed|Nest & eggs removed|oiled w/ corn oil"),
        (1, "floated and oiled|2nd oiling|already oiled|punctured|replaced with dummy eggs"),
        (0, "checked|not oiled|unoiled|didn't oil|to be oiled|needs oiling|none|no action|n/a"),
        (0, "hatched|predated|destroyed by raccoon|too far developed|floated - not oiled"),
        (None, "oiled?|done|yes|O|oil next week|not oiled/addled|destroyed (predated)|4"),
        (None, "destroyed (raccoon)|destroyed by mower|no eggs oiled yet maybe|eggs|treated? no"),
    ],
)
def test_action_words(treated, actions):
    for action in actions.split("|"):
        found, error, _ = tried(log(f"04-01,a,1,5,{action},"))
        assert (found and found.years[0].nests_treated) == treated, action
        assert found or error.question.key.startswith("action-")


_TWO_SITES = log("04-01,Pond,1,5,oiled,", "04-01,Weir,1,5,oiled,")
_BLANK = log("04-01,a,1,5,oiled,", "04-01,a,2,4,,", "04-01,a,3,3,checked,", "04-01,a,4,2,,")
_RENEST = log("04-01,a,1,5,removed,", "05-01,a,1,3,oiled,", "05-09,a,1,3,oiled,")
_UNNAMED = log("04-01,a,1,5,oiled,", "04-09,a,,6,oiled,", "04-09,b,none,,,")
_COUNTIES = log("04-01,a,1,5,oiled,X", "04-02,a,1,4,oiled,Y", "04-09,a,1,4,oiled,")
_AGAIN = log("04-01,1,4", "04-09,1,2", "04-09,2,0", head="Date,Nest #,Eggs oiled")
_UNKNOWN = log(*(f"04-01,a,{n},1,code {x}," for n, x in enumerate("bcdefg")))


@pytest.mark.parametrize(
    ("text", "key", "outcomes"),
    [
        (_TWO_SITES, "label-across-sites", {"different": (2, 2, 10), "same": (1, 1, 5)}),
        (_BLANK, "empty-action", {"left": (4, 1, 5), "above": (4, 2, 9), "treated": (4, 3, 11)}),
        (log("04-01,7,5", head="Date,Nest,Eggs"), "empty-action", {"treated": (1, 1, 5)}),
        (_RENEST, "renests", {"new": (2, 2, 8), "same": (1, 1, 5)}),
        (_UNNAMED, "empty-nest", {"above": (1, 1, 6), "new": (2, 2, 11), "skip": (1, 1, 5)}),
        (_COUNTIES, "label-across-counties", {"different": (2, 2, 9), "same": (1, 1, 5)}),
        (_AGAIN, "eggs-again", {"all": (2, 1, 4), "new": (2, 1, 6)}),
        (log("04-01,1,destroyed", head="Date,Nest,Fate"), "action-destroyed", {"left": (1, 0, 0)}),
        (_UNKNOWN, "other-actions", {"treated": (6, 6, 6), "left": (6, 0, 0)}),
        (log("04-01,a,1,5,Done!,"), "action-done", {"treated": (1, 1, 5), "left": (1, 0, 0)}),
        (log("04-01,a,1,5,oiled,", ",a,B,,removed,"), "empty-date", {"above": (2, 2, None)}),
        (log("04-01,a,1,5,oiled,", "04-09,,1,6,oiled,"), "empty-site", {"above": (1, 1, 6)}),
        (log("04-01,a,1,5,oiled,", "04-01,a,1,6,oiled,"), "label-on-one-day", {"same": (1, 1, 6)}),
        (
            log("04-01,Mill Pond,1,5,oiled,", "04-09,Mil Pond,1,6,oiled,"),
            "same-site",
            {"yes": (1, 1, 6)},
        ),
    ],
)
def test_what_a_log_leaves_open_is_asked(text, key, outcomes):
    assert tried(text)[1].question.key == key
    assert {answer: totals(text, {key: answer})[0] for answer in outcomes} == outcomes


def test_sites_on_rows_of_their_own():
    apart = {"label-across-sites": "different"}
    titled = log("Pond", "04-01,1,5", "Weir", "04-09,1,4", head="Date,Nest,Eggs oiled")
    assert tried(titled)[1].question.key == "titles"
    assert totals(titled, apart | {"titles": "sites"}) == [(2, 2, 9)]
    assert totals(titled, {"titles": "notes", "eggs-again": "all"}) == [(1, 1, 5)]
    in_column = log(",Pond,,,,", "04-01,,1,5,oiled,", ",Weir,,,,", "04-09,,1,4,oiled,")
    assert totals(in_column, apart | {"empty-site": "above"}) == [(2, 2, 9)]


def test_a_label_in_two_years_is_asked_about():
    text = log("2024-04-01,a,1,5,oiled,", "04-09,a,1,4,checked,")
    assert "in 2024 and in 2025" in tried(text)[1].question.text
    assert totals(text, {"label-across-years": "different"}) == [(1, 1, 5), (1, 0, 0)]
    assert "Cell A3" in str(tried(text, {"label-across-years": "same"})[1])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (log("04-01,a,1,0,nest removed,", "04-01,a,2,none,checked,"), (2, 0, 0)),
        (log("04-01,a,1,4,checked,", "04-09,a,1,,oiled,", "05-09,a,1,0,removed,"), (1, 1, 4)),
        (log("04-01,a,1,0,checked,", "04-09,a,1,,oiled,"), (1, 1, None)),
        (log("04-01,a,1,0,checked,", "04-09,a,1,,removed,"), (1, 0, 0)),
        (log("04-01,a,1,5,oiled,", "05-01,a,1,5,removed,", "05-09,a,1,0,checked,"), (1, 1, 5)),
        (log("04-01,a,#1,5,oiled,", "ditto,″,#2,4 eggs,same,", "Total,,,9,,"), (2, 2, 9)),
        (log("04-01,a,1,5,oiled,", "Rained all week,,,,,", "04-02,b,no nests,,,"), (1, 1, 5)),
        (log("04-01,a,no nests,0,,"), (0, 0, 0)),
        (log("04-01,1,5,Y", "04-01,2,4,n", head="Date,Nest ID,Clutch size,Oiled?"), (2, 1, 5)),
        (log("04-01,1,5,3", "04-01,2,4,", head="Date,Nest,Eggs,Eggs oiled"), (2, 1, 3)),
        (log("04-01,1,5,3", "04-01,2,4,0", head="Date,Nest,Eggs,# oiled"), (2, 1, 3)),
        (workbook(A=[HEAD.split(","), [date(2025, 4, 1), "a", 1, 5, "oiled"]]), (1, 1, 5)),
    ],
)
def test_logs_as_crews_keep_them(text, expected):
    assert totals(text) == [expected]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("4/12,a,2,5,oiled,", "lacks its year"),
        ("04-31,a,B,,oiled,", "is not a date"),
        ("04-02,a,2,5+,oiled,", "is not a number"),
        ("04-02,a,2 & 3,9,oiled,", "several nests"),
        ("04-02,a,#REF!,5,oiled,", "spreadsheet's error"),
    ],
)
def test_a_bad_cell_is_named(row, message):
    error = str(tried(log("04-01,a,1,5,oiled,", row))[1])
    assert message in error
    assert "3 (" in error


def test_counties_are_taken_from_the_nest_then_the_site_then_asked():
    rows = ["04-01,a,1,5,oiled,", "04-09,a,1,5,checked,Cook Co.", "04-09,a,2,5,oiled,"]
    text = log(*rows, "04-09,b,3,5,oiled,cook", "04-09,c,4,5,oiled,")
    assert tried(text)[1].question.key == "empty-county"
    assert months(text, {"empty-county": "above"}) == [(4, "Cook Co.", 4)]
    assert months(text, {"empty-county": "unknown"}) == [(4, "", 1), (4, "Cook Co.", 3)]


def test_the_template_is_read():
    text = example_file("nest-log-template.csv").decode() + "2025-04-01,a,1,5,oiled,b"
    assert len(tried(text)[0].columns) == 6


@pytest.mark.parametrize(
    "text",
    [
        LOG.read_text(),
        log("04-01,7,5", head="Date,Nest,Eggs"),
        log("04-01,A,5,oiled", head="Date,Flag,Eggs,Action"),
        "Year,Nest,Eggs oiled\n2025,A,5",
        log("04-01,1,2,5", "04-01,2,1,4", head="Date,Nest,Adults,Eggs"),
    ],
)
def test_a_log_is_never_read_as_counts(text):
    assert "nest log" in str(tried(text, {"repeats": "sum"}, read_counts)[1])


def test_counts_with_a_column_called_nest_are_still_counts():
    text = "Date,Count,Nest,Eggs,Action\n2024-06-01,50,3,12,oiled\n2025-06-01,60,4,20,oiled"
    assert [row["count"] for row in tried(text, reader=read_counts)[0].rows] == [50, 60]


def test_filling_in_names_what_differs_and_leaves_the_rest():
    result = goosemodel.nests(LOG, COUNTED)
    before, after = (x.to_dict()["counts"] for x in (COUNTED, result.scenario))
    assert "nest_months" not in before
    assert after["rows"] == [
        before["rows"][0],
        before["rows"][1] | {"nests_found": 6, "nests_treated": 4},
    ]
    assert "nests treated 4 (was 9)" in result.changes[0]
    assert "Eggs treated stay at 40" in result.changes[0]
    assert goosemodel.nests(LOG, result.scenario).scenario == result.scenario
    assert by_month_and_county(result.scenario.counts, 2025).rows()[0] == (
        "March 2025",
        "Bergen",
        "1",
    )
    assert by_month_and_county(result.scenario.counts, 2024) is None


@pytest.mark.parametrize(
    "counts", [None, {"source": SIMULATED, "rows": [{"year": 2025, "count": 5}]}]
)
def test_nests_never_go_into_an_example_or_no_counts(counts):
    with pytest.raises(InputError, match="your own count"):
        goosemodel.nests(LOG, Scenario(population=5, counts=counts))


def test_the_table_outlives_links_workbooks_and_new_counts(tmp_path):
    (path := tmp_path / "old.csv").write_text(log("2024-05-01,a,1,5,oiled,=X"))
    filled = goosemodel.nests(path, goosemodel.nests(LOG, COUNTED).scenario).scenario
    assert [x.year for x in filled.counts.nest_months] == [2024, 2025, 2025, 2025, 2025]
    assert b",'=X," in by_month_and_county(filled.counts, 2024).to_csv()
    assert links.from_token(links.to_token(filled)) == filled
    assert files.from_bytes(workbook_bytes(filled)) == filled
    table = tried("Year,Count\n2024,50\n2025,66\n2026,70", reader=read_counts)[0]
    for add in (True, False):
        counts = adding.with_table(filled, table, "", add=add).counts
        assert counts.nest_months == filled.counts.nest_months
        assert [row.nests_treated for row in counts.rows] == [1, 4, None]


def test_the_command_fills_in_a_scenario_and_keeps_its_estimate_up_to_date(tmp_path, capsys):
    before, after = (str(tmp_path / name) for name in ("before.json", "after.json"))
    goosemodel.save_scenario(goosemodel.update(COUNTED), before)
    assert main(["nests", str(LOG), "--scenario", before, "-o", after, "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["years"][0].pop("sites")[0] == {
        "name": "Golf course",
        "nests_found": 3,
        "nests_treated": 2,
    }
    assert printed["years"] == [
        {"year": 2025, "nests_found": 6, "nests_treated": 4, "eggs_treated": 23}
    ]
    filled = goosemodel.load_scenario(after)
    assert printed["months"] == filled.to_dict()["counts"]["nest_months"]
    assert is_up_to_date(filled)
    assert is_up_to_date(filled.replace(counts=filled.to_dict()["counts"] | {"nest_months": []}))

    assert main(["nests", str(LOG)]) == 0
    assert "found 6 nests and treated 4, with 23 eggs" in capsys.readouterr().out
    assert main(["nests", str(LOG), "-o", after]) == main(["trend", str(LOG)]) == 2
    assert "goosemodel nests" in capsys.readouterr().err


def test_a_date_still_to_come_is_noted_and_one_far_ahead_refused(tmp_path):
    path, coming = tmp_path / "log.csv", date.today().year + 1
    path.write_text(f"Date,Site,Nest,Eggs,Action\n{coming}-04-20,Pond,A1,5,oiled\n")
    assert any("a date still to come" in note for note in goosemodel.nests(path).notes)
    path.write_text(path.read_text().replace(str(coming), "2205"))
    with pytest.raises(InputError, match="2205-04-20 is still to come"):
        goosemodel.nests(path)
