#!/usr/bin/env python3
"""Times netrel and RePyability side by side, between opposite corners of a grid.

Needs `pip install repyability`. Links have reliability 0.9, and nodes that fail have 0.99.
"""

import argparse
import csv
import json
import math
import statistics
import subprocess
import tempfile
import time

from repyability import Network

LINK_RELIABILITY = 0.9
REPEATS = 5

# A grid's side, and its nodes' reliability.
CASES = [(10, 1.0), (8, 0.99)]


def grid(side: int) -> list[tuple[int, int]]:
    nodes = range(side * side)
    right = [(node, node + 1) for node in nodes if (node + 1) % side]
    return right + [(node, node + side) for node in nodes[:-side]]


def by_repyability(side: int, node_reliability: float) -> tuple[float, float]:
    """The reliability and the seconds that it took."""
    links = {f"link {u} {v}": (u, v, 1 - LINK_RELIABILITY) for u, v in grid(side)}
    failing = range(side * side) if node_reliability < 1 else range(0)
    started = time.perf_counter()
    network = Network(links, 0, side * side - 1, nodes=dict.fromkeys(failing, 1 - node_reliability))
    return float(network.sf()), time.perf_counter() - started


def by_netrel(program: str, side: int, node_reliability: float) -> tuple[float, float]:
    """The same, in a fresh process."""
    with tempfile.NamedTemporaryFile("w", suffix=".csv") as file:
        csv.writer(file).writerows([("source", "target"), *grid(side)])
        file.flush()
        command = [program, "reliability", file.name, "--method", "exact", "--json"]
        command += ["--link-reliability", str(LINK_RELIABILITY)]
        command += ["--node-reliability", str(node_reliability)]
        command += ["--terminals", f"0,{side * side - 1}"]
        answer = json.loads(subprocess.check_output(command))
    return answer["reliability"], answer["seconds"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--netrel", default="target/release/netrel")
    program = parser.parse_args().netrel
    print("| side | nodes | netrel (s) | RePyability (s) | ratio |\n|--:|--:|--:|--:|--:|")
    for side, nodes in CASES:
        ours = [by_netrel(program, side, nodes) for _ in range(REPEATS)]
        theirs = [by_repyability(side, nodes) for _ in range(REPEATS)]
        if not math.isclose(ours[0][0], theirs[0][0], rel_tol=1e-9):
            raise SystemExit(f"netrel gives {ours[0][0]} and RePyability {theirs[0][0]}")
        fast, slow = (statistics.median(run[1] for run in runs) for runs in (ours, theirs))
        print(f"| {side} | {nodes} | {fast:.3g} | {slow:.3g} | {slow / fast:.0f} |", flush=True)


if __name__ == "__main__":
    main()
