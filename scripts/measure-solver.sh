#!/usr/bin/env bash
# Prints the figures of docs/proofs.md, docs/solver.md and docs/planning.md. It needs GNU time.
# usage: measure-solver.sh proofs|large [PATH-TO-NETREL]
set -euo pipefail

part=${1:?usage: measure-solver.sh proofs|large [PATH-TO-NETREL]}
netrel=$(realpath "${2:-target/release/netrel}")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

random_costs() { "$netrel" generate --nodes "$1" --seed 7001; }

# A TSPLIB file of points in a square of side 10,000, from a generator that is the same in every shell.
points() {
    local state=7001 node x
    printf 'DIMENSION: %d\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n' "$1"
    for ((node = 1; node <= $1; node++)); do
        x=$(((state = state * 48271 % 2147483647) % 10000))
        echo "$node $x $(((state = state * 48271 % 2147483647) % 10000))"
    done
}

# kind, nodes, link reliability, target, seconds
solve() {
    "$1" "$2" >network
    command time --quiet --output=time.txt --format='%e s, %M kB' "$netrel" solve network --json \
        --link-reliability "$3" --target "$4" --time-limit "$5" >answer.json 2>/dev/null
    echo "$*: $(grep -E '^  "(status|cost|gap)"' answer.json | tr -d ' \n"') $(<time.txt)"
}

if [[ $part == proofs ]]; then
    for nodes in 20 40; do
        solve random_costs $nodes 0.9 0.95 20
        solve random_costs $nodes 0.99 0.995 20
        solve random_costs $nodes 0.999 0.99999 20
    done
    for nodes in 20 30 50 100; do
        solve points $nodes 0.9 0.95 20
        solve points $nodes 0.99 0.995 20
        solve points $nodes 0.999 0.99999 20
    done
else
    solve random_costs 200 0.9 0.95 30
    solve points 200 0.9 0.95 30
    for nodes in 1000 2500 10000; do
        solve points $nodes 0.999 0.9999 30
    done
fi
