"""A whole scenario as a token for a web address: ``<version>.<base64url of zlib of JSON>``."""

import base64
import json
import zlib

from goosemodel.errors import InputError
from goosemodel.scenario.schema import Scenario
from goosemodel.storage import json_text

VERSION = "1"
MAX_CHARACTERS = 7_000
"""Common proxies refuse a request line above 8,192 bytes."""

_DAMAGED = (
    "The link is damaged or cut short. Copy the whole address again, or ask the sender for the "
    "scenario file."
)


def pack(scenario: Scenario) -> str:
    """A scenario as a token, however long that is."""
    text = json.dumps(scenario.to_dict(), separators=(",", ":"), ensure_ascii=False)
    packed = base64.urlsafe_b64encode(zlib.compress(text.encode(), 9)).decode().rstrip("=")
    return f"{VERSION}.{packed}"


def to_token(scenario: Scenario) -> str:
    """A scenario as a token for an address. Raises ``InputError`` if it is too long for one."""
    token = pack(scenario)
    if len(token) > MAX_CHARACTERS:
        raise InputError(
            "This scenario is too large for a link, so a reload would lose it. Save it as a file."
        )
    return token


def from_token(token: str) -> Scenario:
    """The scenario in an address's token, which must be within the limit on length."""
    if len(token) > MAX_CHARACTERS:
        raise InputError(
            f"The link is longer than the limit of {MAX_CHARACTERS:,} characters. Ask the sender "
            "for the scenario file."
        )
    return unpack(token)


def unpack(token: str) -> Scenario:
    """The scenario in a token of any length. Raises ``InputError`` if it is damaged."""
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
        raise InputError(
            "The link unpacks to more than 1 MB, the limit for a scenario. Ask for a new link."
        )
    if not unpacker.eof:
        raise InputError(_DAMAGED)
    return content
