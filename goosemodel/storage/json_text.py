"""A scenario as JSON text, as the app, an editor or a script saves it."""

import json
import re
from typing import Any

from goosemodel.decoding import decode
from goosemodel.errors import InputError, Problem, quoted
from goosemodel.scenario.schema import Scenario

MAX_MB = 20
"""Well above what thirty sites with the most years and adoptions take."""
MAX_BYTES = MAX_MB * 10**6
_LINE, _INDENTED_LEVELS = 100, 4

_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel or Word file",
    b"%PDF": "a PDF",
    b"{\\rtf": "rich text",
}

_REMEDY = "Choose a plain-text .json file, or a goosemodel workbook saved as .xlsx."

_REMEDIES = {"a PDF": "A report has its scenario attached: save that from your PDF reader."}


def to_bytes(scenario: Scenario) -> bytes:
    """Write the scenario as indented JSON in UTF-8, with every value stated."""
    content = f"{_laid_out(scenario.to_dict(), 0)}\n".encode()
    if len(content) > MAX_BYTES:
        raise InputError(f"The file would be over {MAX_MB} MB, the limit. Remove sites or years.")
    return content


def _laid_out(value: Any, depth: int) -> str:
    """A value with a line for each of its parts, unless it is short or lies deep in the file."""
    if depth > _INDENTED_LEVELS:
        return json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    text = json.dumps(value, ensure_ascii=False)
    if len(text) <= _LINE or not isinstance(value, dict | list):
        return text
    if isinstance(value, dict):
        keys = (json.dumps(key, ensure_ascii=False) for key in value)
        pairs = zip(keys, value.values(), strict=True)
        parts = [f"{key}: {_laid_out(part, depth + 1)}" for key, part in pairs]
    else:
        parts = [_laid_out(part, depth + 1) for part in value]
    margin = "\n" + "  " * depth
    return f"{text[0]}{margin}  {f',{margin}  '.join(parts)}{margin}{text[-1]}"


def from_json(content: bytes) -> Scenario:
    """Read a scenario from a JSON file's bytes. Raises ``InputError`` with the remedy."""
    for signature, kind in _OTHER_FORMATS.items():
        if content.startswith(signature):
            raise InputError(f"This is {kind}, not a scenario. {_REMEDIES.get(kind, _REMEDY)}")
    text = decode(content)
    if not text.strip():
        raise InputError('The file is empty. The shortest scenario is {"population": 400}.')
    try:
        keys = json.loads(text, object_pairs_hook=_no_repeats, parse_int=_integer)
    except json.JSONDecodeError as error:
        place = f"Line {error.lineno}, column {error.colno}"
        raise InputError(Problem(_syntax_advice(error), place)) from None
    except RecursionError:
        raise InputError(
            "The file's brackets are nested far deeper than a scenario's. Choose a scenario file."
        ) from None
    if not isinstance(keys, dict):
        raise InputError('A scenario is one group of keys in { }, such as {"population": 400}.')
    return Scenario(**keys)


def _integer(digits: str) -> float:
    """Python refuses very long integers; as floats they reach the field's own range check."""
    return int(digits) if len(digits) < 20 else float(digits)


def _printable(key: str) -> str:
    return key.encode(errors="backslashreplace").decode()


def _no_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    for key, value in pairs:
        if key in keys:
            raise InputError(f"The key {quoted(key)} is given twice in one place. Keep one.")
        keys[_printable(key)] = value
    return keys


def _syntax_advice(error: json.JSONDecodeError) -> str:
    """Say in plain words what is probably wrong where the parser stopped."""
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :].lstrip()
    if after.startswith(("//", "/*", "#")):
        advice = "Remove the comment."
    elif not before:
        advice = "A scenario file starts with {. Remove what comes first, or choose another file."
    elif not after or error.msg.startswith("Unterminated"):
        advice = "The file ends too early. Close its quotes and brackets, or save it again."
    elif after[0] in "“”‘’'":
        advice = 'Use straight double quotation marks (").'
    elif after[0] == "%":
        advice = "Write a share without the % sign: 0.75 for 75%."
    elif after[0] == "\N{NO-BREAK SPACE}" or error.doc[error.pos] == "\N{NO-BREAK SPACE}":
        advice = "Replace the non-breaking spaces with ordinary ones."
    elif re.match(r"\.\d", after):
        advice = "Put a zero before the decimal point, as in 0.75."
    elif re.search(r"\d,\Z", before[-2:]) and after[0].isdigit():
        advice = "Write numbers without commas: 80833 or 0.75."
    elif (before[-1] == "," and after[0] in "]}") or "trailing comma" in error.msg:
        advice = "Remove the comma before the closing bracket."
    else:
        advice = "Check the commas, colons, quotation marks and brackets here."
    near = error.doc[max(error.pos - 30, 0) : error.pos + 15]
    return f"The file is not valid JSON near {quoted(' '.join(near.split()), 45)}. {advice}"
