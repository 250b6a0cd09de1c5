#!/usr/bin/env bash
# Prints the figures of docs/solver.md and docs/proofs.md. It needs GNU time.
# usage: measure-solver.sh large|proofs [PATH-TO-NETREL]
set -euo pipefail

part=${1:?usage: measure-solver.sh large|proofs [PATH-TO-NETREL]}
netrel=$(realpath "${2:-target/release/netrel}")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

random_costs() { "$netrel" generate --nodes "$1" --seed "$2"; }

# A TSPLIB file of points in a square, from a generator that is the same in every shell.
points() {
    local state=$2 node x
    printf 'DIMENSION: %d\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n' "$1"
    for ((node = 1; node <= $1; node++)); do
        x=$(((state = state * 48271 % 2147483647) % 1000))
        echo "$node $x $(((state = state * 48271 % 2147483647) % 1000))"
    done
}

# kind, nodes, seed, link reliability, target, algorithm, seconds
solve() {
    "$1" "$2" "$3" >network
    # NCE gets the published rule, its fastest, even though its design may then miss the target.
    local acceptance=exact
    [[ $6 != nce ]] || acceptance=monte-carlo
    command time --quiet --output=time.txt --format='%e s, %M kB' "$netrel" solve network --json \
        --link-reliability "$4" --target "$5" --algorithm "$6" --time-limit "$7" \
        --acceptance $acceptance >answer.json || [[ $6 == nce ]]
    echo "$*: $(grep -E '^  "(status|cost|lower_bound|reliability_method)"' answer.json | tr -d ' \n"') $(<time.txt)"
}

for kind in random_costs points; do
    if [[ $part == large ]]; then
        for algorithm in annealing nce; do
            solve $kind 100 7001 0.9 0.95 $algorithm 10
            solve $kind 200 7001 0.9 0.95 $algorithm 60
        done
    else
        sizes=$([[ $kind == points ]] && echo 14 17 20 || echo 20 30 40)
        for nodes in $sizes; do
            solve $kind "$nodes" 7001 0.9 0.9 exact 60
            solve $kind "$nodes" 7001 0.9 0.95 exact 60
            solve $kind "$nodes" 7001 0.95 0.95 exact 60
        done
    fi
done
