#!/usr/bin/env bash
# Usage: make-fixtures.sh BINARY CHECKOUT FOLDER
# Records what a release stores, with that release's binary and protos, for tests/system/released.rs.
# It uses all that the latest release can do, so an earlier one needs the script of its own time.
set -euo pipefail
here=$(realpath "$(dirname "$0")")
PATH=$(realpath "$here/../../target/venv/bin"):$PATH
evenload=$(realpath "$1") protos=$(realpath "$2/proto") out=$(realpath -m "$3")
mkdir -p "$out/views" "$out/archives"
work=$(mktemp -d)
trap 'jobs -p | xargs -r kill; wait; rm -rf "$work"' EXIT
cd "$work"
export EVENLOAD_DATA_DIR=$work/data EVENLOAD_LOG_LEVEL=error

buf build "$protos" --exclude-source-info --output "$out/descriptors.binpb"

for objective in nsswd range makespan; do
    "$evenload" solve "$here/rules.jsonl" --objective "$objective" --json --certificate
    "$evenload" solve "$here/unproved.jsonl" --objective "$objective" --time-limit 200ms --json --certificate
done >"$out/certificates.jsonl"

count() { "$evenload" sql --format csv "SELECT count(*) FROM $1" | tail -n 1; }
wait_for() { until (($(count "$1") >= $2)); do sleep 0.1; done; }
create() { "$evenload" campaign create "$@" >/dev/null; }

"$evenload" coordinator --listen 127.0.0.1:0 --lease 3s >url &
until [[ -s url ]]; do sleep 0.1; done
url=$(<url)

# A worker played by hand, for the attempts that a sound one never makes.
call() {
    buf curl --protocol grpc --http2-prior-knowledge --schema "$out/descriptors.binpb" --data "$2" \
        --header "authorization: Bearer $(<data/worker.token)" "$url/evenload.v1.WorkerService/$1"
}
attempt() {
    local id='"AAAAAAAAAAAAAAAAAAAAAQ=="' lease
    call Heartbeat '{"worker": {"id": '"$id"', "host": "played", "slots": 1}}' >/dev/null
    lease=$(call LeaseTasks '{"worker_id": '"$id"', "max_tasks": 1, "wait_seconds": 10}' |
        python -c 'import json, sys; print(json.dumps(json.load(sys.stdin)["tasks"][0]["lease"]))')
    [[ -z $1 ]] || call ReportTasks '{"reports": [{"lease": '"$lease, $1"'}]}' >/dev/null
}

printf '%s\n' 'job,hours' 'mill,1.5' 'drill,2.25' '"grind, é",0.75' 'weld,2' 'paint,1' >named.csv
"$evenload" import named.csv --machines 2 --set small >/dev/null
"$evenload" import "$here/rules.jsonl" --set rules >/dev/null
poor='"schedule": {"assignment": [0, 0, 0, 1, 1], "criteria": {"sum_squares": "292500", "range": 150, "makespan": 450}}'

create failed --instances small --methods bnb --time-limit 60s
attempt '"ending": "ENDING_RELEASED", "detail": "the worker was told to stop"'
attempt ''
wait_for "attempts WHERE outcome = 'expired'" 1
attempt '"ending": "ENDING_COMPLETED", "schedule": {"assignment": [7]}'
attempt '"ending": "ENDING_CRASHED", "detail": "the solver process ended with signal: 9", '"$poor"
attempt '"ending": "ENDING_CRASHED", "detail": "the solver process ended with signal: 11"'

create spoiled --instances small --methods milp,miq1,miq2 --time-limit 60s --memory-limit 1G
attempt '"ending": "ENDING_COMPLETED", "seconds": 0.5, "cpu_seconds": 0.5, "bound": {"range": 150}, '"$poor"
attempt '"ending": "ENDING_OVERRUN", "seconds": 65, "cpu_seconds": 0.2, '"$poor"
attempt '"ending": "ENDING_MEMORY_LIMIT", "seconds": 2, "cpu_seconds": 2, "peak_memory_bytes": 1100000000'

create paused --instances small --methods milp,miq1,bnb --time-limit 60s
attempt '"ending": "ENDING_COMPLETED", "seconds": 60, "cpu_seconds": 60, '"$poor"
"$evenload" campaign pause paused >/dev/null
create cancelled --instances small --methods bnb
"$evenload" campaign cancel cancelled >/dev/null

create finished --instances small --methods milp,miq1,miq2,bnb,bnb-range,bnb-makespan --time-limit 60s
create proofs --instances rules --methods bnb,bnb-range,bnb-makespan --time-limit 60s --per-cell 2
declared=(--instances small --solvers "$here/solvers.toml")
create declared "${declared[@]}" --methods deal,bnb --repeats 2 --time-limit 60s --priority 1
"$evenload" campaign extend declared --methods bnb-makespan >/dev/null
create late "${declared[@]}" --methods tardy,bnb-makespan --time-limit 500ms
create faulty "${declared[@]}" --methods mute --time-limit 60s
create open --instances "$here/unproved.jsonl" --methods bnb,bnb-makespan --time-limit 100ms

# The results record a host's name, and this one's is of no interest.
work_until_idle() {
    unshare --user --map-current-user --keep-caps --uts sh -c 'hostname node && exec "$@"' - \
        "$evenload" worker --coordinator "$url" --exit-when-idle 1s "$@"
}
work_until_idle --slots 1 --solvers "$here/solvers.toml"

# This worker has no declared solver, and so leaves the tasks of `deal`.
create longer --from open --only unproved --time-limit 200ms --cores-per-solve 2
create unfinished "${declared[@]}" --methods deal,bnb-makespan --repeats 2 --time-limit 60s
work_until_idle --slots 2

for campaign in declared late longer unfinished failed faulty spoiled cancelled; do
    "$evenload" campaign export "$campaign" "$out/archives/$campaign.zip"
done
# A schedule beats a claim of `spoiled`, which `verify` reports by its exit code.
(cd "$out/archives" && for archive in ./*.zip; do "$evenload" verify "$archive" || [[ $archive == ./spoiled.zip ]]; done) \
    >"$out/archives.txt"
"$evenload" campaign import "$out/archives/declared.zip" --name imported >/dev/null
# Only archives keep these. The views count a late answer differently in each release.
"$evenload" campaign delete late --yes >/dev/null
"$evenload" campaign delete faulty --yes >/dev/null

# The coordinator stops while a lease is out.
create interrupted --instances small --methods bnb,milp --time-limit 60s
attempt ''
kill %1
wait %1
wait_for "workers WHERE state = 'lost'" 1

"$evenload" database -- pg_dump --no-owner --inserts --rows-per-insert 1000 |
    grep -Ev '^(\\(un)?restrict |-- Dumped )' >"$out/database.sql"
"$evenload" sql --format csv >"$out/columns.csv" "
    SELECT table_name, column_name, udt_name FROM information_schema.columns
    JOIN information_schema.views USING (table_schema, table_name)
    WHERE table_schema = 'public' ORDER BY table_name, ordinal_position"
for view in $(tail -n +2 "$out/columns.csv" | cut -d , -f 1 | uniq); do
    "$evenload" sql --format csv "SELECT * FROM $view" >"$out/views/$view.csv"
done
