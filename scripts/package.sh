#!/usr/bin/env bash
# Builds dist/netrel-VERSION-TARGET.tar.gz: the program, with its manual, examples and completions.
set -euo pipefail
cd "$(dirname "$0")/.."

stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
cargo install --locked --no-track --path crates/runner --root "$stage"
netrel=$stage/bin/netrel
name=netrel-$("$netrel" --version | cut -d' ' -f2)-$(rustc -vV | sed -n 's/^host: //p')

mkdir -p "$stage/$name"/{completions,scripts,results} dist
cp -R "$netrel" README.md LICENSE docs data examples experiments "$stage/$name"
cp -R results/reference "$stage/$name/results"
cp scripts/slurm-submit.sh "$stage/$name/scripts"
for shell in bash zsh fish; do
    "$netrel" completions "$shell" >"$stage/$name/completions/netrel.$shell"
done
tar -czf "dist/$name.tar.gz" -C "$stage" "$name"
echo "dist/$name.tar.gz"
