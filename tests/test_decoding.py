"""Files come back as the text that was saved, however short they are and whatever saved them."""

import pytest

from goosemodel import InputError, Scenario
from goosemodel.decoding import decode
from goosemodel.storage import files
from goosemodel.tables.reading import grids

UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
WESTERN = ["Mill", "é", "Étang", "Île d’Orléans", "“Big” pond", "€5", "Geese™", "½", "–", "ÉÉÉ"]
FILES = [
    "2019,{0}",
    "Year,Site,Count\n2019,{0},5",
    "{0}\nYear\tCount\n2019\t5",
    '{{"name": "{0}", "population": 4}}',
    "Year,Site\n" + "2019,{0}\n" * 400,
    "Year,Site\n" + "2019,a\n" * 600 + "2020,{0}\n" + "2021,a\n" * 77,
]


def assert_read_back(name, encoding):
    for layout in FILES:
        # One more character makes an odd length even, and any even length could be UTF-16.
        for text in (layout.format(name), layout.format(name) + "\n"):
            assert decode(text.encode(encoding)) == text


@pytest.mark.parametrize("encoding", [*UNICODE, "cp1252"])
@pytest.mark.parametrize("name", WESTERN)
def test_western_text_is_read_back(name, encoding):
    assert_read_back(name, encoding)


@pytest.mark.parametrize("encoding", UNICODE)
@pytest.mark.parametrize("name", ["Łódź", "湖", "🦆", "coding: cp1252 é"])
def test_other_text_is_read_back(name, encoding):
    assert_read_back(name, encoding)


@pytest.mark.parametrize("encoding", [*UNICODE, "cp1252"])
@pytest.mark.parametrize("text", ["", "5", "{}", "1,2"])
def test_the_shortest_files_are_read_back(text, encoding):
    assert decode(text.encode(encoding)) == text


def test_line_ends_become_plain():
    assert decode(b"a\r\nb\rc\r\r\nd\n") == "a\nb\nc\nd\n"


def test_a_byte_that_windows_lacks_costs_only_its_own_letter():
    assert decode("Rivière,12\n".encode("mac-roman")) == "Rivi\x8fre,12\n"


def test_a_saved_scenario_keeps_its_name(tmp_path):
    scenario = Scenario(name="Étang, €5 a nest", population=400)
    files.save_scenario(scenario, tmp_path / "saved.json")
    assert files.load_scenario(tmp_path / "saved.json") == scenario


def test_a_table_with_nulls_in_it_is_refused():
    with pytest.raises(InputError, match="not readable text"):
        grids(b"Year,Count\n2019,\x005\n")
