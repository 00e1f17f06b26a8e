"""The PDF, read back with an independent library."""

import io
from datetime import date
from itertools import pairwise
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from PIL import ImageFont
from pypdf import PdfReader

import goosemodel
from goosemodel import Scenario, compare
from goosemodel.cli import main
from goosemodel.monitoring.update import ready
from goosemodel.planning.briefing import briefing
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.export import report_bytes
from goosemodel.reporting.pdf.render import to_pdf
from goosemodel.reporting.plans import council, drawing
from goosemodel.reporting.plot import Sheet
from goosemodel.scenario import parameters as p
from goosemodel.scenario.inputs import inputs
from goosemodel.scenario.sources import source
from goosemodel.storage import files
from tests.linked import state
from tests.support import AWKWARD_NAMES, ROOT, by_rates, real_flocks, scenarios, six_awkward_plans

TOWN = Scenario(
    population=900,
    objective=450,
    refill=0.2,
    start_year=2030,
    runs=400,
    seed=77,
    costs={"per_adult": 25},
    report={"title": "Geese at Mill Pond", "organisation": "Parks", "author": "The staff"},
    plans=[{"name": "Oil", "nest_treatment": 0.7, "cull": 0}, {"name": "Round up", "cull": 0.4}],
)


def read(scenario):
    reader = PdfReader(io.BytesIO(to_pdf(briefing(ready(scenario)), date(2030, 1, 5))))
    return reader, [" ".join(page.extract_text().split()) for page in reader.pages]


def test_the_first_page_stands_alone():
    first = read(TOWN)[1][0]
    expected = ["Geese at Mill Pond", "Parks · The staff · January 5, 2030", "900 geese today"]
    expected += ["authorisation of the wildlife agencies", "not legal advice", "placeholders"]
    for plan in compare(TOWN).plans:
        expected += [
            plan.name,
            fmt.money(plan.total_cost.mean, "$"),
            fmt.about(plan.culled.mean),
        ]
        expected += [
            fmt.about(plan.final_population.median),
            council.chances(plan.objective.chance),
        ]
    assert [text for text in expected if text not in first] == []


def test_the_rest_has_the_tests_the_count_to_watch_and_every_input():
    text = " ".join(read(TOWN)[1][1:])
    expected = ["If funding stops after 3 years", "40% of empty places", "The limits of the model"]
    expected += [f"over {fmt.about(compare(TOWN).plans[0].years[2].count.high)}", "Placeholder"]
    expected += [f"goosemodel {goosemodel.__version__}", "seed 77", "Guerena 2012", "Assumption"]
    expected += [item.subject for item in inputs(TOWN) if item.section == "Vital rates"]
    expected += ["Population", "Refill", "Objective", "Each nest treated", "Years of funding"]
    assert [part for part in expected if part not in text] == []
    unused = ["Doubt about", "doubt 0", "not set", "Not set", "Growth rate wanted", "Discount rate"]
    unused += ["Newcomers in the test", "Adults that return", "Hazing, each year", "month of use"]
    assert [part for part in unused if part in text] == []


def test_every_key_of_a_scenario_is_listed_as_an_input():
    link = {"first": "refill", "second": "adult_survival", "correlation": -0.5}
    full = TOWN.replace(population_range=[1, 999], doubt_link=link, site_model={"room": "yes"})
    full = full.replace(plans=[{"relocation": 0.5}], stay_below=True)
    listed = {item.path[0] for item in inputs(full)}
    left_out = {"format", "current", "counts", "fitted", "seasons", "showing", "program"}
    left_out.add("search_with")
    listed |= {item.path[0] for item in inputs(state())}
    assert set(TOWN.to_dict()) - listed == left_out
    counted = TOWN.replace(counts={"rows": [{"year": 2020, "count": 1234, "removed": 50}]})
    assert "Year Count Birds removed 2020 1,234 50" in " ".join(read(counted)[1])


def test_a_plan_of_more_hunting_shows_the_birds_it_kills():
    hunt = TOWN.replace(plans=[{"name": "Hunt", "cull": 0, "adult_harvest": 0.3}], immigrants=12)
    (plan,) = compare(hunt).plans
    assert council.measures(hunt, [plan])[0]["Birds killed"].startswith(fmt.about(plan.shot.mean))
    small_print = council.small_print(hunt, [plan])
    assert f"shot by hunters: {fmt.about(plan.shot.mean)}." in small_print
    assert "12 more geese" in small_print
    as_today = {"adult_harvest": TOWN.current.adult_harvest[0].rate}
    assert not council.changes_hunting(TOWN.replace(plans=[as_today]))


def test_the_memo_names_the_deadline_and_a_near_miss():
    early = TOWN.replace(deadline=2)
    chance = compare(early).plans[1].years[2].chance
    first = read(early.replace(wanted_chance=min(chance + 0.01, 0.99)))[1][0]
    assert "Meets the goal in 2032" in first
    assert f"just short: B at {chance:.0%}" in first


def test_sources_follow_the_values():
    mine = TOWN.replace(rates={"clutch_size": 5})
    paths = [("rates", "clutch_size"), ("rates", "hatchability"), ("current", "adult_harvest")]
    paths += [("costs", "per_adult"), ("costs", "per_nest"), ("refill",)]
    kinds = ["Entered", "Published", "Inferred", "Entered", "Placeholder", "Assumption"]
    assert [source(mine, path).kind for path in paths] == kinds


def test_it_is_tagged_with_vector_charts_alt_text_and_its_scenario():
    reader, _ = read(TOWN)
    root = reader.trailer["/Root"]
    assert b"<pdfuaid:part>1<" in root["/Metadata"].get_data()
    assert (reader.metadata.title, reader.metadata.author) == ("Geese at Mill Pond", "The staff")
    assert [image for page in reader.pages for image in page.images] == []
    assert files.from_bytes(reader.attachments["scenario.json"][0]) == ready(TOWN)

    def figures(node):
        node = node.get_object()
        if isinstance(node, list):
            return [alt for child in node for alt in figures(child)]
        if not isinstance(node, dict) or "/K" not in node:
            return []
        return [node["/Alt"]] if node.get("/S") == "/Figure" else figures(node["/K"])

    assert ["flock ends at" in alt for alt in figures(root["/StructTreeRoot"])] == [True] * 3


def test_six_awkward_plans_over_fifty_years_keep_the_memo_on_one_page():
    scenario = six_awkward_plans()
    reader, pages = read(scenario)
    assert "not legal advice" in pages[0]
    assert pages[1].startswith(("What could go wrong", "How many geese"))
    assert [name for name in AWKWARD_NAMES[:4] if name not in pages[0]] == []
    assert "Étang" in pages[0]
    assert "W" * 200 in "".join(pages).replace(" ", "")
    assert files.from_bytes(reader.attachments["scenario.json"][0]) == scenario


@settings(max_examples=12)
@given(scenarios() | real_flocks())
def test_any_scenario_has_a_report(scenario):
    assert "not legal advice" in read(scenario)[1][0]


def test_the_drawn_lines_are_the_medians_and_their_names_do_not_collide():
    plans = compare(six_awkward_plans().replace(years=8)).plans
    sheet = Sheet(470, 440, 18, "serif")
    svg = ElementTree.fromstring(
        drawing.lines(plans, AWKWARD_NAMES, range(6), sheet, tags="ABCDEF")
    )
    line, *_, goal = (x.get("points").split() for x in svg.findall("{*}g/{*}polyline"))
    heights = [float(point.split(",")[1]) for point in (*line, goal[0])]
    values = [*(year.median for year in plans[0].years), 41_000]
    slope = (heights[-1] - heights[0]) / (values[-1] - values[0])
    assert heights == pytest.approx([heights[0] + slope * (x - values[0]) for x in values], abs=0.4)

    names = [text for text in svg.findall("{*}text") if text.get("font-size")]
    rows = sorted(float(text.get("y")) for text in names)
    assert min(b - a for a, b in pairwise(rows)) >= float(names[0].get("font-size"))
    assert 0 < rows[0] < rows[-1] < sheet.height


@pytest.mark.parametrize(
    ("changes", "label"),
    [({"objective": 41_000}, "41,000"), ({"years": 50}, "ends at")],
)
def test_short_plan_names_leave_room_for_the_longer_labels(changes, label):
    plans = compare(
        by_rates(population=80_833, runs=200, plans=[{}, {"cull": 0.3}], **changes)
    ).plans
    sheet = Sheet(470, 440, 18, "serif")
    svg = ElementTree.fromstring(drawing.lines(plans, ["A", "B"], range(2), sheet, tags="AB"))
    text = next(x for x in svg.findall("{*}text") if x.text.startswith(label))
    width = ImageFont.load_default(sheet.size).getlength(text.text)
    assert float(text.get("x")) + width <= sheet.width


@pytest.mark.parametrize(
    ("share", "text"),
    [
        (0.004, "under 1 chance in 100"),
        (0.012, "about 1 chance in 100"),
        (0.05, "about 5 chances in 100"),
        (0.75, "about 75 chances in 100"),
        (0.797, "just under 80 chances in 100"),
        (0.8, "about 80 chances in 100"),
        (1, "over 99 chances in 100"),
    ],
)
def test_a_chance_in_plain_words(share, text):
    assert council.chances(share, wanted=0.8) == text


def test_the_command_writes_either_file_or_says_why_not(tmp_path, capsys):
    city = str(ROOT / "examples" / "city.json")
    assert main(["report", city, "-o", str(tmp_path / "a.PDF"), "--title", "Mine"]) == 0
    assert PdfReader(tmp_path / "a.PDF").metadata.title == "Mine"
    assert main(["report", city, "-o", str(tmp_path / "a.xlsx")]) == 0
    assert goosemodel.load_scenario(tmp_path / "a.xlsx") == ready(goosemodel.load_scenario(city))
    assert main(["report", city, "-o", str(tmp_path / "a.docx")]) == 2
    assert main(["report", city, "-o", str(tmp_path / "no" / "a.xlsx")]) == 2
    assert main(["report", city, "-o", "a.pdf", "--author", "x" * (p.NAME.longest + 1)]) == 2
    errors = capsys.readouterr().err
    assert [text for text in ("must end in", "Cannot write", "Shorten") if text not in errors] == []


def test_page_one_has_the_chart_and_the_authors_own_words_marked_as_theirs():
    words = {"background": "#import x\n*Lawns* are fouled.", "recommendation": "We advise B."}
    first = read(TOWN.replace(report={"author": "The staff", **words}))[1][0]
    assert "Geese in spring" in first
    assert "Background, in the words of The staff. #import x *Lawns* are fouled." in first
    assert "Recommendation, in the words of The staff. We advise B." in first
    assert "in the words of" not in read(TOWN)[1][0]


def test_the_longest_own_words_leave_the_memo_on_one_page():
    words = dict.fromkeys(("background", "recommendation"), "Geese foul the lawn. " * 47)
    assert "not legal advice" in read(TOWN.replace(report=words))[1][0]


def test_doing_nothing_is_not_called_cheapest_unless_it_is_with_the_clean_up():
    plans = [{"name": "No action", "cull": 0, "nest_treatment": 0}, {"name": "Cull", "cull": 0.3}]
    town = TOWN.replace(plans=plans)
    assert "cost is lowest" not in read(town)[1][0]
    first = read(town.replace(nuisance={"cleanup_cost": 50_000}))[1][0]
    assert "With clean-up, the cost is lowest under B." in first


def test_the_floors_questions_are_answered_for_this_flock():
    idle = {"cull": 0, "nest_treatment": 0}
    plans = [
        idle | x for x in ({"cull": [0.5, 0]}, {"relocation": [0.5, 0]}, {"nest_treatment": 1})
    ]
    culled, moved, eggs = compare(TOWN.replace(plans=plans)).plans
    (page,) = (x for x in read(TOWN)[1] if "Questions that people ask" in x)
    assert f"would kill about {fmt.about(culled.culled.mean)} birds" in page
    assert f"next spring would have about {fmt.about(moved.years[1].median)} geese" in page
    assert f"would leave about {fmt.about(eggs.final_population.median)} geese" in page
    assert page.count("Against it:") == page.count("Evidence:") == 4


def test_counts_come_with_the_track_record():
    rows = [{"year": 2020 + n, "count": count} for n, count in enumerate([90, 99, 95, 110, 120])]
    scenario = goosemodel.update(Scenario(population=120, runs=200, counts={"rows": rows}))
    pages = PdfReader(io.BytesIO(report_bytes(scenario))).pages
    text = " ".join(pages[1].extract_text().split())
    assert "The counts so far" in text
    assert f"Track record. In {len(goosemodel.backtest(scenario).forecasts)} forecasts" in text


def test_a_method_that_no_site_allows_is_flagged_and_not_forecast():
    sites = [{"name": x, "population": 100, "methods": ["nest_treatment"]} for x in "AB"]
    pages = read(Scenario(sites=sites, runs=50, plans=[{"hazing": 0.5}]))[1]
    assert "No site allows hazing" in pages[0]
    assert " ".join(pages).count("None of the sites allows this method") == 3
