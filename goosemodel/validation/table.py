"""One published figure beside ours."""

from dataclasses import dataclass

from goosemodel.reporting.tables import Column, Table

AGREES, DIFFERS, UNCHECKED = "Agrees", "Differs", "Cannot be checked"


@dataclass(frozen=True)
class Comparison:
    figure: str
    published: str
    ours: str
    verdict: str
    remark: str


def verdict(agrees: bool) -> str:
    return AGREES if agrees else DIFFERS


def compared(
    figure: str, published: float, ours: float, tolerance: float, shown: str, remark: str = ""
) -> Comparison:
    """``shown`` is a format for both figures."""
    held = f"Held to {tolerance:{shown}}. " if tolerance >= 1 else f"Held to {tolerance:g}. "
    agrees = abs(ours - published) <= tolerance
    figures = (format(published, shown), format(ours, shown))
    return Comparison(figure, *figures, verdict(agrees), (held * agrees + remark).strip())


def comparison_table(rows: list[Comparison]) -> Table:
    headings = ("Figure", "Published", "Ours", "Verdict", "Remark")
    return Table([Column(h, [getattr(row, h.lower()) for row in rows]) for h in headings])
