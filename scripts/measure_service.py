#!/usr/bin/env python3
"""Evaluates and designs services of several sizes, and prints the figures of docs/service.md.

usage: measure_service.py [PATH-TO-NETREL]
"""

import json
import os
import pathlib
import random
import subprocess
import sys
import tempfile
import time
from typing import Any

# The number of sites, and the seconds that each design gets.
DESIGNS = [(12, 10), (60, 10), (300, 10), (1200, 60), (12_000, 60)]


def run(*command: str) -> tuple[dict[str, Any], str]:
    """The answer, and the time and memory that it took."""
    started = time.monotonic()
    child = subprocess.Popen(
        [*command, "--json"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    )
    assert child.stdout is not None
    answer: dict[str, Any] = json.load(child.stdout)
    megabytes = os.wait4(child.pid, 0)[2].ru_maxrss // 1000
    return answer, f"{time.monotonic() - started:.2f} s | {megabytes} MB"


def grid(side: int) -> list[tuple[int, int]]:
    right = [(node, node + 1) for node in range(side * side) if (node + 1) % side]
    return right + [(node, node + side) for node in range(side * side - side)]


def tree_with_rings(nodes: int) -> list[tuple[int, int]]:
    """One node in 25 closes a ring with its great-grandparent."""
    rng = random.Random(1)
    parents = [0] + [rng.randrange(max(0, node - 50), node) for node in range(1, nodes)]
    rings = [(node, parents[parents[parents[node]]]) for node in range(400, nodes, 25)]
    return list(enumerate(parents))[1:] + rings


def sites(count: int) -> str:
    """They lie in a square of 1000 km. One in 20 has a target of 99.999%."""
    rng, sources = random.Random(count), max(2, count // 400)
    rows = (
        f"s{site},{rng.uniform(0, 1000):.2f},{rng.uniform(0, 1000):.2f},"
        f"{site < sources},{'0.99999' if site % 20 == 10 else ''}"
        for site in range(count)
    )
    return "\n".join(["name,x_km,y_km,source,target", *rows, ""])


def main(netrel: str, path: pathlib.Path) -> None:
    for count, seconds in DESIGNS:
        path.write_text(sites(count))
        reading = [str(path), "--all-pairs", "--service", f"--node-file={path}"]
        reading += ["--km-per-cut=450", "--repair-hours=18"]
        answer, spent = run(netrel, "solve", *reading, "--target=0.999", f"--time-limit={seconds}")
        print(f"| {count} | {answer['status']} | {answer['gap']:.1%} | {spent} |", flush=True)
    # A child starts with this script's memory, so the large networks come last.
    networks = {"tree": tree_with_rings(100_000), "grid 10": grid(10), "grid 30": grid(30)}
    for name, links in networks.items():
        path.write_text("source,target\n" + "".join(f"{one},{other}\n" for one, other in links))
        answer, spent = run(
            netrel, "reliability", str(path), "--sources=0", "--link-reliability=0.999"
        )
        print(f"| {name} | {answer['method']} | {spent} |", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        program = sys.argv[1] if sys.argv[1:] else "target/release/netrel"
        main(program, pathlib.Path(folder, "network.csv"))
