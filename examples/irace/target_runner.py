#!/usr/bin/env python3
"""Makes one run for irace, and prints its cost."""

import sys

import netrel

seed, instance, *parameters = sys.argv[3:]
network = netrel.generate(15, seed=int(instance))
algorithm = ":".join(["ls-nga", *parameters])
run = netrel.run_once(
    network, algorithm, 0.95, link_reliability=0.9, seed=int(seed), evaluations=10_000
)
print(run.cost)
