"""Rewrite the tables of keys from the schema. Run by ``make docs``."""

import re
from pathlib import Path

from goosemodel.fields import Field, Number
from goosemodel.monthly import inputs
from goosemodel.reporting.formatting import unit_to_add
from goosemodel.scenario.keys import BY_KEY

PAGES = {"scenario-file.md": BY_KEY, "seasons.md": inputs.KEYS}


def row(key: str, field: Field) -> str:
    unit = unit_to_add(field) if isinstance(field, Number) else ""
    label = f"{field.label} ({unit})" if unit else field.label
    return f"| `{key}` | {label} | {field.allowed()} | {field.help} |"


def updated(path: Path) -> str:
    rows = [row(key, field) for key, field in PAGES[path.name].items()]
    table = "\n".join(["| Key | On the page | Allowed | Meaning |", "|---|---|---|---|", *rows])
    place = r"(?s)(?<=<!-- keys -->\n).*(?=<!-- end -->)"
    return re.sub(place, lambda _: table + "\n", path.read_text("utf-8"))


if __name__ == "__main__":
    for page in map(Path(__file__).with_name, PAGES):
        page.write_text(updated(page), "utf-8")
