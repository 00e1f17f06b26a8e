"""The yearly report and the workbook's review, read back with independent libraries."""

import io
from datetime import date, datetime
from functools import cache
from xml.etree import ElementTree

import openpyxl
import pytest
from pypdf import PdfReader

import goosemodel
from goosemodel import adopt, load_scenario, save_scenario, update
from goosemodel.cli import main
from goosemodel.monitoring.program.review import review, review_so_far
from goosemodel.monitoring.program.seasons import with_season
from goosemodel.reporting.export import workbook_bytes
from goosemodel.reporting.pdf import appendix, counts
from goosemodel.reporting.pdf.yearly import to_pdf
from goosemodel.reporting.plot import Sheet
from goosemodel.reporting.program import drawing, next_season, summary, verdict
from goosemodel.scenario.history import SIMULATED
from goosemodel.storage import files
from tests import cycles
from tests.support import AWKWARD_NAMES

COVER = {"title": "Geese at Mill Pond", "organisation": "Parks", "author": "The staff"}


@cache
def three_years():
    scenario = cycles.adopted().replace(report=COVER, seed=77)
    scenario = with_season(scenario, 2027, {"nests_treated": 48, "removed": 150, "spent": 5200})
    row = {"count": 171, "nests_treated": 12, "removed": 0, "spent": 900}
    scenario = cycles.revised(cycles.recorded(scenario, 2028, **row))
    return cycles.recorded(scenario, 2029, count=233, nests_treated=31, removed=44, spent=3111)


@cache
def twenty_years():
    months = [
        {"year": year, "month": month, "county": county, "nests": year - 2040 + month}
        for year in (2045, 2046)
        for month in (3, 4, 5)
        for county in ("Bergen", "=Essex")
    ]
    return with_counts(cycles.twenty_years(), nest_months=months)


@cache
def reviewed(make):
    return make(), review(make())


def with_counts(scenario, **keys):
    return scenario.replace(counts=scenario.to_dict()["counts"] | keys)


def read(scenario, result=None):
    content = to_pdf(scenario, result or review_so_far(scenario), date(2030, 1, 5))
    reader = PdfReader(io.BytesIO(content))
    return reader, [" ".join(page.extract_text().split()) for page in reader.pages]


def missing(parts, text):
    """Spaces are left out, since a reader of PDFs has to guess at them."""
    return [part for part in parts if "".join(part.split()) not in "".join(text.split())]


@pytest.mark.parametrize("make", [cycles.adopted, three_years, twenty_years])
def test_it_is_two_pages_that_lead_with_the_verdict_and_leave_nothing_out(make):
    scenario, result = reviewed(make)
    first, second = read(scenario, result)[1]
    lead = [verdict.headline(result), *result.warnings, verdict.latest_count(result)]
    assert missing([*lead, next_season.advice(result.next_season), "Birds killed"], first) == []
    assert first.index(lead[0][:20]) < first.index(lead[-1][:20]) < first.index("Next season")
    rest = [f"{x.date} {x.first_season} {x.plan.name}" for x in scenario.program.adoptions]
    rest += [f"{x.year} {x.count:.0f}" for x in (scenario.counts.rows if scenario.counts else ())]
    assert missing([*rest, *result.notes, "not legal advice"], second) == []


def test_it_has_the_cover_and_the_sums_of_what_was_recorded():
    first, second = read(*reviewed(three_years))[1]
    expected = ["Geese at Mill Pond", "Parks · The staff · January 5, 2030", "2027 to 2029"]
    expected += [f"Nests treated {48 + 12 + 31}", f"Birds killed in round-ups {150 + 44}"]
    expected += [f"Money spent ${5200 + 900 + 3111:,}", f"{goosemodel.__version__}, seed 77"]
    assert missing(expected, first) == []
    assert "$3,111" in second


def test_before_the_first_season_the_totals_are_those_planned_to_the_deadline():
    scenario, result = reviewed(cycles.adopted)
    killed = sum(year.culled.mean for year in scenario.program.latest.years[:6])
    found = summary.totals(scenario, result)
    assert found.title == "Work and money planned, 2027 to 2032"
    assert found.figures[1].value == f"{killed:.0f}"


def test_birds_killed_are_stated_when_there_are_none_and_when_hunters_kill_them():
    plan = {"name": "Hunt", "nest_treatment": 0.5, "adult_harvest": 0.3}
    scenario = adopt(cycles.town(plans=[plan], runs=200))
    scenario = cycles.recorded(scenario, 2027, nests_treated=30, harvested=70)
    found = summary.totals(scenario, review_so_far(scenario))
    values = {figure.label: figure.value for figure in found.figures}
    assert (values["Birds killed in round-ups"], values["Birds shot by hunters"]) == ("None", "70")


def test_it_is_tagged_with_alt_text_and_its_scenario():
    scenario, result = reviewed(three_years)
    reader, _ = read(scenario, result)
    root = reader.trailer["/Root"]
    assert b"<pdfuaid:part>1<" in root["/Metadata"].get_data()
    assert files.from_bytes(reader.attachments["scenario.json"][0]) == scenario

    def alts(node):
        node = node.get_object()
        if isinstance(node, list):
            return [text for child in node for text in alts(child)]
        if not isinstance(node, dict):
            return []
        return [node["/Alt"]] if "/Alt" in node else alts(node["/K"]) if "/K" in node else []

    (alt,) = alts(root["/StructTreeRoot"])
    assert missing(["171 in 2028", "233 in 2029", "150 by 2033", "revised for 2029"], alt) == []


def test_the_chart_puts_counts_the_objective_and_revisions_where_its_axes_say():
    chart = drawing.counts_on_forecast(reviewed(three_years)[1], False, Sheet(700, 300, 10, "a"))
    svg = ElementTree.fromstring(chart)
    labels = {x.text: x for x in svg.findall("{*}text")}
    ticks = {int(x): label for x, label in labels.items() if label.get("text-anchor") == "end"}
    rules = [float(x.get("y1")) for x in svg.findall("{*}line")]

    def geese(y):
        return max(ticks) * (rules[0] - float(y)) / (rules[0] - rules[-1])

    dots = {x.get("cx"): geese(x.get("cy")) for x in svg.findall("{*}circle[@stroke]")}
    counts = {labels[year].get("x"): n for year, n in (("2027", 300), ("2028", 171), ("2029", 233))}
    assert dots == pytest.approx(counts, abs=0.5)
    goal = svg.find("{*}g").findall("{*}polyline")[-1]
    assert geese(goal.get("points").rpartition(",")[2]) == pytest.approx(150, abs=0.5)
    assert labels["Deadline"].get("x") == labels["2033"].get("x")
    (flag,) = svg.findall("{*}polygon")
    assert flag.get("points").split()[1].startswith(f"{labels['2029'].get('x')},")


def test_the_latest_years_nests_are_given_by_month_and_county():
    second = read(*reviewed(twenty_years))[1][1]
    assert missing(["March 2046 Bergen 9", "May 2046 =Essex 11"], second) == []
    assert "March 2045" not in second


def test_simulated_counts_and_a_skipped_year_are_on_the_first_page():
    scenario = with_counts(cycles.recorded(cycles.adopted(), 2029, count=260), source=SIMULATED)
    first, _ = read(update(scenario))[1]
    assert missing(["simulated example", "Nothing is recorded for 2028"], first) == []


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"objective": None}, "No objective"),
        ({"deadline": 1, "years": 1}, "deadline of spring 2028 has passed"),
        ({"objective": 450}, "at or above 450"),
        ({"count_type": "summer_total"}, "which has no goslings"),
        ({"population": 80_833, "objective": 41_000, "costs": {"currency": "CHF"}}, "CHF 1,234"),
    ],
)
def test_other_programs_take_two_pages(keys, expected):
    scenario = adopt(cycles.town(runs=100, **keys))
    scenario = cycles.recorded(scenario, 2029, count=scenario.population, spent=1234)
    pages = read(scenario)[1]
    assert len(pages) == 2
    assert missing([expected], " ".join(pages)) == []


def test_a_longer_record_runs_on_and_loses_no_year():
    scenario = cycles.adopted()
    rows = [{"year": year, "count": year - 1700} for year in range(2027, 2097)]
    scenario = scenario.replace(counts={"rows": rows})
    pages = read(scenario)[1]
    assert len(pages) == 3
    expected = [f"{row['year']} {row['count']}" for row in rows]
    assert missing([*expected, "not legal advice"], " ".join(pages[1:])) == []


def rows_of(content):
    sheet = openpyxl.load_workbook(io.BytesIO(content))["Yearly review"]
    return sheet, list(sheet.values)


def test_names_stay_text_in_the_report_and_the_sheet():
    scenario = cycles.town(name=AWKWARD_NAMES[3], plans=[{"name": AWKWARD_NAMES[0]}], runs=100)
    cover = {"organisation": AWKWARD_NAMES[2], "author": AWKWARD_NAMES[4]}
    scenario = adopt(scenario.replace(report=cover))
    result = review_so_far(scenario)
    text = " ".join(read(scenario, result)[1])
    assert missing([AWKWARD_NAMES[0], AWKWARD_NAMES[2], AWKWARD_NAMES[3]], text) == []
    sheet, _ = rows_of(workbook_bytes(scenario, reviewed=result))
    named = [c for row in sheet for c in row if str(c.value).startswith(AWKWARD_NAMES[0])]
    assert [cell.data_type for cell in named] == ["s"]


def test_the_sheet_has_every_year_as_numbers_and_the_workbook_reopens_whole():
    scenario, result = reviewed(twenty_years)
    content = workbook_bytes(scenario, reviewed=result)
    _, rows = rows_of(content)
    assert rows[1][0] == verdict.headline(result)
    head = next(row for row in rows if row[0] == "Year")
    years = {row[0]: dict(zip(head, row, strict=True)) for row in rows if isinstance(row[0], int)}
    assert list(years) == list(range(2027, scenario.program.latest.last_year + 1))
    for row in scenario.counts.rows:
        found = [
            years[row.year][x] for x in ("Count", "Killed in round-ups: actual", "Cost: actual")
        ]
        assert found == [row.count, row.removed, row.spent]
    frozen = scenario.program.adoptions[0].in_year(2028)
    assert years[2028]["Cost: planned"] == pytest.approx(frozen.cost.mean)
    adopted = [row[1] for row in rows if isinstance(row[0], datetime)]
    assert adopted == [x.first_season for x in scenario.program.adoptions]
    assert {("March 2045", "=Essex", 8), ("May 2046", "Bergen", 11)} <= {row[:3] for row in rows}
    assert files.from_bytes(content) == scenario

    book = openpyxl.load_workbook(io.BytesIO(content))
    next(row[2] for row in book["Inputs"] if row[-1].value == "costs.per_nest").value = 31
    book.save(edited := io.BytesIO())
    after = files.from_bytes(edited.getvalue())
    assert after.costs.per_nest == 31
    assert (after.program, after.counts) == (scenario.program, scenario.counts)


def test_a_workbook_reviews_a_count_that_the_forecast_has_not_seen_and_saves_it():
    scenario = with_season(adopt(cycles.town(runs=100)), 2028, {"count": 177})
    content = workbook_bytes(scenario)
    assert any("The 2028 count of 177" in str(row[0]) for row in rows_of(content)[1])
    saved = files.from_bytes(content)
    assert (saved.program, saved.counts) == (scenario.program, scenario.counts)
    assert saved == update(scenario)


def test_the_command_writes_either_file(tmp_path):
    save_scenario(adopt(cycles.town(runs=100)), saved := tmp_path / "program.json")
    for name in ("report.pdf", "report.xlsx"):
        assert main(["review", str(saved), "-o", str(tmp_path / name)]) == 0
    assert len(PdfReader(tmp_path / "report.pdf").pages) == 2
    assert load_scenario(tmp_path / "report.xlsx").program == load_scenario(saved).program


def test_the_council_reports_appendix_names_the_adoption_and_marks_filled_totals():
    scenario = three_years()
    line = appendix.adopted_plan(scenario)
    assert f'"Round-ups" was adopted on {scenario.program.adoptions[0].date}' in line
    assert appendix.adopted_plan(cycles.town(runs=100)) is None
    rows = [{"year": 2026, "count": 280}, {"year": 2027, "count": 300, "filled": 40}]
    shown = counts.section(cycles.town(counts={"rows": rows}, runs=100), None)
    assert shown["table"]["rows"] == [("2026", "280", ""), ("2027", "300", "40")]
    assert "filled in from the others" in shown["lead"]
    assert "fell in the range of 19 in 20" in counts.section(scenario, None)["record"]
