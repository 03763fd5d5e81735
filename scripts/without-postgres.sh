#!/usr/bin/env bash
# Usage: without-postgres.sh COMMAND...
# Runs the command with this system's Postgres hidden from it, in a mount namespace of its own.
set -euo pipefail

if [[ $1 != --inside ]]; then
    ((EUID == 0)) && as_self=() || as_self=(--map-current-user --keep-caps)
    exec unshare --mount "${as_self[@]}" "$0" --inside "$@"
fi
for folder in /usr/lib/postgresql /usr/pgsql-* /usr/local/pgsql; do
    [[ ! -d $folder ]] || mount -t tmpfs -o ro tmpfs "$folder"
done
while read -r program; do
    [[ ! -x $program ]] || mount --bind /dev/null "$program"
done < <(type -aP postgres initdb psql pg_dump pg_restore)
exec env -u EVENLOAD_POSTGRES_BIN "${@:2}"
