#!/usr/bin/env bash
# Opens the planner's pages in headless Chromium, at 10, 50, 300 and 2,000 sites. It runs
# check-page.js in each, and prints each. It needs root on Debian to install Chromium and Poppler.
# usage: test-pages.sh PATH-TO-NETREL
set -euo pipefail

netrel=$(realpath "${1:?usage: test-pages.sh PATH-TO-NETREL}")
checks=$(realpath "$(dirname "$0")/check-page.js")
if ! command -v chromium >/dev/null || ! command -v pdftotext >/dev/null; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
        chromium fonts-liberation poppler-utils >/dev/null
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

markup='<img src=x></text></script>'

# Random sites, of which the first has markup in its name. Each is joined to the one before it by a built link.
write_files() {
    local state=1 node x previous=$markup
    printf 'name,x (km),y (km)\n%s,500,500\n' "$markup" >sites.csv
    echo "source,target,cost,built,kind" >links.csv
    for ((node = 2; node <= $1; node++)); do
        x=$(((state = state * 48271 % 2147483647) % 1400))
        echo "Wide Site $node,$x,$(((state = state * 48271 % 2147483647) % 1000))" >>sites.csv
        printf '%s,Wide Site %s,9,yes,fibre\n' "$previous" $node >>links.csv
        ((node % 10)) || printf '%s,Wide Site %s,%s,no,%s\n' "$markup" $node $node "$markup" >>links.csv
        ((node % 5)) || printf 'Wide Site 2,Wide Site %s,%s,no,radio\n' $node $node >>links.csv
        previous="Wide Site $node"
    done
    printf 'group,reliability,x,y,radius\n%s,0.999999,300,300,40\n' "$markup" >hazards.csv
}

browser=(chromium --headless --disable-gpu --disable-quic --no-first-run --disable-sync
    --disable-background-networking --disable-component-update "--user-data-dir=$work/profile")
# Chromium does not start as root with its sandbox.
[[ $(id -u) != 0 ]] || browser+=(--no-sandbox)

fail() {
    echo "FAILED: netrel ${arguments[*]} on $sites sites: $1" >&2
    exit 1
}

check() {
    arguments=("$@")
    "$netrel" "$@" links.csv --node-file sites.csv --risk-groups hazards.csv --link-reliability 0.9999 \
        --title "$markup" --currency "$markup" --out page.html >/dev/null 2>log || fail "$(cat log)"
    { cat page.html && echo "<script>const sites = $sites;" && cat "$checks" && echo '</script>'; } >test.html
    verdict=$("${browser[@]}" --dump-dom "file://$work/test.html" 2>/dev/null | grep -o 'data-verdict="[^"]*"')
    [[ $verdict == 'data-verdict="passed"' ]] || fail "$verdict"

    # Long tables are slow to print, and play no part in what is on the first two sheets.
    sed '/^<details>/,/<\/details>$/d' page.html >test.html
    "${browser[@]}" --no-pdf-header-footer --print-to-pdf=page.pdf "file://$work/test.html" >/dev/null 2>&1
    [[ $(pdftotext -l 1 page.pdf -) == *Assumptions*Fixed* ]] || fail "the first sheet is not whole"
    [[ $(pdftotext -f 2 -l 2 page.pdf -) == "In detail"* ]] || fail "the detail does not start the second sheet"
}

for sites in 10 50 300 2000; do
    write_files $sites
    check reliability --sources "Wide Site 2,Wide Site 3"
    check solve --budget 5000 --evaluations 300
    check frontier --from 0.5 --to 0.99999 --points 3 --evaluations 300
done
echo "Page tests passed"
