#!/bin/sh
# Runs the program of the same name in ../programs. Postgres has the paths of its time zones and modules
# compiled in. In these programs they begin with /proc/self/fd/9, so that they hold wherever this folder is.
root=${0%/*}/..
case $0 in *[\"\$\`\\]*/initdb)
    # initdb puts its own path in a shell command.
    printf '%s\n' "Postgres cannot make a database from $0; move evenload to a path with none of \" \$ \` \\" >&2
    exit 1
    ;;
esac
# psql edits its lines by the system's descriptions of terminals.
export TERMINFO_DIRS="${TERMINFO_DIRS:-/etc/terminfo:/lib/terminfo:/usr/share/terminfo}"
exec "$root/programs/${0##*/}" "$@" 9<"$root"
