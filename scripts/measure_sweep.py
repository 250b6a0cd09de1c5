#!/usr/bin/env python3
"""Solves networks of 20 to 20,000 nodes, and prints each design's gap to its bound (docs/solver.md).

usage: measure_sweep.py [PATH-TO-NETREL [NODES...]]
"""

import itertools
import json
import math
import pathlib
import random
import subprocess
import sys
import tempfile

SIZES = [20, 150, 151, 2000, 20_000]
LINK_RELIABILITY = 0.9999
TOWNS, DUCTS = 20, 20
Point = tuple[float, float]


def even(nodes: int, rng: random.Random) -> list[Point]:
    return [(rng.uniform(0, 1000), rng.uniform(0, 1000)) for _ in range(nodes)]


def clustered(nodes: int, rng: random.Random) -> list[Point]:
    towns = itertools.islice(itertools.cycle(even(TOWNS, rng)), nodes)
    return [(rng.gauss(x, 5), rng.gauss(y, 5)) for x, y in towns]


def roads(nodes: int, rng: random.Random) -> list[tuple[int, int, float]]:
    """A bent grid, with a quarter of its inner roads missing."""
    side = math.isqrt(nodes)
    places = [
        (it % side + rng.random() * 0.8, it // side + rng.random() * 0.8) for it in range(nodes)
    ]
    pairs = [(it - 1, it) for it in range(nodes) if it % side]
    pairs += [(it - side, it) for it in range(side, nodes)]
    degrees = [0] * nodes
    for node in itertools.chain(*pairs):
        degrees[node] += 1
    kept = []
    for one, other in rng.sample(pairs, len(pairs)):
        if min(degrees[one], degrees[other]) > 3:
            degrees[one], degrees[other] = degrees[one] - 1, degrees[other] - 1
        else:
            kept.append((one, other, 10 * math.dist(places[one], places[other])))
    return kept


def write(path: pathlib.Path, header: str, rows: list[str]) -> str:
    path.write_text("\n".join([header, *rows, ""]))
    return str(path)


def flags(layout: str, model: str, nodes: int, folder: pathlib.Path) -> list[str]:
    """The target allows five cuts of two links a node, or a terminal, so it needs rings with chords."""
    rng = random.Random(7001)
    if layout == "roads":
        links = roads(nodes, rng)
        rows = [f"n{one},n{other},{cost:.2f}" for one, other, cost in links]
        words = [write(folder / "links.csv", "source,target,cost", rows)]
        pairs = [(one, other) for one, other, _ in links]
    else:
        places = (even if layout == "even" else clustered)(nodes, rng)
        rows = [f"n{node},{x:.3f},{y:.3f}" for node, (x, y) in enumerate(places)]
        words = [write(folder / "sites.csv", "name,x,y", rows), "--all-pairs"]
        by_distance = [
            sorted(range(nodes), key=lambda it: math.dist(places[it], place))
            for place in places[:DUCTS]
        ]
        pairs = [(near[0], near[rank]) for near in by_distance for rank in (1, 2)]
    if model == "terminals":
        terminals = random.Random(7002).sample(range(nodes), max(nodes // 10, 5))
        words += ["--terminals", ",".join(f"n{it}" for it in terminals)]
    if model == "ducts":
        members = list(enumerate(pairs[: 2 * DUCTS]))
        rows = [
            f"duct {at // 2},{LINK_RELIABILITY},n{one},n{other}" for at, (one, other) in members
        ]
        words += [
            "--risk-groups",
            write(folder / "ducts.csv", "group,reliability,source,target", rows),
        ]
    target = 1 - 5 * nodes * (1 - LINK_RELIABILITY) ** 2
    return [*words, f"--link-reliability={LINK_RELIABILITY}", f"--target={target:.12f}"]


def gap(netrel: str, layout: str, model: str, nodes: int) -> str:
    seconds = 1 + nodes / 2000
    with tempfile.TemporaryDirectory() as folder:
        words = flags(layout, model, nodes, pathlib.Path(folder))
        command = [netrel, "solve", *words, f"--time-limit={seconds}", "--json"]
        answer = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
    return str(answer["status"]) if answer["gap"] is None else f"{answer['gap']:.1%}"


if __name__ == "__main__":
    program = sys.argv[1] if sys.argv[1:] else "target/release/netrel"
    sizes = [int(it) for it in sys.argv[2:]] or SIZES
    print("| sites | model |", " | ".join(f"{it:,}" for it in sizes), "|")
    for case in itertools.product(["even", "towns", "roads"], ["plain", "ducts", "terminals"]):
        print("|", " | ".join([*case, *(gap(program, *case, it) for it in sizes)]), "|", flush=True)
