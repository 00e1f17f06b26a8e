"""One published figure beside ours."""

from dataclasses import astuple, dataclass

from goosemodel.reporting.tables import Table

AGREES, DIFFERS, UNCHECKED = "Agrees", "Differs", "Cannot be checked"


@dataclass(frozen=True)
class Comparison:
    """A row of the Methods page: a figure, its published value and ours as text, and a verdict."""

    figure: str
    published: str
    ours: str
    verdict: str
    remark: str


def verdict(agrees: bool) -> str:
    """Return "Agrees" or "Differs"."""
    return AGREES if agrees else DIFFERS


def compared(
    figure: str, published: float, ours: float, tolerance: float, shown: str, remark: str = ""
) -> Comparison:
    """Compare two numbers, which agree if within ``tolerance``. ``shown`` is a format for both."""
    agrees = abs(ours - published) <= tolerance
    if agrees:
        remark = f"Held to {tolerance:{shown if tolerance >= 1 else 'g'}}. {remark}".strip()
    return Comparison(figure, f"{published:{shown}}", f"{ours:{shown}}", verdict(agrees), remark)


def comparison_table(rows: list[Comparison]) -> Table:
    """Tabulate comparisons, one to a row."""
    headings = ("Figure", "Published", "Ours", "Verdict", "Remark")
    return Table.from_rows(headings, [astuple(row) for row in rows])
