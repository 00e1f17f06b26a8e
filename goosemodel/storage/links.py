"""A whole scenario as a token for a web address: ``<version>.<base64url of zlib of JSON>``."""

import base64
import json
import zlib

from goosemodel.errors import InputError
from goosemodel.scenario.schema import Scenario
from goosemodel.storage import json_text

VERSION = "1"

_DAMAGED = (
    "The link is damaged or cut short. Copy the whole address again, or ask the sender for the "
    "scenario file."
)


def to_token(scenario: Scenario) -> str:
    """A scenario as a token."""
    text = json.dumps(scenario.to_dict(), separators=(",", ":"), ensure_ascii=False)
    packed = base64.urlsafe_b64encode(zlib.compress(text.encode())).decode().rstrip("=")
    return f"{VERSION}.{packed}"


def from_token(token: str) -> Scenario:
    """The scenario in a token. Raises ``InputError`` if it is damaged."""
    return json_text.from_json(content_of(token))


def content_of(token: str) -> bytes:
    """The JSON that a token packs, as it was saved."""
    version, dot, packed = token.strip().partition(".")
    if version != VERSION:
        newer = dot and version.isdecimal() and len(version) < 4 and int(version) > int(VERSION)
        raise InputError(
            "The link comes from a newer goosemodel. Update goosemodel to open it."
            if newer
            else _DAMAGED
        )
    unpacker = zlib.decompressobj()
    try:
        # The decoder skips stray punctuation from an email, and zlib's checksum catches the rest.
        content = unpacker.decompress(
            base64.urlsafe_b64decode(packed + "=="), json_text.MAX_BYTES + 1
        )
    except (ValueError, zlib.error):
        raise InputError(_DAMAGED) from None
    if len(content) > json_text.MAX_BYTES:
        limit = f"{json_text.MAX_MB} MB, the limit for a scenario"
        raise InputError(f"The link unpacks to more than {limit}. Ask for a new link.")
    if not unpacker.eof:
        raise InputError(_DAMAGED)
    return content
