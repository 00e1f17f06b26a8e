"""How a long job says how far it has come."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Called with the share of the work that is done, from 0 to 1."""


def silent(done: float) -> None:
    """Ignore progress, for a caller with nobody waiting."""


def part(progress: Progress, start: float, end: float) -> Progress:
    """Return the progress of one step, which takes the whole job from ``start`` to ``end``."""
    return lambda done: progress(start + (end - start) * min(done, 1))
