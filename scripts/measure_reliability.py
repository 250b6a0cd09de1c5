#!/usr/bin/env python3
"""Prints the figures of docs/reliability.md. It needs the netrel package and networkx.

Any edge lists that it is given are timed too, with links of reliability 0.9.
"""

import sys
import time
import warnings
from typing import Any

import netrel
import networkx as nx


def measure(name: str, network: "nx.Graph[Any] | str", link: float, ends: bool = False) -> None:
    read = netrel.read(network, link_reliability=link)
    terminals = [read.nodes[0], read.nodes[-1]] if ends else None
    found = netrel.reliability(read, terminals=terminals)
    started = time.perf_counter()
    netrel.reliability(read, terminals=terminals, critical=10)
    ratio = (time.perf_counter() - started) / found.seconds
    print(
        f"{name} at {link}: {found.unreliability:.3g}, {found.method}, {found.seconds:.2f} s; "
        f"{ratio:.1f} times that with the critical links"
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore", netrel.NetrelWarning)
    for side in (12, 14, 15):
        measure(f"grid {side}", nx.grid_2d_graph(side, side), 0.9)
    for path in sys.argv[1:]:
        measure(path, path, 0.9)
    measure("torus 20", nx.grid_2d_graph(20, 20, periodic=True), 0.999)
    measure("6-cube", nx.hypercube_graph(6), 0.99)
    measure("complete 30", nx.complete_graph(30), 0.5)
    measure("grid 30", nx.grid_2d_graph(30, 30), 0.9999)
    measure("grid 30, opposite corners", nx.grid_2d_graph(30, 30), 0.9999, ends=True)
    measure("grid 100", nx.grid_2d_graph(100, 100), 0.999)
