#!/usr/bin/env bash
# Prints the wall time and peak memory behind the whole-program figures of docs/performance.md.
# It needs GNU time. usage: measure-scaling.sh [PATH-TO-NETREL]
set -euo pipefail

netrel=$(realpath "${1:-target/release/netrel}")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

measure() {
    rm -rf results
    measure_again "$@"
}

measure_again() {
    command time --output=time.txt --format='%e s, %M kB' "$netrel" "$@" >output.txt 2>notes.txt
    echo "netrel $*: $(<time.txt)"
}

measure factorial
measure factorial --replications 10 --threads 2
measure factorial --replications 10 --threads 1

cat >short.toml <<TOML
evaluations = 100
[[instances]]
set = "small"
nodes = [7, 8]
link_reliability = 0.9
target = 0.9
[[algorithms]]
name = "nce"
[[algorithms]]
name = "ls-nga"
TOML
sed '/^\[\[algorithms/,$d' short.toml >none.toml
measure run none.toml --replications 5000 --add nga
measure run short.toml --replications 5000
measure_again run short.toml --replications 5000 --add nga
measure_again run short.toml --replications 5000 --add nga

for nodes in 20 200; do
    "$netrel" generate --nodes $nodes --link-reliability 0.9 >"complete-$nodes.csv"
    "$netrel" generate --nodes $nodes --links $((nodes * 2)) --link-reliability 0.9 >"sparse-$nodes.csv"
    measure reliability "sparse-$nodes.csv" --method monte-carlo --samples 1e8
    measure solve "complete-$nodes.csv" --target 0.95 --algorithm nce --evaluations 4000
done
