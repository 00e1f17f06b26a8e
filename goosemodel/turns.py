"""Whose long job runs now, on a server that can run only a few at once.

Jobs take the regular places in order of arrival, and keep them to the end. When those are full, a
newcomer gets a turn in one spare place, which is enough for a report or an ordinary search. A job
that outlasts its turn gives way to the next newcomer and starts again later, but keeps its place in
the line. So a short job never waits for a long one to end, and a long one never loses a regular
place or waits longer for one.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

TURN_SECONDS = 20


@dataclass(eq=False)
class Ticket:
    """One job in the line."""

    turn_began: float | None = None
    """When it last took the spare place, or ``None`` if it never has."""


class Line:
    """The jobs that are running or waiting, in order of arrival. Any thread may use it."""

    def __init__(self, places: int, clock: Callable[[], float] = time.monotonic) -> None:
        self._places, self._clock = places, clock
        self._tickets: list[Ticket] = []
        self._in_spare: Ticket | None = None
        self._lock = threading.Lock()

    def __len__(self) -> int:
        return len(self._tickets)

    @contextmanager
    def joined(self) -> Iterator[Ticket]:
        """Join the end of the line, and leave it when the block ends, however that happens."""
        ticket = Ticket()
        with self._lock:
            self._tickets.append(ticket)
        try:
            yield ticket
        finally:
            with self._lock:
                self._tickets.remove(ticket)

    def take_place(self, ticket: Ticket) -> bool:
        """Return whether a waiting job may start, giving it the spare place if that is its due."""
        with self._lock:
            behind = self._tickets[self._places :]
            if ticket not in behind:
                return True
            newcomers = [each for each in behind if each.turn_began is None]
            if self._in_spare in behind or ticket is not (newcomers or behind)[0]:
                return False
            self._in_spare, ticket.turn_began = ticket, self._clock()
            return True

    def must_give_way(self, ticket: Ticket) -> bool:
        """Return whether a running job has had its turn in the spare place and a newcomer waits."""
        with self._lock:
            behind = self._tickets[self._places :]
            if ticket not in behind or ticket.turn_began is None:
                return False
            is_over = self._clock() - ticket.turn_began >= TURN_SECONDS
            return is_over and any(each.turn_began is None for each in behind)

    def give_way(self, ticket: Ticket) -> None:
        """Free the spare place, once the job in it has been stopped."""
        with self._lock:
            if self._in_spare is ticket:
                self._in_spare = None
