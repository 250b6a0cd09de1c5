"""Ends a function's run when its CPU time is spent, even between two evaluations."""

from __future__ import annotations

import contextlib
import ctypes
import functools
import threading
import time
from collections.abc import Callable, Iterator

from ._native import Run, Stop

# The watchdog sleeps at least this many seconds between two looks at the clock.
SHORTEST_SLEEP = 0.001


@contextlib.contextmanager
def stopped_after(seconds: float | None, run: Run) -> Iterator[None]:
    """Raises `Stop` in this thread once it has used so much CPU time, unless the run has done so."""
    if seconds is None:
        yield
        return
    thread, clock, has_ended = threading.get_ident(), clock_of_this_thread(), threading.Event()
    end = clock() + seconds

    def watch() -> None:
        while (left := end - clock()) > 0:
            if has_ended.wait(max(left, SHORTEST_SLEEP)):
                return
        if not (has_ended.is_set() or run.has_raised_stop()):
            raise_in = ctypes.pythonapi.PyThreadState_SetAsyncExc
            raise_in(ctypes.c_ulong(thread), ctypes.py_object(Stop))

    watchdog = threading.Thread(target=watch, daemon=True)
    try:
        watchdog.start()
        yield
    finally:
        has_ended.set()
        # A `Stop` that is on its way arrives here at the latest.
        watchdog.join()


def clock_of_this_thread() -> Callable[[], float]:
    """Another thread can read it. Where the system has no such clock, the wall clock stands in."""
    if hasattr(time, "pthread_getcpuclockid"):
        clock = time.pthread_getcpuclockid(threading.get_ident())
        return functools.partial(time.clock_gettime, clock)
    return time.perf_counter
