#!/usr/bin/env bash
# Opens the planner's pages in headless Chromium, at 10, 50 and 1,000 nodes, and runs check-page.js in
# each. It needs root on Debian to install Chromium.
# usage: test-pages.sh PATH-TO-NETREL
set -euo pipefail

netrel=$(realpath "${1:?usage: test-pages.sh PATH-TO-NETREL}")
checks=$(realpath "$(dirname "$0")/check-page.js")
if ! command -v chromium >/dev/null; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
        chromium fonts-liberation >/dev/null
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# Random sites, of which the first has markup in its name.
sites() {
    local state=1 node x
    printf 'name,x,y\n<img src=x></text></script>,500,500\n'
    for ((node = 2; node <= $1; node++)); do
        x=$(((state = state * 48271 % 2147483647) % 1000))
        echo "Wide Site $node,$x,$(((state = state * 48271 % 2147483647) % 1000))"
    done
}

browser=(chromium --headless --disable-gpu --disable-quic --no-first-run --disable-sync
    --disable-background-networking --disable-component-update "--user-data-dir=$work/profile")
# Chromium does not start as root with its sandbox.
[[ $(id -u) != 0 ]] || browser+=(--no-sandbox)

# The nodes, the fewest names that must show, and then netrel's arguments.
check() {
    sites "$1" >sites.csv
    "$netrel" "${@:3}" --link-reliability 0.99 --out page.html >/dev/null 2>log || cat log >&2
    { cat page.html && echo "<script>const fewestNames = $2;" && cat "$checks" && echo '</script>'; } >test.html
    rm page.html
    verdict=$("${browser[@]}" --dump-dom "file://$work/test.html" 2>/dev/null | grep -o 'data-verdict="[^"]*"')
    if [[ $verdict != 'data-verdict="passed"' ]]; then
        echo "FAILED: netrel ${*:3} on $1 sites: $verdict" >&2
        exit 1
    fi
}

check 10 10 frontier sites.csv --all-pairs --from 0.9 --to 0.999 --points 5 --evaluations 5000
check 10 10 reliability sites.csv --all-pairs
check 50 50 solve sites.csv --all-pairs --budget 8000 --evaluations 5000
check 50 50 solve sites.csv --all-pairs --sources "Wide Site 2,Wide Site 3" --target 0.98 --evaluations 5000
check 1000 950 solve sites.csv --all-pairs --target 0.9 --evaluations 500000
echo "Page tests passed"
