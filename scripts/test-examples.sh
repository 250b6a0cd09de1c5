#!/usr/bin/env bash
# Runs both of the manual's outside algorithms in one study, beside NCE. It needs Python 3.
set -euo pipefail
cd "$(dirname "$0")/.."

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp examples/{python.toml,add_and_drop.py} "$work"
printf '[[algorithms]]\nname = "one-plus-one"\n' >>"$work/python.toml"

# The same profile and features as `cargo test`, which has built it already.
cargo build --quiet --profile test --workspace --examples
netrel() { "${CARGO_TARGET_DIR:-target}/debug/examples/one_plus_one" "$@"; }

fail() {
    echo "FAILED: $1" >&2
    exit 1
}

netrel run "$work/python.toml" --replications 1 --out "$work/study"
for label in nce add-and-drop:added=2 one-plus-one; do
    grep -q ">$label<" "$work/study/report.html" || fail "$label is not in the report"
    grep -q "^$label,8,.*,0,0\(,[^,]*\)\{6\}$" "$work/study/overall.csv" || fail "$label has failed runs"
done
for row in 2 4; do
    netrel replay "$work/study" --row $row --allow-command >/dev/null
done
netrel solve data/examples/islands.csv --target 0.999 --algorithm one-plus-one:flips=3 >/dev/null
[[ $(netrel solve --help) == *one-plus-one* ]] || fail "the help does not list the algorithm"
echo "the examples passed"
