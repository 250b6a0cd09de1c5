#!/usr/bin/env python3
"""Times netrel and graphillion side by side on edge lists, with links of reliability 0.9.

Needs `pip install graphillion`. With no files it makes grids, a complete graph and a cubic one.
"""

import argparse
import csv
import itertools
import json
import math
import multiprocessing
import random
import subprocess
import tempfile
import time
from pathlib import Path

from graphillion import GraphSet

LINK_RELIABILITY = 0.9

Links = list[tuple[int, int]]


def grid(side: int) -> Links:
    nodes = range(side * side)
    right = [(node, node + 1) for node in nodes if (node + 1) % side]
    return right + [(node, node + side) for node in nodes[:-side]]


def cubic(nodes: int) -> Links:
    """A ring, and a random matching of nodes that are not neighbours on it."""
    order, rng = list(range(nodes)), random.Random(1)
    while True:
        rng.shuffle(order)
        chords = list(zip(order[::2], order[1::2], strict=True))
        if all(abs(u - v) not in (1, nodes - 1) for u, v in chords):
            return [(node, (node + 1) % nodes) for node in range(nodes)] + chords


def read(path: Path) -> Links:
    with path.open(newline="") as file:
        return [(int(row["source"]), int(row["target"])) for row in csv.DictReader(file)]


def by_graphillion(links: Links) -> tuple[float, float]:
    """The reliability and the seconds that it took, link ordering included."""
    started = time.perf_counter()
    GraphSet.set_universe(links)
    nodes = sorted({node for link in links for node in link})
    reliability = GraphSet.reliability(dict.fromkeys(links, LINK_RELIABILITY), nodes)
    return reliability, time.perf_counter() - started


def by_netrel(program: str, links: Links) -> tuple[float, float]:
    """The reliability and the median seconds of five fresh processes."""
    with tempfile.NamedTemporaryFile("w", suffix=".csv") as file:
        csv.writer(file).writerows([("source", "target"), *links])
        file.flush()
        command = [program, "reliability", file.name, "--method", "exact", "--json"]
        command += ["--link-reliability", str(LINK_RELIABILITY)]
        answers = [json.loads(subprocess.check_output(command)) for _ in range(5)]
    return answers[0]["reliability"], sorted(answer["seconds"] for answer in answers)[2]


def compare(name: str, links: Links, program: str, timeout: float) -> str:
    ours, our_seconds = by_netrel(program, links)
    # A process of its own, since graphillion cannot be stopped from inside.
    with multiprocessing.Pool(1) as pool:
        try:
            theirs, their_seconds = pool.apply_async(by_graphillion, [links]).get(timeout)
        except multiprocessing.TimeoutError:
            return f"| {name} | {our_seconds:.3g} | over {timeout:g} | |"
    if not math.isclose(ours, theirs, rel_tol=1e-9):
        raise SystemExit(f"{name}: netrel gives {ours} and graphillion {theirs}")
    ratio = their_seconds / our_seconds
    return f"| {name} | {our_seconds:.3g} | {their_seconds:.3g} | {ratio:.0f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="CSV files with source,target")
    parser.add_argument("--netrel", default="target/release/netrel")
    parser.add_argument("--timeout", type=float, default=60, help="seconds for graphillion")
    arguments = parser.parse_args()
    cases = {path.stem: read(path) for path in arguments.files} or {
        "cubic-50": cubic(50),
        "dense-12": list(itertools.combinations(range(12), 2)),
        "grid-8x8": grid(8),
        "grid-10x10": grid(10),
    }
    print("| network | netrel (s) | graphillion (s) | ratio |\n|---|--:|--:|--:|")
    for name, links in cases.items():
        print(compare(name, links, arguments.netrel, arguments.timeout), flush=True)


if __name__ == "__main__":
    main()
