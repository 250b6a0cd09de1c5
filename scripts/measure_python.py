#!/usr/bin/env python3
"""Prints the figures of docs/python.md. It needs the netrel package and networkx."""

import os
import signal
import tempfile
import threading
import time
import timeit
from collections.abc import Callable

import netrel
import networkx as nx

CALLS = 20_000
SMALL_CALLS = 1000
SECONDS_BEFORE_SIGNAL = 2.0


def time_evaluator() -> None:
    for seed in range(5):
        cubic = nx.random_regular_graph(3, 20, seed=seed)
        for terminals in (None, [0, 19]):
            evaluator = netrel.read(cubic, link_reliability=0.9, terminals=terminals).evaluator()
            names = {"evaluator": evaluator, "links": list(range(30))}
            seconds = min(timeit.repeat("evaluator(links)", globals=names, number=CALLS))
            print(
                f"cubic graph {seed}, terminals {terminals}: {1e6 * seconds / CALLS:.1f} µs a call"
            )


def time_small_calls() -> None:
    graph = nx.complete_graph(6)
    network = netrel.read(graph, link_reliability=0.9)
    calls: dict[str, Callable[[], object]] = {
        "a graph": lambda: netrel.reliability(graph, link_reliability=0.9),
        "a Network": lambda: netrel.reliability(network),
    }
    for name, call in calls.items():
        seconds = min(timeit.repeat(call, number=SMALL_CALLS))
        print(f"reliability of {name} of six nodes: {1e3 * seconds / SMALL_CALLS:.2f} ms a call")


def time_interrupt(name: str, call: Callable[[], object]) -> None:
    threading.Timer(SECONDS_BEFORE_SIGNAL, os.kill, (os.getpid(), signal.SIGINT)).start()
    started = time.perf_counter()
    try:
        call()
    except KeyboardInterrupt:
        delay = time.perf_counter() - started - SECONDS_BEFORE_SIGNAL
        print(f"Ctrl-C ends {name} after {delay:.2f} s")


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)
    time_small_calls()
    time_evaluator()
    sites = netrel.generate(200, distances=True, link_reliability=0.9)
    grid = nx.grid_2d_graph(16, 16)
    time_interrupt("solve", lambda: netrel.solve(sites, 0.95))
    time_interrupt("frontier", lambda: netrel.frontier(sites, 0.5, 0.99))
    time_interrupt(
        "reliability", lambda: netrel.reliability(grid, link_reliability=0.9, method="exact")
    )
    with tempfile.TemporaryDirectory() as folder:
        time_interrupt("compare", lambda: netrel.compare(sites, ["nce"], 0.95, out=folder))
