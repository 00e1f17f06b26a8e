"""Workbooks: a cell is read as it shows, and formatting counts for nothing."""

import io
import re
import zipfile

import openpyxl
import pytest

from goosemodel import InputError, xlsx
from goosemodel.tables.counts import read_counts
from tests.support import FIXTURES
from tests.tables import CLEAN, cells_of, read, rows, sizes, workbook

CASES = FIXTURES / "cases"
SHEET = "xl/worksheets/sheet1.xml"


def edited(content, edit):
    book = openpyxl.load_workbook(io.BytesIO(content))
    edit(book.active)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def rewritten(content, rewrite, member=SHEET):
    with (
        zipfile.ZipFile(io.BytesIO(content)) as source,
        zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as target,
    ):
        for name in source.namelist():
            xml = source.read(name)
            target.writestr(name, rewrite(xml.decode()) if name == member else xml)
    return packed.getvalue()


def test_a_formula_that_gives_nothing_is_a_blank():
    content = (CASES / "empty-formula.xlsx").read_bytes()
    assert [row.get("removed") for row in rows(content)] == [10, 10, None, 10, 10, 10]
    never_run = rewritten(content, lambda xml: xml.replace("<v></v>", ""))
    with pytest.raises(InputError, match=r"C4.*no saved result"):
        rows(never_run)


def test_formatted_empty_rows_never_reach_the_parser():
    content = (CASES / "formatted-empty-rows.xlsx").read_bytes()
    assert sizes(content) == list(range(100, 164, 7))
    with zipfile.ZipFile(io.BytesIO(xlsx.slimmed(content, 10**8).content)) as archive:
        assert archive.read(SHEET).count(b"<row") == 11


@pytest.mark.parametrize("prefix", ["", "x:"])
def test_formatting_counts_towards_no_limit(monkeypatch, prefix):
    cells = "".join(f'<c r="{x}{{0}}" s="0"/>' for x in "DEFGHIJKLM")
    blank = "".join(f'<row r="{n}" s="0">{cells.format(n)}</row>' for n in range(5, 30_000))

    def coloured(xml):
        xml = xml.replace("</sheetData>", f"{blank}</sheetData>")
        xml = re.sub(r"<(/?)(?=\w)", rf"<\1{prefix}", xml)
        return xml.replace("xmlns=", "xmlns:x=") if prefix else xml

    monkeypatch.setattr("goosemodel.tables.reading.MAX_BYTES", 10**6)
    assert rows(rewritten(workbook(A=cells_of(CLEAN)), coloured)) == rows(CLEAN)


def test_empty_cells_that_hold_a_place_are_kept():
    def without_addresses(xml):
        xml = xml.replace('<c r="C3"', '<c s="0"/><c r="C3"')
        return re.sub(r' r="\w+"', "", xml)

    content = workbook(A=[["Year", "Removed", "Count"], [2019, 1, 5], [2020, None, 6]])
    assert sizes(rewritten(content, without_addresses)) == [5, 6]


def test_a_sheet_that_is_too_wide_is_refused_and_a_far_note_is_not():
    with pytest.raises(InputError, match="more than 300 columns"):
        rows(workbook(A=[["Year", *["Pond"] * 400], [2019, *[1] * 400]]))
    noted = edited(workbook(A=cells_of(CLEAN)), lambda sheet: sheet.cell(1, 900, "A note"))
    assert rows(noted) == rows(CLEAN)


def test_hidden_rows_are_noted_and_can_be_left_out():
    def hide(sheet):
        sheet.row_dimensions[3].hidden = True

    content = edited(workbook(A=cells_of(CLEAN)), hide)
    found, account = read(read_counts, content)
    assert found.rows == rows(CLEAN)
    assert "Hidden rows are read too: 3." in account
    found, account = read(read_counts, content, hidden_rows="skip")
    assert [row["year"] for row in found.rows] == [2019, 2021]
    assert "Skipped row 3: hidden" in account


@pytest.mark.parametrize(
    ("number_format", "share"),
    [('0.0"%"', 0.005), (r"0.0\%", 0.005), ('0.0" %"', 0.005), ("0.0%", 0.5), ('0%" shot"', 0.5)],
)
def test_a_percent_sign_is_read_as_the_cell_shows_it(number_format, share):
    def style(sheet):
        sheet["C2"].number_format = number_format

    content = edited(workbook(A=[["Year", "Count", "Harvest rate"], [2019, 10, 0.5]]), style)
    assert rows(content)[0]["harvest_rate"] == share
