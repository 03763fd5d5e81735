#!/usr/bin/env bash
# Installs evenload outside the checkout, and runs a campaign with it as an ordinary user.
#   archive: from what scripts/dist.sh makes, which must need no more than glibc 2.28
#   cargo:   by `cargo install` from the last commit; it builds in CARGO_TARGET_DIR if that is set
set -euo pipefail
cd "$(dirname "$0")/.."

place=$(mktemp -d /tmp/evenload-install.XXXXXX)
trap 'rm -rf "$place"' EXIT
chmod 755 "$place"
umask 022

fits_old_systems() {
    local libraries newest
    libraries=$(readelf --dynamic "$1" | sed -n 's/.*(NEEDED).*\[\(.*\)\]/\1/p')
    newest=$(readelf --version-info "$1" | grep -oE '\bGLIBC_[A-Z0-9_.]+' | sort -V | tail -n 1)
    echo "The binary needs $newest, and ${libraries//$'\n'/ }"
    if grep -vE '^(lib(c|m|dl|pthread|rt|util)|ld-linux[-a-z0-9_]*)\.so\.[0-9]$' <<<"$libraries" ||
        [[ $(printf '%s\n' "$newest" GLIBC_2.28 | sort -V | tail -n 1) != GLIBC_2.28 ]]; then
        echo 'It may need glibc 2.28, and nothing else.' >&2
        exit 1
    fi
}

case ${1:-} in
archive)
    archive=$(scripts/dist.sh)
    tar -xzf "$archive" -C "$place" --strip-components 1
    fits_old_systems "$place/bin/evenload"
    ;;
cargo)
    # A build that called protoc or a database would fail on these.
    PROTOC=$place/no-protoc DATABASE_URL="postgres:///none?host=$place" \
        cargo install --locked --git "file://$PWD" --root "$place" evenload
    ;;
*)
    echo "usage: $0 archive|cargo" >&2
    exit 2
    ;;
esac

mkdir "$place/home"
cd "$place/home"
as_user=(env -i "HOME=$PWD" "PATH=$place/bin:/usr/bin:/bin")
[[ -z ${EVENLOAD_POSTGRES_BIN:-} ]] || as_user+=("EVENLOAD_POSTGRES_BIN=$EVENLOAD_POSTGRES_BIN")
if ((EUID == 0)); then
    chown nobody .
    as_user=(setpriv --reuid nobody --regid "$(id -g nobody)" --clear-groups "${as_user[@]}")
fi

cat >jobs.jsonl <<'END'
{"name": "even", "machines": 2, "processing_times": [3, 3, 2, 2, 2]}
{"name": "uneven", "machines": 3, "processing_times": [14, 24, 89, 52, 80, 76]}
END
echo "Running as $("${as_user[@]}" id -un)"
"${as_user[@]}" evenload doctor
"${as_user[@]}" evenload run --name models --instances jobs.jsonl --time-limit 60s
"${as_user[@]}" evenload run --name paper --methods bnb --per-cell 1 --time-limit 60s >/dev/null
"${as_user[@]}" evenload verify --campaign paper

unproved=$("${as_user[@]}" evenload sql --format csv 'SELECT sum(tasks - optimal) AS n FROM campaigns')
if [[ $unproved != $'n\n0' ]]; then
    echo "Not every task was solved to optimality: $unproved" >&2
    exit 1
fi
echo "The $1 install works."
