#!/usr/bin/env bash
# Shows that a run's time is the CPU time of its program and of all that it starts. It needs Linux.
# Usage: measure-program-time.sh NETREL
set -euo pipefail
netrel=$(realpath "$1")
cd "$(mktemp -d)"
trap 'rm -r "$PWD"' EXIT

# Each burner stops after one second of its own CPU time. The second is an orphan, which nobody waits for.
cat >mine.sh <<'SCRIPT'
burn() { sh -c 'while read -r line </proc/$$/stat; set -- $line; [ $((${14} + ${15})) -lt 100 ]; do :; done'; }
read -r problem
burn
echo '{"links": [0, 1, 2]}'
read -r answer
(burn &) | cat
sleep 2
SCRIPT
cat >study.toml <<'STUDY'
replications = 1
instances = [{ nodes = 3, link_reliability = 0.9, target = 0.5 }]
algorithms = [{ name = "mine", command = ["sh", "mine.sh"] }]
STUDY
"$netrel" run study.toml --out study >/dev/null 2>&1
echo "The program burns 1 s before its design, and 2 s in all. netrel records:"
python3 -c 'import csv; row = next(csv.DictReader(open("study/runs.csv"))); print(row["seconds_to_best"], row["seconds"])'
