#!/usr/bin/env bash
# Prints the figures of docs/proofs.md and docs/solver.md. It needs GNU time and jq.
# usage: measure-solver.sh proofs|planning [PATH-TO-NETREL]
set -euo pipefail

part=${1:?usage: measure-solver.sh proofs|planning [PATH-TO-NETREL]}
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

# kind, nodes, link reliability, target, seconds, and any further flags
solve() {
    "$1" "$2" >network
    command time --quiet --output=time.txt --format='%e s, %M kB' "$netrel" solve network --json \
        --link-reliability "$3" --target "$4" --time-limit "$5" "${@:6}" >answer.json 2>/dev/null
    echo "$*: $(jq -c '{status, cost, gap}' answer.json) $(<time.txt)"
}

# Twenty ducts, each with the links from one of the first sites to ten others.
ducts() {
    local duct other
    echo group,reliability,source,target
    for ((duct = 1; duct <= 20; duct++)); do
        for ((other = 1; other <= 10; other++)); do
            echo "$duct,0.9999,$duct,$((duct + other))"
        done
    done
}

case $part in
proofs)
    for problem in "random_costs "{20,40} "points "{20,30,50,100}; do
        read -r kind nodes <<<"$problem"
        solve "$kind" "$nodes" 0.9 0.95 20
        solve "$kind" "$nodes" 0.99 0.995 20
        solve "$kind" "$nodes" 0.999 0.99999 20
    done
    ;;
planning)
    ducts >ducts.csv
    for target in 0.99 0.9999 0.99999; do
        solve points 50 0.999 $target 10 --terminals 1,2,3,4,5,6,7,8,9,10 --risk-groups ducts.csv
    done
    "$netrel" frontier network --link-reliability 0.99 --from 0.95 --to 0.9999 --points 20 --json >frontier.json
    echo "frontier: $(jq .seconds frontier.json) s"
    jq -r '.designs[] | "\(.target) \(.cost)"' frontier.json | while read -r target cost; do
        echo "at $cost, against $(solve points 50 0.99 "$target" 10)"
    done
    ;;
esac
