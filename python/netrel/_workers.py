"""Processes that make the runs of a study's functions."""

from __future__ import annotations

import contextlib
import functools
import multiprocessing
import os
import queue
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from multiprocessing.connection import Connection
from typing import Any

from . import _native
from ._search import Function

# A thread that waits for a worker looks for an interrupt every so many seconds.
POLL = 0.05


def count_processes(processes: object, threads: int | None) -> int:
    """`True` means one for each thread, and by default one for each core."""
    if processes is True:
        cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
        return threads or cores or 1
    if processes is False or processes is None:
        return 0
    if not isinstance(processes, int) or not 1 <= processes <= 1024:
        raise ValueError(f"processes is {processes!r}; it must be True, False, or from 1 to 1024")
    return processes


@contextlib.contextmanager
def in_processes(functions: Sequence[Function], count: int) -> Iterator[None]:
    """Starts the workers, and gives each function a courier that takes its runs to them.

    On Linux they are forks, made before netrel starts a thread. So they can run any function, even one
    that cannot be pickled.
    """
    context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    idle: queue.SimpleQueue[Connection] = queue.SimpleQueue()
    workers = []
    try:
        for _ in range(count if functions else 0):
            ours, theirs = context.Pipe()
            worker = context.Process(target=work, args=(functions, theirs))
            worker.start()
            workers.append(worker)
            theirs.close()
            idle.put(ours)
        for place, function in enumerate(functions if workers else ()):
            function.courier = functools.partial(carry, idle, place, function.label)
        yield
    finally:
        for worker in workers:
            worker.kill()
            worker.join()


def carry(
    idle: queue.SimpleQueue[Connection],
    place: int,
    label: str,
    job: str,
    is_interrupted: Callable[[], bool],
) -> str:
    """Has a worker make one run of the function at `place`, and returns the record."""
    worker = idle.get()
    try:
        if not is_interrupted():
            worker.send((place, job))
        while not is_interrupted():
            if worker.poll(POLL):
                return str(worker.recv())
        raise RuntimeError("interrupted")
    except (EOFError, OSError):
        raise RuntimeError(
            f"a process died during a run of {label}, which may have crashed or run out of memory; "
            "the finished runs are kept"
        ) from None
    finally:
        idle.put(worker)


def work(functions: Sequence[Function], parent: Connection) -> None:
    # Ctrl-C goes to every process of the terminal, and the parent decides what it means.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()
    while True:
        place, job = parent.recv()
        record = _native.run_job(job, functions[place].make_run)
        # The worker is killed when the study ends, which would lose what the function printed.
        for stream in filter(None, (sys.stdout, sys.stderr)):
            stream.flush()
        parent.send(record)


def end_with_parent() -> None:
    """This also covers a parent that is killed."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
