"""An algorithm for netrel: add a few random links, then drop all that can be spared."""

import json
import random
import sys

problem = json.loads(sys.stdin.readline())
rng = random.Random(problem["seed"])
costs = [link["cost"] for link in problem["links"]]


def is_feasible(links: set[int]) -> bool:
    """Spends one evaluation. netrel closes the input when the run is over."""
    print(json.dumps({"links": sorted(links)}), flush=True)
    answer = sys.stdin.readline()
    if not answer:
        sys.exit()
    return bool(json.loads(answer)["feasible"])


best = set(range(len(costs)))
while True:
    design = best | set(rng.choices(range(len(costs)), k=problem["parameters"]["added"]))
    for link in sorted(design, key=lambda link: -costs[link] * rng.random()):
        if is_feasible(design - {link}):
            design.remove(link)
    best = min(design, best, key=lambda links: sum(costs[link] for link in links))
