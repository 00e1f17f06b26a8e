"""Tables that are laid out for the eye: turned on their side, or with headings in two rows."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import islice, pairwise, zip_longest

from goosemodel.tables import values
from goosemodel.tables.grids import MAX_COLUMNS, Grid, Row

_LONGEST_GROUP = 3
"""In words. Anything longer above the headings is a title."""
_SPARE = ("", "total", "average", "mean")


def turned(grid: Grid, rows: Sequence[Row]) -> Grid | None:
    """Swap rows and columns. Gives ``None`` if the grid is longer than its sample."""
    if next(islice(grid.rows(), len(grid.sample), None), None):
        return None
    swapped = list(zip_longest(*rows))
    return replace(grid, rows=lambda: iter(swapped), sample=swapped, text=None)


def under_years(sample: Sequence[Row]) -> list[Row] | None:
    """If the first row of figures is a run of years, return it headed Year, with the rows below."""
    at = next((at for at, row in enumerate(sample) if any(map(values.is_numeric, row[1:]))), None)
    if at is None or values.is_numeric(sample[at][0]) or len(sample[at]) > MAX_COLUMNS:
        return None
    cells = sample[at][1:]
    try:
        years = [values.year(cell) for cell in cells if values.as_text(cell).lower() not in _SPARE]
    except ValueError:
        return None
    steps = [b - a for a, b in pairwise(years)]
    if len(steps) < 2 or not all(step * steps[0] > 0 and abs(step) <= 10 for step in steps):
        return None
    return [*[()] * at, ["Year", *cells], *sample[at + 1 :]]


def joined(upper: Row, lower: Row, is_known: Callable[[str], bool]) -> Row | None:
    """Make one row of headings from two, where one such as Removed spans Adults and Goslings.

    Gives ``None`` if the rows do not belong together. A merged cell is saved as its text followed
    by empty cells. A heading may also run on into the cell below.
    """
    if max(len(upper), len(lower)) > MAX_COLUMNS or any(map(values.is_numeric, (*upper, *lower))):
        return None
    pairs = [(values.as_text(a), values.as_text(b)) for a, b in zip_longest(upper, lower)]
    first = next((at for at, pair in enumerate(pairs) if any(pair)), 0)

    def phrase(above: str, below: str) -> str | None:
        both = (f"{above} {below}", f"{below} {above}") if above and below else ()
        return next(filter(is_known, both), None)

    spans = {
        at: above
        for at, ((above, below), (beside, following)) in enumerate(pairwise(pairs))
        if at > first and above and below and following and not beside
        if len(above.split()) <= _LONGEST_GROUP
    }
    # With text in both corners, the upper row may be a remark such as "Site:, Mill Pond".
    spanned = any(map(is_known, spans.values())) if all(pairs[first]) else bool(spans)
    if not spanned and not any(phrase(*pair) for pair in pairs[first + 1 :]):
        return None

    names, group = [], ""
    for at, (above, below) in enumerate(pairs):
        group = spans.get(at, "" if above or not below else group)
        if group:
            names.append(phrase(group, below) or f"{below} ({group})")
        elif above and below and at > first:
            main, remark = (below, above) if is_known(below) else (above, below)
            names.append(phrase(above, below) or f"{main} ({remark})")
        else:
            names.append(above if is_known(above) and not is_known(below) else below or above)
    return names
