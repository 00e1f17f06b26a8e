"""Set a report as a tagged PDF. All text reaches the template as data, never as code."""

import json
import re
from datetime import date
from functools import cache
from importlib import resources
from typing import Any

import typst

from goosemodel.monitoring.backtest import Backtest
from goosemodel.planning.briefing import Briefing
from goosemodel.reporting.pdf.content import content
from goosemodel.scenario.schema import Scenario
from goosemodel.storage import json_text

_MISSING = "□"


def to_pdf(briefing: Briefing, today: date | None = None, tested: Backtest | None = None) -> bytes:
    """The council report as PDF/UA with the scenario attached, dated ``today``.

    ``tested`` is the model's track record on the scenario's counts.
    """
    words = content(briefing, today or date.today(), tested)
    return typeset("template.typ", words, briefing.saved)


def typeset(layout: str, words: dict[str, Any], attached: Scenario) -> bytes:
    """Set ``words`` as PDF/UA, by the layout of that name in this folder."""
    text = json.dumps(words, ensure_ascii=False)
    attachment = json_text.to_bytes(attached).decode()
    folder = resources.files(__package__)
    template = b"".join(folder.joinpath(name).read_bytes() for name in ("shared.typ", layout))

    missing: set[str] = set()
    while True:
        shown = text.translate(dict.fromkeys(map(ord, missing), _MISSING))
        try:
            return _compile(
                template, text=shown, scenario=attachment, missing=_MISSING * bool(missing)
            )
        except typst.TypstError as error:
            # PDF/UA forbids drawing a character that no font has, and the error names each one.
            errors = "".join(re.findall("^error.*", error.diagnostic, re.MULTILINE))
            unusual = {c for c in set(text) - missing if not c.isascii()}
            named = {c for c in unusual if c in errors or f"\\u{{{ord(c):x}}}" in errors}
            if not unusual:
                raise
            missing |= named or unusual


def _compile(template: bytes, **inputs: str) -> bytes:
    return typst.compile(template, font_paths=_fonts(), sys_inputs=inputs, pdf_standards=["ua-1"])


@cache
def _fonts() -> typst.Fonts:
    """The text is set in a font that typst carries; the machine's fill in for other scripts."""
    return typst.Fonts()
