#!/usr/bin/env python3
"""Sets netrel's tuning against irace and against random search, with 1000 runs each (docs/tuning.md).

It needs the Python package, and `Rscript` with irace. The argument is the number of seeds.
"""

import json
import math
import pathlib
import random
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import netrel

RUNS, TRAINING_SEEDS, EVALUATIONS = 1000, range(100, 120), 10_000
Values = dict[str, float]
# Each parameter's two ends, and whether its scale is logarithmic. Only `population` is whole.
Ranges = dict[str, tuple[float, float, bool]]


@dataclass
class Case:
    algorithm: str
    distances: bool
    ranges: Ranges


SHARED: Ranges = {
    "crossover": (0, 1, False),
    "scaling": (1.1, 4, False),
    "penalty": (0.1, 1000, True),
}
CASES = [
    Case(
        "ls-nga",
        False,
        {
            "population": (10, 1000, True),
            "mutation": (0, 1, False),
            "drop_rate": (0, 1, False),
            **SHARED,
        },
    ),
    Case("nga", True, {"population": (4, 500, True), "max_flips": (0.1, 5, True), **SHARED}),
]

TARGET_RUNNER = """#!{python}
import sys, netrel
seed, instance, *parameters = sys.argv[3:]
network = netrel.generate(15, seed=int(instance), distances={distances}, link_reliability=0.9)
algorithm = ":".join(["{algorithm}", *parameters])
print(netrel.run_once(network, algorithm, 0.95, seed=int(seed), evaluations={evaluations}).cost)
"""


def inline(value: object) -> str:
    """The value as TOML."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {inline(it)}" for key, it in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(inline, value)) + "]"
    return json.dumps(value)


def instances(case: Case, seeds: range) -> list[dict[str, object]]:
    setting = {"link_reliability": 0.9, "target": 0.95, "distances": case.distances}
    return [{"nodes": 15, "seed": seeds.start, "count": len(seeds), **setting}]


def run_study(**keys: object) -> netrel.Study:
    with tempfile.TemporaryDirectory() as folder:
        file = pathlib.Path(folder, "study.toml")
        keys = {"evaluations": EVALUATIONS, "replications": 1} | keys
        file.write_text("".join(f"{key} = {inline(it)}\n" for key, it in keys.items()))
        return netrel.run(file, out=f"{folder}/out")


def by_netrel(case: Case, seed: int) -> Values:
    ranges = {
        name: {"from": low, "to": high, "scale": "log" if is_log else "linear"}
        for name, (low, high, is_log) in case.ranges.items()
    }
    started, before = time.monotonic(), resource.getrusage(resource.RUSAGE_SELF)
    study = run_study(
        seed=seed,
        reference_seconds=0,
        instances=instances(case, range(1, 2)),
        algorithms=[{"name": case.algorithm, **ranges}],
        tuning={"runs": RUNS, "instances": instances(case, TRAINING_SEEDS)},
    )
    after = resource.getrusage(resource.RUSAGE_SELF)
    cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    runs = sum(row["seconds"] for row in study.rows("tuning"))
    print(f"  {time.monotonic() - started:.1f} s; CPU {cpu:.1f} s, of which runs {runs:.1f} s")
    pairs = (it.split("=") for it in study.rows("winners")[0]["winner"].split(", "))
    return {name: float(value) for name, value in pairs}


def by_random_search(case: Case, seed: int) -> Values:
    """The defaults and random candidates run once on each training instance. The lowest Δavg wins."""
    rng = random.Random(seed)

    def draw(name: str, low: float, high: float, is_log: bool) -> float:
        logarithm = rng.uniform(math.log(low), math.log(high)) if is_log else None
        value = rng.uniform(low, high) if logarithm is None else math.exp(logarithm)
        return round(value) if name == "population" else value

    candidates: list[Values] = [{}]
    while len(candidates) < RUNS // len(TRAINING_SEEDS):
        candidates.append({name: draw(name, *it) for name, it in case.ranges.items()})
    keys = {"seed": seed, "reference_seconds": 0, "instances": instances(case, TRAINING_SEEDS)}
    deltas = delta_avg(case, candidates, keys)
    return candidates[deltas.index(min(deltas))]


def by_irace(case: Case, seed: int) -> Values:
    with tempfile.TemporaryDirectory() as name:
        folder, runner = pathlib.Path(name), pathlib.Path(name, "target-runner")
        runner.write_text(
            TARGET_RUNNER.format(python=sys.executable, evaluations=EVALUATIONS, **vars(case))
        )
        runner.chmod(0o755)
        lines = (
            f'{name} "{name}=" {"ri"[name == "population"]}{",log" * is_log} ({low}, {high})\n'
            for name, (low, high, is_log) in case.ranges.items()
        )
        (folder / "parameters.txt").write_text("".join(lines))
        (folder / "instances.txt").write_text("".join(f"{it}\n" for it in TRAINING_SEEDS))
        (folder / "scenario.txt").write_text(
            f'maxExperiments = {RUNS}\nseed = {seed}\ntrainInstancesDir = ""\n'
            'trainInstancesFile = "instances.txt"\n'
        )
        command = ["Rscript", "-e", "library(irace); irace_cmdline(character(0))"]
        said = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
    best = said.stdout.split("# Best configurations as commandlines")[1].splitlines()[1]
    return {name: float(value) for name, value in (it.split("=") for it in best.split()[1:])}


def delta_avg(case: Case, candidates: list[Values], keys: dict[str, Any]) -> list[float]:
    tables = [{"name": case.algorithm, "label": f"c{at}", **it} for at, it in enumerate(candidates)]
    return [row["delta_avg"] for row in run_study(algorithms=tables, **keys).rows("overall")]


def measure(case: Case, seeds: range) -> None:
    print(case.algorithm)
    winners: dict[str, list[Values]] = {"defaults": [{}]}
    winners["netrel"] = [by_netrel(case, seed) for seed in seeds]
    winners["random search"] = [by_random_search(case, seed) for seed in seeds]
    with ThreadPoolExecutor(2) as pool:
        winners["irace"] = list(pool.map(lambda seed: by_irace(case, seed), seeds))
    keys = {"replications": 5, "instances": instances(case, range(500, 540))}
    deltas = iter(delta_avg(case, [it for each in winners.values() for it in each], keys))
    for tuner, each in winners.items():
        own = sorted(next(deltas) for _ in each)
        print(f"  {tuner}: mean {statistics.mean(own):.2f} of", *(f"{it:.2f}" for it in own))


if __name__ == "__main__":
    for case in CASES:
        measure(case, range(1, 1 + int(sys.argv[1])))
