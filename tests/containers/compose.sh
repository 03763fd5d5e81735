#!/usr/bin/env bash
# Runs deploy/compose.yaml through a campaign, with Docker Compose on a Podman service of its own.
set -euo pipefail
# shellcheck source=tests/containers/apart.sh
source "$(dirname "$0")/apart.sh"

export DOCKER_HOST=unix://$place/podman.sock DOCKER_CONFIG=$place/docker POSTGRES_PASSWORD=only-for-this-test
compose() {
    docker-compose --progress quiet --file deploy/compose.yaml "$@"
}

evenload() {
    compose exec -T coordinator evenload "$@"
}

# Podman leaves the timing of health checks to systemd, which is not here.
check_health() {
    while sleep 1; do
        podman ps --quiet --filter health=starting | xargs -r -n 1 podman healthcheck run || true
    done
}

for image in "$images"/{evenload,postgres}.tar; do
    podman load --quiet --input "$image"
done
serve podman system service --time 0 "$DOCKER_HOST"
serve check_health
eventually test -S "$place/podman.sock"
compose up --detach --scale worker=2 || fail 'Compose did not start' "$(compose logs)"
has_workers 2
certifies_a_campaign first
# shellcheck disable=SC2016
prints $'HTTP/1.0 401 Unauthorized\r' bash -c 'exec 3<>/dev/tcp/127.0.0.1/7466; printf "GET / HTTP/1.0\r\n\r\n" >&3; head -n 1 <&3'

compose stop
prints $'0\n0\n0\n0' compose ps --all --format '{{.ExitCode}}'
compose down
compose up --detach
evenload verify --campaign first
compose down --volumes
echo 'Compose ran a campaign, stopped cleanly, and kept the results in its volumes.'
