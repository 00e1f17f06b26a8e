"""What every result has in common."""

from dataclasses import dataclass, fields, is_dataclass
from typing import Any

from pydantic import BaseModel

SITE, RATES = "site", "rates"
"""The two questions: what will happen at a real site, and what some rates imply."""


@dataclass(frozen=True)
class Findings:
    """The warnings and notes that come with any result."""

    warnings: tuple[str, ...]
    """Input that is possible but odd."""
    notes: tuple[str, ...]
    """How to read this result."""

    def to_dict(self) -> dict[str, Any]:
        """The result as the command's ``--json`` prints it. What is undefined is ``None``."""
        return dict(_plain(self))


@dataclass(frozen=True)
class Answer(Findings):
    """Findings that come from a model of the flock."""

    basis: str
    """The question that they answer: ``SITE`` or ``RATES``."""


@dataclass(frozen=True)
class Result(Answer):
    """Findings about one plan."""

    plan: str
    """The plan's name, or "current"."""


def _plain(value: Any) -> Any:
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json")
    if is_dataclass(value):
        # `lambda` is a Python keyword, so that attribute alone carries a trailing underscore.
        return {f.name.removesuffix("_"): _plain(getattr(value, f.name)) for f in fields(value)}
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, tuple) else value
