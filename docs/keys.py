"""Rewrite the table of keys in scenario-file.md from the schema. Run by ``make docs``."""

import re
from pathlib import Path

from goosemodel.scenario import parameters
from goosemodel.scenario.fields import Field, Number

PAGE = Path(__file__).with_name("scenario-file.md")


def row(key: str, field: Field) -> str:
    unit = f" ({field.unit})" if isinstance(field, Number) and field.unit else ""
    return f"| `{key}` | {field.label}{unit} | {field.allowed()} | {field.help} |"


def updated(page: str) -> str:
    rows = [row(key, field) for key, field in parameters.BY_KEY.items()]
    table = "\n".join(["| Key | On the page | Allowed | Meaning |", "|---|---|---|---|", *rows])
    return re.sub(r"(?s)(?<=<!-- keys -->\n).*(?=<!-- end -->)", lambda _: table + "\n", page)


if __name__ == "__main__":
    PAGE.write_text(updated(PAGE.read_text("utf-8")), "utf-8")
