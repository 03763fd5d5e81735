#!/usr/bin/env bash
# Usage: test-released-worker.sh BINARY COMMIT
# Builds the release COMMIT, and has its worker run a campaign for a coordinator that is BINARY.
set -euo pipefail
evenload=$(realpath "$1") release=$2
cd "$(dirname "$0")/.."
instances=$PWD/tests/released/rules.jsonl
released=$(realpath -m "target/released/$release")

if [[ ! -x $released/evenload ]]; then
    mkdir -p "$released/source"
    git archive "$release" | tar -xm -C "$released/source"
    (cd "$released/source" && CARGO_TARGET_DIR=$released/source/target cargo build --locked --workspace --release)
    mv "$released/source/target/release/evenload" "$released/"
    rm -rf "$released/source"
fi

work=$(mktemp -d)
trap 'jobs -p | xargs -r kill; wait; rm -rf "$work"' EXIT
cd "$work"
export EVENLOAD_DATA_DIR=$work/data
"$evenload" coordinator --listen 127.0.0.1:0 >url &
until [[ -s url ]]; do
    kill -0 $!
    sleep 0.1
done

head -n 1 "$instances" >small.jsonl
"$evenload" campaign create models --instances small.jsonl --methods milp,miq1,miq2 --time-limit 60s
"$evenload" campaign create paper --methods bnb,bnb-range,bnb-makespan --time-limit 60s
"$evenload" campaign create rules --instances "$instances" --methods bnb --time-limit 1s
"$released/evenload" worker --coordinator "$(<url)" --exit-when-idle 2s

for campaign in models paper rules; do
    "$evenload" verify --campaign "$campaign"
done
amiss=$("$evenload" sql --format csv "
    SELECT campaign, instance, method, 'no result' FROM tasks WHERE state <> 'done'
    UNION ALL SELECT campaign, instance, method, outcome FROM attempts WHERE outcome IN ('refused', 'crashed')
    UNION ALL SELECT campaign, instance, method, 'unproved' FROM results
    WHERE campaign = 'paper' AND NOT certified OR campaign = 'models' AND status <> 'optimal'" | tail -n +2)
if [[ -n $amiss ]]; then
    echo "$amiss" >&2
    exit 1
fi
echo "The worker of $release finished every campaign."
