#!/usr/bin/env bash
# Installs evenload outside the checkout, and runs a campaign with it as an ordinary user.
#   cargo:                  by `cargo install` from the last commit; it builds in CARGO_TARGET_DIR if that is set
#   archive FILE [TEST...]: from an archive of dist.sh. Run it under without-postgres.sh. The command TEST then
#                           runs too, with the unpacked binary in EVENLOAD_TEST_BINARY.
set -euo pipefail
cd "$(dirname "$0")/.."
checkout=$PWD

place=$(mktemp -d /tmp/evenload-install.XXXXXX)
trap 'rm -rf "$place"' EXIT
chmod 755 "$place"
umask 022
mkdir "$place"/{bin,home}
ordinary=()
if ((EUID == 0)); then
    chown nobody "$place/home"
    ordinary=(setpriv --reuid nobody --regid "$(id -g nobody)" --clear-groups)
fi

# as_user [VARIABLE=VALUE]... COMMAND...
as_user() {
    "${ordinary[@]}" env -i -C "$place/home" "HOME=$place/home" "PATH=$place/bin:/usr/bin:/bin" \
        ${EVENLOAD_POSTGRES_BIN:+"EVENLOAD_POSTGRES_BIN=$EVENLOAD_POSTGRES_BIN"} "$@"
}

# shellcheck source=scripts/expect.sh
source scripts/expect.sh

runs_campaigns() {
    cat >"$place/home/jobs.jsonl" <<'END'
{"name": "even", "machines": 2, "processing_times": [3, 3, 2, 2, 2]}
{"name": "uneven", "machines": 3, "processing_times": [14, 24, 89, 52, 80, 76]}
END
    echo "Running as $(as_user id -un)"
    as_user evenload doctor
    as_user evenload run --name models --instances jobs.jsonl --time-limit 60s
    as_user evenload run --name paper --methods bnb --per-cell 1 --time-limit 60s >/dev/null
    as_user evenload verify --campaign paper
    prints $'unproved\n0' as_user evenload sql --format csv 'SELECT sum(tasks - optimal) AS unproved FROM campaigns'
}

case ${1:-} in
cargo)
    # A build that called protoc or a database would fail on these.
    PROTOC=$place/no-protoc DATABASE_URL="postgres:///none?host=$place" \
        cargo install --locked --git "file://$checkout" --root "$place" evenload
    runs_campaigns
    ;;
archive)
    unpacked="$place/it's unpacked, here"
    mkdir "$unpacked"
    tar -xzf "${2:?give the archive}" -C "$unpacked" --strip-components 1
    ln -s "$unpacked/bin/evenload" "$place/bin/"
    # shellcheck source=scripts/test-archive.sh
    source scripts/test-archive.sh
    every_file_fits_old_systems
    the_binary_alone_finds_no_postgres
    runs_campaigns
    its_postgres_has_time_zones_encodings_and_backups
    a_data_folder_stays_with_its_major_version
    a_path_that_initdb_cannot_take_is_named
    ((EUID != 0)) || root_runs_it_only_where_that_is_safe
    (($# == 2)) || EVENLOAD_TEST_BINARY=$unpacked/bin/evenload "${@:3}"
    ;;
*)
    echo "usage: $0 cargo | archive FILE [TEST...]" >&2
    exit 2
    ;;
esac
echo "The $1 install works."
