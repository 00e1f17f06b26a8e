"""Long lists, cut short for a message about field data."""

from collections.abc import Sequence


def first_few(items: Sequence[object], most: int, rest: str = " and others") -> str:
    """Join up to ``most`` items with commas, and end with ``rest`` if there are more."""
    shown = ", ".join(map(str, items[:most]))
    return shown + rest if len(items) > most else shown
