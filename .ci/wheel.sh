#!/usr/bin/env bash
# Builds the wheel, and tests it in a fresh environment outside the checkout.
# It takes the dev profile, since an optimised build of every dependency would double the time of .ci/run.
set -euo pipefail
cd "$(dirname "$0")/.."
checkout=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

python3 -m venv "$scratch/environment"
PATH="$scratch/environment/bin:$PATH"
pip install --quiet --disable-pip-version-check --no-compile --requirement python/tests/requirements.txt
maturin build --locked --profile dev --compatibility linux --out "$scratch"
pip install --quiet --disable-pip-version-check "$scratch"/takeover-*-cp310-abi3-*.whl

cd "$scratch"
cp -r "$checkout/python/takeover" source
mypy --strict --ignore-missing-imports source
mypy --disallow-untyped-defs --ignore-missing-imports "$checkout/python/tests" "$checkout/python/benches"
python -m mypy.stubtest takeover._native --ignore-missing-stub
pytest -q -p no:cacheprovider "$checkout/python/tests"
