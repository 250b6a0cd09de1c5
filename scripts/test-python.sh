#!/usr/bin/env bash
# Builds the source distribution, and the wheel from that. Then it installs the wheel in a fresh
# environment away from the checkout, and tests it there.
set -euo pipefail
cd "$(dirname "$0")/.."

root=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
python3 -m venv "$work/environment"
PATH=$work/environment/bin:$PATH
export PIP_DISABLE_PIP_VERSION_CHECK=1 PYTHONDONTWRITEBYTECODE=1

pip install --quiet "maturin>=1.9.4,<2"
maturin sdist --out "$work"
cd "$work"
# The archive's files have a fixed date, with which cargo would reuse its build of older sources.
tar --extract --touch --file netrel-*.tar.gz
# The checkout has built the dependencies already.
CARGO_TARGET_DIR=$root/target pip wheel --quiet --no-deps ./netrel-*/
pip install --quiet netrel-*-abi3-*.whl -r "$root/python/tests/requirements.txt"
pytest --quiet -p no:cacheprovider "$root/python/tests"
mypy --strict "$root/python/netrel"
python -m mypy.stubtest netrel._native
