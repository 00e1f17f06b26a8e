"""Tables as files, for the readers' tests."""

import io

import openpyxl

from goosemodel.tables.counts import read_counts
from goosemodel.tables.dialogue import Dialogue
from goosemodel.tables.reading import grids

CLEAN = "Year,Count,Removed\n2019,1200,0\n2020,1350,40\n2021,980,0\n"


def read(reader, content, **answers):
    """Answers are named with underscores for their hyphens."""
    content = content.encode() if isinstance(content, str) else content
    keys = {"-".join(key.rsplit("_", 1)): answer for key, answer in answers.items()}
    dialogue = Dialogue(keys)
    found = reader(grids(content), dialogue)
    return found, " ".join(found.account(dialogue))


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def rows(content, **answers):
    """The rows that a table of counts is read as."""
    return read(read_counts, content, **answers)[0].rows


def sizes(content, **answers):
    return [row.get("count") for row in rows(content, **answers)]


def cells_of(text):
    """Comma-separated text as a sheet would hold it."""
    lines = (line.split(",") for line in text.splitlines())
    return [[int(x) if x.isdigit() else x or None for x in line] for line in lines]
