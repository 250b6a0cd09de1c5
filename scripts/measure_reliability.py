#!/usr/bin/env python3
"""Prints the figures of docs/reliability.md. It needs the netrel package and networkx.

Any edge lists that it is given are timed too, with links of reliability 0.9.
"""

import random
import sys
import tempfile
import time
import warnings
from pathlib import Path
from typing import Any

import netrel
import networkx as nx


def region(hazards: Path) -> "nx.Graph[Any]":
    """An uneven grid of 25 sites with five diagonals. It writes 167 circles to `hazards`."""
    rng = random.Random(1)
    graph: nx.Graph[int] = nx.Graph()
    places = [(x + rng.random(), y + rng.random()) for x in range(5) for y in range(5)]
    graph.add_nodes_from((site, {"pos": place}) for site, place in enumerate(places))
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(5, 5))
    graph.add_edges_from([*grid.edges, *((site, site + 6) for site in (0, 2, 11, 15, 18))])
    circles = ((5 * rng.random(), 5 * rng.random(), 0.5 + rng.random()) for _ in range(167))
    rows = (f"g{at},0.99999,{x},{y},{radius}\n" for at, (x, y, radius) in enumerate(circles))
    hazards.write_text("group,reliability,x,y,radius\n" + "".join(rows), encoding="utf-8")
    return graph


def measure(
    name: str,
    network: "nx.Graph[Any] | str",
    link: float,
    ends: bool = False,
    hazards: Path | None = None,
) -> None:
    read = netrel.read(network, link_reliability=link, risk_groups=hazards)
    terminals = [read.nodes[0], read.nodes[-1]] if ends else None
    found = netrel.reliability(read, terminals=terminals)
    started = time.perf_counter()
    netrel.reliability(read, terminals=terminals, critical=10)
    ratio = (time.perf_counter() - started) / found.seconds
    print(
        f"{name} at {link}: {found.unreliability:.3g}, {found.method}, {found.seconds:.3f} s; "
        f"{ratio:.1f} times that with the critical links"
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore", netrel.NetrelWarning)
    for side in (12, 14, 15):
        measure(f"grid {side}", nx.grid_2d_graph(side, side), 0.9)
    for path in sys.argv[1:]:
        measure(path, path, 0.9)
    with tempfile.TemporaryDirectory() as folder:
        circles = Path(folder, "hazards.csv")
        measure("167 hazards", region(circles), 0.999, hazards=circles)
    measure("torus 20", nx.grid_2d_graph(20, 20, periodic=True), 0.999)
    measure("6-cube", nx.hypercube_graph(6), 0.99)
    measure("complete 30", nx.complete_graph(30), 0.5)
    measure("grid 30", nx.grid_2d_graph(30, 30), 0.9999)
    measure("grid 30, opposite corners", nx.grid_2d_graph(30, 30), 0.9999, ends=True)
    measure("grid 100", nx.grid_2d_graph(100, 100), 0.999)
