#!/usr/bin/env bash
# Regenerates results/reference: the paper's four studies, and the three further experiments.
set -euo pipefail
cd "$(dirname "$0")/.."

cargo build --release
# Full folders stay here, so that an interrupted update goes on. Remove it to start afresh.
full=results/reference-runs
target/release/netrel reproduce --out $full
for study in acceptance beyond tuning; do
    target/release/netrel run experiments/$study.toml --out $full/$study
done

find results/reference -mindepth 1 ! -name README.md -delete
cp $full/claims.csv results/reference
for folder in "$full"/*/; do
    kept=results/reference/$(basename "$folder")
    mkdir "$kept"
    cp -R "$folder"/{*.csv,manifest.json,report.html,plots} "$kept"
    # The runs are most of the bytes, and the command above makes them again.
    rm "$kept/runs.csv"
done
# The tuning's other tables have a column or a row for each of its many candidates.
find results/reference/tuning -mindepth 1 ! -name overall.csv -delete
