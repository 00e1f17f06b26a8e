"""The text in a file that a user gives, whichever program saved it."""

import math
import re

from charset_normalizer import from_bytes

ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252", "latin_1"]
"""In order of preference. Latin-1 takes the five bytes that Windows-1252 leaves undefined."""


def decode(content: bytes) -> str:
    """Return the text, with plain line ends and no byte-order mark.

    Of the encodings that fit, the one that gives the fewest unusual characters is taken. The
    library's own ranking is made for prose: it garbles "€5" in a short UTF-8 table.
    """
    matches = from_bytes(
        content, threshold=math.inf, cp_isolation=ENCODINGS, preemptive_behaviour=False
    )
    # The library can file one reading under another, even where their texts differ.
    fits = [fit for match in matches for fit in (match, *match.submatch)]
    best = min(fits, key=lambda fit: (_unusual(str(fit)), ENCODINGS.index(fit.encoding)))
    text = str(best).lstrip("\ufeff")
    return re.sub("\r+\n|\r", "\n", text) if "\r" in text else text


def _unusual(text: str) -> int:
    """Count the characters that are null or outside ASCII."""
    return text.count("\0") + len(text) - len(text.encode("ascii", "ignore"))
