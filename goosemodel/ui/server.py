"""Start the app, from a checkout or an installed wheel, and keep its memory small."""

import asyncio
import contextlib
import ctypes
import gc
import os
import runpy
import socket
import sys
import threading
import time
import webbrowser
from collections.abc import AsyncIterator
from pathlib import Path

from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from goosemodel import settings, workers
from goosemodel.engine import draws, start
from goosemodel.errors import InputError, Problem, quoted
from goosemodel.monitoring import update
from goosemodel.planning import costs
from goosemodel.tables.wanted import tidy
from goosemodel.ui.framework import internals

_PACKAGE = Path(__file__).resolve().parents[1]
_M_ARENA_MAX = -8


def app_folder() -> Path:
    """Return the folder of app.py, pages/ and .streamlit/, which a wheel carries in the package."""
    bundled = _PACKAGE / "_app"
    return bundled if bundled.is_dir() else _PACKAGE.parent


def serve(host: str, port: int, *, open_browser: bool) -> None:
    """Run the app in this process, as ``python -m streamlit run`` does, until it is stopped."""
    _check_address(host, port)
    local = "localhost" if host in ("0.0.0.0", "::", "127.0.0.1", "::1") else host
    path = os.environ.get("STREAMLIT_SERVER_BASE_URL_PATH", "").strip("/")
    url = f"http://{local}:{port}/{path}".rstrip("/")
    print(f"goosemodel is starting at {url} (Ctrl+C stops it)", flush=True)
    if open_browser and sys.stdout.isatty() and _has_desktop():
        threading.Thread(target=_open_when_ready, args=(local, port, url), daemon=True).start()
    options = [f"--server.address={host}", f"--server.port={port}"]
    sys.argv = ["streamlit", "run", str(app_folder() / "app.py"), *options]
    runpy.run_module("streamlit", run_name="__main__")


def _check_address(host: str, port: int) -> None:
    if not 1 <= port <= 65_535:
        raise InputError(Problem(f"{port} is not a port. Give one from 1 to 65535.", "--port"))
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port), family=family).close()
    except OSError as error:
        reason = (error.strerror or "").partition(" (while")[0]
        raise InputError(
            f"Cannot listen on {quoted(host)}, port {port}: {reason}. Choose another with --port "
            "or --host."
        ) from None


def _has_desktop() -> bool:
    """Return whether there is a desktop. Without one, a text browser would take the terminal."""
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))


def _open_when_ready(host: str, port: int, url: str) -> None:
    for _ in range(100):
        try:
            socket.create_connection((host, port), timeout=1).close()
        except OSError:
            time.sleep(0.2)
        else:
            webbrowser.open(url)
            return


def without_referrer(app: ASGIApp) -> ASGIApp:
    """Middleware that tells browsers to pass the page's address on to nobody."""

    async def answer(scope: Scope, receive: Receive, send: Send) -> None:
        async def with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message)["Referrer-Policy"] = "no-referrer"
            await send(message)

        await app(scope, receive, with_policy)

    return answer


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
            costs.forget()
            tidy.cache_clear()
        gc.collect()
        _glibc("malloc_trim", 0)


def _glibc(name: str, *arguments: int) -> None:
    """Call a function of glibc's allocator, on systems that have it."""
    if sys.platform == "linux":
        with contextlib.suppress(AttributeError, OSError):
            getattr(ctypes.CDLL(None), name)(*arguments)
