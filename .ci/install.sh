#!/usr/bin/env bash
# Installs takeover outside the checkout, from its packages and from git, and runs `quick` with each.
# It checks what is committed, and takes two release builds, so .ci/run leaves it out.
set -euo pipefail
cd "$(dirname "$0")/.."
checkout=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# In the checkout's own target folder, cargo would take an earlier build for that of the git install.
export CARGO_TARGET_DIR=$scratch/target

# The install below is the build that verifies them.
cargo package --workspace --locked --no-verify
version=$(cargo pkgid -p takeover | sed 's/.*[#@]//')
cd "$scratch"
patches=()
for package in "$CARGO_TARGET_DIR"/package/takeover*-"$version".crate; do
    tar -xzf "$package"
    name=$(basename "$package" "-$version.crate")
    [[ $name == takeover || $name == takeover-testbed ]] ||
        patches+=(--config "patch.crates-io.$name.path='$scratch/$name-$version'")
done
cargo install --path "takeover-$version" --root from-packages "${patches[@]}"
cargo install --locked --git "file://$checkout" --root from-git takeover

for install in from-packages from-git; do
    "$install/bin/takeover" --version
    "$install/bin/takeover" run quick --db "$install/takeover.db" --format csv >"$install/rows.csv"
    awk -F, 'NR == 1 { for (i = 1; i <= NF; i++) if ($i == "m_best") best = i }
             NR > 1 && $best != "" && $best < 0 { found = 1 }
             END { exit !found }' "$install/rows.csv"
done
cmp from-packages/rows.csv from-git/rows.csv
echo "both installs ran quick, and in both a minority took over"
