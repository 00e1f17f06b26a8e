"""The limits that a host can change, from the environment. docs/hosting.md lists them."""

import os
import sys

from threadpoolctl import threadpool_limits


def _setting(name: str, usual: int, low: int, high: int) -> int:
    """Return the whole number in ``GOOSEMODEL_<name>``, or ``usual``. Exit if out of range."""
    text = os.environ.get(f"GOOSEMODEL_{name}", "").strip()
    if not text:
        return usual
    if not (text.isascii() and text.isdecimal() and len(text) < 12 and low <= int(text) <= high):
        # A limit that silently fell back would leave a host unprotected.
        print(
            f"goosemodel: set GOOSEMODEL_{name} to a whole number from {low} to {high}.",
            file=sys.stderr,
        )
        raise SystemExit(2)
    return int(text)


MAX_RUN_YEARS = _setting("MAX_RUN_YEARS", 3_000_000, 350_000, 3_000_000)
MAX_TABLE_MB = _setting("MAX_TABLE_MB", 100, 1, 100)
WORKERS = _setting("WORKERS", 2, 1, 64)
JOB_SECONDS = _setting("JOB_SECONDS", 600, 1, 86_400)
IDLE_SECONDS = _setting("IDLE_SECONDS", 60, 1, 86_400)


def one_thread_for_algebra() -> None:
    """Limit BLAS to one thread.

    Our matrices are small, and threads waiting for busy cores slow a fit tenfold.
    """
    threadpool_limits(1, "blas")
