#!/bin/bash
# As the official image does, it makes the user POSTGRES_USER and a database of that name on its first start.
set -euo pipefail

if [[ ! -e $PGDATA/PG_VERSION ]]; then
    initdb --username "$POSTGRES_USER" --pwfile <(echo "$POSTGRES_PASSWORD") --encoding UTF8 --no-sync
    echo 'host all all all scram-sha-256' >>"$PGDATA/pg_hba.conf"
    postgres --single postgres <<<"CREATE DATABASE $POSTGRES_USER"
    # For a test that passes `-c ssl=on`.
    openssl req -x509 -newkey ed25519 -nodes -subj /CN=postgres -keyout "$PGDATA/server.key" -out "$PGDATA/server.crt"
fi
exec postgres -h '*' "$@"
