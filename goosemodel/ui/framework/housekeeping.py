"""Keep the server's memory small, and give it back when the visitors have gone."""

import asyncio
import contextlib
import ctypes
import gc
import sys
from collections.abc import AsyncIterator

from goosemodel import settings, workers
from goosemodel.engine import draws, start
from goosemodel.monitoring import update
from goosemodel.planning import nuisance
from goosemodel.tables.wanted import tidy
from goosemodel.ui.framework import internals

_M_ARENA_MAX = -8


@contextlib.asynccontextmanager
async def lifespan(app: object) -> AsyncIterator[None]:
    """Set the server's process up, tidy its memory while it runs, and end its workers after."""
    settings.one_thread_for_algebra()
    # Each page run has its own thread, and glibc would keep a heap of freed arrays for each.
    _glibc("mallopt", _M_ARENA_MAX, 1)
    # The imported modules never become garbage, so no collection need look through them.
    gc.freeze()
    task = asyncio.create_task(_tidy_regularly())
    yield
    task.cancel()
    workers.end_idle()


async def _tidy_regularly() -> None:
    while True:
        await asyncio.sleep(settings.IDLE_SECONDS / 4)
        workers.end_idle(settings.IDLE_SECONDS)
        if internals.sweep_sessions() == 0:
            draws.forget()
            start.forget()
            update.forget()
            nuisance.forget()
            tidy.cache_clear()
        gc.collect()
        _glibc("malloc_trim", 0)


def _glibc(name: str, *arguments: int) -> None:
    """Call a function of glibc's allocator, on systems that have it."""
    if sys.platform == "linux":
        with contextlib.suppress(AttributeError, OSError):
            getattr(ctypes.CDLL(None), name)(*arguments)
