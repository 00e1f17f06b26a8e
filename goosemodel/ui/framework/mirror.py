"""Keeps a widget at the value that the server holds, however far behind its browser is.

Streamlit tells a widget its value once, and a browser reports all its widgets with every move. So a
widget that missed the message, or has yet to get it, would pass off an old value as a visitor's
change, and undo the real one.

A hidden box, sent after the widgets, carries a number that comes back with the browser's next move.
Until that receipt is in, a widget is told again, and no value that it may still hold is a change.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from goosemodel.ui.framework.internals import UNREPORTED, Container, browser_value

_REMEMBERED = 100
"""Values of one widget, and receipts. It bounds the memory of a browser that never answers."""


@dataclass
class _Mirror:
    """What the server knows of one widget in the browser."""

    page: str | None = ""
    """The address of the page that it was last drawn on."""
    agreed: Any = UNREPORTED
    """The value that it was last drawn with, or last moved to."""
    unconfirmed: list[tuple[int, Any]] = field(default_factory=list)
    """Values that it may hold with nobody touching it, by the first receipt that settles each."""

    @property
    def may_hold(self) -> list[Any]:
        """The values that the widget may report without the visitor having moved it."""
        return [value for _, value in self.unconfirmed]


@dataclass
class _Ledger:
    """One visitor's widgets by key, and the receipts that are still to come back.

    Its lists are replaced, not changed, as an overtaken run may still be reading them.
    """

    mirrors: defaultdict[str, _Mirror] = field(default_factory=lambda: defaultdict(_Mirror))
    next_receipt: int = 1
    awaited: list[tuple[int, str, list[_Mirror]]] = field(default_factory=list)
    """Each receipt's number, its box, and the widgets that were sent ahead of it."""
    resumed: list[tuple[str, Any, Callable[[Any], object]]] | None = None
    """In a resumed page's first run, each widget's key, its value, and what a change calls."""


@dataclass
class _Batch:
    """The part of one run that ``receipts`` goes around."""

    name: str
    holder: Container
    waiting: list[_Mirror] = field(default_factory=list)
    """The widgets drawn so far that need a receipt, of which the last box has ``covered`` some."""
    covered: int = 0
    boxes: int = 0


_BATCH: ContextVar[_Batch | None] = ContextVar("batch", default=None)


def tie(
    key: str, value: Any, change: Callable[[Any], object], *, relabelled: bool = False
) -> dict[str, Any]:
    """Return the arguments of a widget that shows ``value`` and passes a visitor's to ``change``.

    The browser knows an option by its label. If that may be ``relabelled``, it is told every time.
    """
    anyway = relabelled or not is_on_screen(key) or st.session_state[key] != value
    # Writing only when needed keeps a rerun from overwriting what is being typed.
    if must_tell(key, browser_value(key), value, anyway=anyway):
        st.session_state[key] = value
    mirror = _ledger().mirrors[key]
    mirror.page, mirror.agreed = st.context.url, value

    def on_change() -> None:
        _read_receipts()
        if st.session_state[key] in (mirror.agreed, *mirror.may_hold):
            st.session_state[key] = mirror.agreed
        else:
            mirror.agreed = st.session_state[key]
            change(mirror.agreed)

    if (resumed := _ledger().resumed) is not None:
        resumed.append((key, value, change))
    return {"key": key, "on_change": on_change}


def resume() -> None:
    """Note that this session is new to a page that the browser is already showing."""
    _ledger().resumed = []


def catch_up() -> bool:
    """Pass on what was changed in a resumed page before it had a session. Return whether any."""
    ledger = _ledger()
    drawn, ledger.resumed = ledger.resumed or [], None
    reported = [(browser_value(key), value, change) for key, value, change in drawn]
    moves = [(new, change) for new, old, change in reported if new not in (UNREPORTED, old)]
    for new, change in moves:
        change(new)
    return bool(moves)


def must_tell(key: str, reported: Any, value: Any, *, anyway: bool = False) -> bool:
    """Return whether the browser holds something other than ``value``, or may yet come to.

    If so the caller must send ``value``, and the widget waits for the next receipt.
    """
    ledger = _ledger()
    mirror = ledger.mirrors[key]
    held = mirror.may_hold
    tell = anyway or any(x != value for x in (reported, *held))
    if batch := _BATCH.get():
        if tell:
            # What it was told last may land after the visitor's own move, and replace it.
            doubts = [(ledger.next_receipt, x) for x in (*held[-1:], reported, value)]
            mirror.unconfirmed = (mirror.unconfirmed + doubts)[-_REMEMBERED:]
        if mirror.unconfirmed:
            batch.waiting.append(mirror)
    return tell


def is_on_screen(key: str) -> bool:
    """Return whether a widget is already drawn. On another page, the same key is a new widget."""
    return key in st.session_state and _ledger().mirrors[key].page == st.context.url


@contextmanager
def receipts(name: str) -> Iterator[None]:
    """Read the receipts that have come back, and after the block ask for a new one.

    It goes around a page, and around a fragment, which runs without its page.
    """
    _read_receipts()
    token = _BATCH.set(_Batch(name, st.container(key=f"receipts_{name}")))
    try:
        yield
        ask_for_receipt()
    finally:
        _BATCH.reset(token)


def ask_for_receipt() -> None:
    """Send a receipt box for the widgets drawn so far.

    Slow work calls this, as the visitor can use those widgets meanwhile.
    """
    ledger, batch = _ledger(), _BATCH.get()
    if batch and len(batch.waiting) > batch.covered:
        number, box = ledger.next_receipt, f"receipt_{batch.name}_{batch.boxes}"
        ledger.next_receipt += 1
        ledger.awaited = [*ledger.awaited, (number, box, list(batch.waiting))][-_REMEMBERED:]
        batch.covered, batch.boxes = len(batch.waiting), batch.boxes + 1
        st.session_state[box] = str(number)
        batch.holder.text_input("Receipt", key=box)


def _read_receipts() -> None:
    ledger = _ledger()
    for number, box, mirrors in ledger.awaited:
        if browser_value(box) == str(number):
            for mirror in mirrors:
                mirror.unconfirmed = [(n, value) for n, value in mirror.unconfirmed if n > number]
            ledger.awaited = [x for x in ledger.awaited if x[1] != box or x[0] > number]


def _ledger() -> _Ledger:
    ledger: _Ledger = st.session_state.setdefault("mirrors", _Ledger())
    return ledger
