#!/usr/bin/env bash
# Regenerates results/reference: the reproduction, ten fresh draws, and the further experiments.
set -euo pipefail
cd "$(dirname "$0")/.."

cargo build --release
netrel=target/release/netrel
# Full folders stay here, so that an interrupted update goes on. Remove it to start afresh.
full=results/reference-runs
$netrel reproduce --out $full/reproduce
$netrel draws 10 --out $full/draws
$netrel run experiments/published-moderate.toml --acceptance monte-carlo \
    --out $full/published-moderate-monte-carlo
for study in factorial published-small published-moderate published-sampling; do
    $netrel run experiments/$study.toml --acceptance monte-carlo --estimator reduced \
        --out $full/$study-reduced
done
for study in acceptance beyond geographic-defaults terminals budget tuning tuning-edges; do
    $netrel run experiments/$study.toml --out $full/$study --reuse $full/reproduce
done

$netrel run experiments/geographic.toml --out $full/geographic --reuse $full/geographic-defaults

# Copies the named files of one study.
keep() {
    local folder=$1 kept
    kept=results/reference/$(basename "$folder")
    shift
    mkdir "$kept"
    (cd "$folder" && cp -R "$@" "$OLDPWD/$kept")
}

find results/reference -mindepth 1 ! -name README.md -delete
cp $full/reproduce/{claims.csv,verdicts.csv,report.html} results/reference
for folder in "$full"/reproduce/*/ "$full"/{acceptance,beyond,geographic,geographic-defaults,terminals,budget,published-moderate-monte-carlo}; do
    tables=("$folder"/*.csv)
    keep "$folder" "${tables[@]##*/}" manifest.json report.html plots
    gzip -9 --no-name <"$folder/journal.jsonl" >"results/reference/$(basename "$folder")/journal.jsonl.gz"
done
for race in "$full"/geographic/races/*/; do
    kept=results/reference/geographic/races/$(basename "$race")
    mkdir -p "$kept"
    cp "$race/manifest.json" "$kept"
    gzip -9 --no-name <"$race/journal.jsonl" >"$kept/journal.jsonl.gz"
done
cp $full/geographic/races/.netrel-races results/reference/geographic/races
cp $full/geographic/tuned.toml results/reference/geographic
# `netrel report` makes these again from the runs.
rm results/reference/*/{runs.csv,plots/*.csv} results/reference/geographic/tuning.csv
for folder in "$full"/*-reduced; do
    keep "$folder" claims.csv overall.csv
done
keep $full/draws claims.csv verdicts.csv
keep $full/tuning overall.csv
keep $full/tuning-edges overall.csv
