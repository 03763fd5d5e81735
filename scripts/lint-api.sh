#!/usr/bin/env bash
# Usage: lint-api.sh COMMIT
# Fails if a Rust program written against that release's three stable crates would no longer compile.
set -euo pipefail
cd "$(dirname "$0")/.."
release=${1:?give the commit of a release}

if ! git cat-file -e "$release^{commit}" 2>/dev/null; then
    echo "warning: this checkout lacks $release, so the crates were not compared with it; fetch the whole history" >&2
    exit 0
fi
compare() {
    target/tools/bin/cargo-semver-checks semver-checks --baseline-rev "$release" --release-type minor "$@"
}
compare --package evenload-problem --package evenload-checker
# The feature `models` would build HiGHS twice more, and adds only `highs_version`, which the binary calls.
compare --package evenload-solver --only-explicit-features
