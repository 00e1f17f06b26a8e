"""A program's record survives a full disk, its own size, a second log and a new name."""

import errno
import os
import tomllib
from pathlib import Path

import openpyxl
import pytest
from pypdf import PdfReader

from goosemodel import (
    InputError,
    Scenario,
    adopt,
    load_scenario,
    nests,
    review,
    save_scenario,
    update,
    write_report,
)
from goosemodel.cli import main
from goosemodel.monitoring.program.seasons import with_site_seasons, year_to_record
from goosemodel.scenario import site_edits
from goosemodel.scenario.levels import Count, Share
from goosemodel.storage import files, json_text, links
from tests.cycles import adopted, town
from tests.support import FIXTURES
from tests.test_keeping_work import kept, opened, ran

ROOT, WORK = Path(__file__).parents[1], FIXTURES / "work"
HEADINGS = "Date,Site,Nest,Eggs,Action,County\n"


def test_a_full_disk_leaves_the_file_as_it_was(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    save_scenario(adopted(), path := tmp_path / "program.json")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        save_scenario(town(), path)
    assert load_scenario(path) == adopted()
    assert list(tmp_path.iterdir()) == [path]


def test_a_file_that_is_replaced_keeps_its_permissions_and_its_links(tmp_path):
    (path := tmp_path / "program.json").touch(0o600)
    (link := tmp_path / "latest.json").symlink_to(path)
    save_scenario(town(), link)
    assert (link.is_symlink(), path.stat().st_mode & 0o777) == (True, 0o600)
    assert load_scenario(path) == town()


@pytest.mark.parametrize("name", ["counts.csv", "counts.dat", "counts.xlsx"])
@pytest.mark.parametrize("command", ["update", "review"])
def test_no_command_writes_over_the_table_that_it_reads(tmp_path, command, name, capsys):
    save_scenario(adopted(), scenario := tmp_path / "program.json")
    (table := tmp_path / name).write_text(text := "Year,Count\n2028,200\n")
    assert main([command, str(scenario), str(table), "-o", str(table)]) == 2
    assert "-o:" in capsys.readouterr().err
    assert table.read_text() == text


def test_thirty_sites_with_twenty_years_and_yearly_revisions_are_saved_and_reported(tmp_path):
    def rows(at):
        cells = (
            {"count": 60 + 9 * at + n % 7, "nests_treated": n, "spent": 900} for n in range(20)
        )
        return {"rows": [{"year": 2007 + n, **x} for n, x in enumerate(cells)]}

    sites = [{"name": f"Park {n}", "population": 50, "counts": rows(n)} for n in range(30)]
    by_site = {
        x["name"]: {"cull": [0.01 * (n + year) for year in range(20)]} for n, x in enumerate(sites)
    }
    keys = {"runs": 20, "years": 20, "objective": 2000, "mixing": "little", "model": "full"}
    city = adopt(Scenario(sites=sites, start_year=2026, plans=[{"sites": by_site}], **keys))
    city = city.replace(program={"adoptions": [city.program.latest] * 21})
    assert len(content := json_text.to_bytes(city)) < json_text.MAX_BYTES / 8
    assert files.from_bytes(content) == links.from_token(links.to_token(city)) == city
    write_report(city, tmp_path / "city.xlsx")
    assert load_scenario(tmp_path / "city.xlsx") == city


def logged(scenario, tmp_path, site, count, county="Bergen", **answers):
    rows = "".join(f"2027-04-05,{site},{n},5,oiled,{county}\n" for n in range(count))
    (path := tmp_path / "log.csv").write_text(HEADINGS + rows)
    return nests(path, scenario, answers=answers).scenario


def treated(scenario):
    by_county = {x.county: x.nests for x in scenario.counts.nest_months}
    return scenario.counts.rows[-1].nests_treated, by_county


def test_two_crews_logs_add_up():
    first = nests(WORK / "two-logs-1.csv", load_scenario(WORK / "two-logs.json")).scenario
    both = nests(WORK / "two-logs-2.csv", first).scenario
    assert treated(both) == (35, {"Bergen": 30, "Essex": 5})
    assert nests(WORK / "two-logs-1.csv", both).scenario == both


def test_logs_of_one_site_are_asked_about(tmp_path):
    both = logged(logged(adopted(), tmp_path, "Mill Pond", 10), tmp_path, "Weir", 4)
    assert treated(both) == (14, {"Bergen": 14})
    with pytest.raises(InputError, match=r"10 nests treated for Mill Pond in 2027.*overlap="):
        logged(both, tmp_path, "mill pond", 12)
    for answer, total in (("replace", 16), ("add", 26)):
        assert treated(logged(both, tmp_path, "mill pond", 12, overlap=answer))[0] == total


def test_a_table_by_month_from_an_earlier_release_is_added_to(tmp_path):
    saved = logged(adopted(), tmp_path, "Mill Pond", 10).to_dict()
    del saved["counts"]["nest_logs"]
    both = logged(Scenario(**saved), tmp_path, "Weir", 4, "Essex")
    assert treated(both) == (14, {"Bergen": 10, "Essex": 4})
    with pytest.raises(InputError, match="overlap="):
        logged(Scenario(**saved), tmp_path, "Weir", 4)


def test_a_nest_log_leaves_its_year_still_to_record(tmp_path):
    later = logged(adopted().replace(start_year=2026), tmp_path, "Mill Pond", 10)
    assert year_to_record(later) == 2027


def test_a_renamed_site_keeps_its_planned_work_and_its_place_in_the_review():
    sites = [{"name": "A", "population": 200}, {"name": "B", "population": 80}]
    plans = [{"sites": {"A": {"cull": {"count": 40}}}}]
    city = adopt(Scenario(sites=sites, start_year=2027, runs=200, years=4, plans=plans))
    city = update(with_site_seasons(city, 2028, {"A": {"count": 170}, "B": {"count": 85}}))
    swapped = site_edits.with_sites(city, [{"name": "B"}, {"name": "C"}], {"A": "B", "B": "C"})
    found = review(swapped)
    assert swapped.program.latest.years == city.program.latest.years
    assert [(x.name, x.observed) for x in found.years[1].sites] == [("B", 170), ("C", 85)]
    assert found.next_season.as_planned.sites["B"]["culled"] == pytest.approx(40, abs=0.5)
    assert found.warnings == review(city).warnings


def test_a_change_of_unit_keeps_a_scheduled_round_up():
    app = opened(town(plans=[{"cull": [0, 0, 0.5, 0]}], runs=100), "goal")
    app.segmented_control(key="cull_unit").set_value("Birds")
    levels = kept(ran(app)).plans[0].cull
    assert levels[:2] + levels[3:] == (Count(count=0),) * 3
    assert 150 < levels[2].count < 300
    app.segmented_control(key="cull_unit").set_value("%")
    back = kept(ran(app)).plans[0].cull
    assert (back[0], back[2].rate) == (Share(rate=0), pytest.approx(0.5, abs=0.005))


def test_a_long_recommendation_is_printed_whole(tmp_path):
    words = "\n".join(f"Reason {n} for the plan. " * 8 for n in range(90))
    write_report(town(runs=100, report={"recommendation": words}), tmp_path / "memo.pdf")
    text = " ".join(
        " ".join(x.extract_text().split()) for x in PdfReader(tmp_path / "memo.pdf").pages
    )
    assert [n for n in range(90) if f"Reason {n} for" not in text] == []


def test_no_choice_in_a_workbook_splits_at_a_comma(tmp_path):
    full = update(town(runs=50).replace(site_model={"room": "no"}))
    write_report(full, path := tmp_path / "town.xlsx")
    sheet = openpyxl.load_workbook(path)["Inputs"]
    for rule in sheet.data_validations.dataValidation:
        assert sheet[str(rule.sqref)].value in [None, *rule.formula1.strip('"').split(",")]
    assert load_scenario(path) == full


def test_nothing_listens_beyond_this_machine_unless_asked():
    config = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text())
    assert config["server"]["address"] == "127.0.0.1"
    assert '- "${STREAMLIT_SERVER_ADDRESS:-127.0.0.1}:' in (ROOT / "compose.yaml").read_text()


def test_another_crews_nests_are_asked_about_even_if_their_totals_are_the_same(tmp_path):
    first = logged(adopted(), tmp_path, "Mill Pond", 2)
    rows = "2027-04-20,Mill Pond,31,5,oiled,Bergen\n2027-04-20,Mill Pond,32,5,oiled,Bergen\n"
    (path := tmp_path / "other.csv").write_text(HEADINGS + rows)
    assert treated(nests(path, first, answers={"overlap": "add"}).scenario)[0] == 4


def test_at_linked_sites_a_log_follows_a_new_name_and_refuses_a_misspelt_one(tmp_path):
    sites = [{"name": "Mill", "population": 200}, {"name": "Weir", "population": 80}]
    city = logged(adopt(Scenario(sites=sites, start_year=2027, runs=50)), tmp_path, "Mill", 30)
    with pytest.raises(InputError, match='No site is named "Weir Pk"'):
        logged(city, tmp_path, "Weir Pk", 10)
    renamed = site_edits.with_sites(city, [{"name": "Lake"}, {"name": "Weir"}], {"Mill": "Lake"})
    assert treated(logged(renamed, tmp_path, "Lake", 32, overlap="replace"))[0] == 32
