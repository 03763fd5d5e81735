#!/usr/bin/env bash
# Fails if the tests turn on a feature of a crate that the binary uses too. That crate, and every crate
# above it, would be compiled once for `make run` and again for `make test`.
set -euo pipefail
cd "$(dirname "$0")/.."

crates() {
    cargo tree --locked --workspace --edges "$1" --prefix none --format '{p} [{f}]' | sed 's/ (\*)//' | sort -u
}

twice=$(awk 'NR == FNR { name[$1 $2]; line[$0]; next } $1 $2 in name && !($0 in line)' \
    <(crates normal,build) <(crates normal,build,dev))
if [[ -n $twice ]]; then
    printf '%s\n' 'The tests would compile these again, with other features:' "$twice" >&2
    exit 1
fi

# The checker's trusted base has none of the readers, the generator or the LP writer.
if cargo tree --locked --package evenload-checker --edges normal --format '{p} [{f}]' | grep 'evenload-problem.*\[.\+\]'; then
    echo 'The checker must build with no feature of evenload-problem.' >&2
    exit 1
fi
