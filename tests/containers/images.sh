#!/usr/bin/env bash
# Usage: images.sh [BINARY]
# Builds deploy/Dockerfile, and the other images that the tests run, into target/images. It needs no image
# registry: mmdebstrap makes the base. BINARY stands in for the stage that compiles evenload.
set -euo pipefail
online=yes
# shellcheck source=tests/containers/apart.sh
source "$(dirname "$0")/apart.sh"

build() {
    podman build --pull=never --network host --layers=false "$@"
}

save() {
    podman save --quiet --output "$images/$2.tar" "$1"
}

rm -rf "$images"
mkdir -p "$images"
# MIRROR may name a mirror.
mmdebstrap --quiet --mode=root --variant=apt --include=passwd "${SUITE:-bookworm}" "$place/debian.tar" ${MIRROR:+"$MIRROR"}
podman import --quiet --change 'ENV PATH=/usr/local/bin:/usr/sbin:/usr/bin' "$place/debian.tar" localhost/debian

if (($#)); then
    install -D "$1" "$place/compiled/source/target/release/evenload"
    compiler=(--build-context "build=$place/compiled")
else
    build --quiet --tag localhost/rust --build-context "toolchain=$(rustc --print sysroot)" \
        --file tests/containers/rust.Dockerfile /usr/local/share/ca-certificates
    compiler=(--build-arg RUST_IMAGE=localhost/rust)
fi
name=docker.io/library/$(sed -n 's/^  image: \(evenload:.*\)/\1/p' deploy/compose.yaml)
build --file deploy/Dockerfile --build-arg DEBIAN_IMAGE=localhost/debian "${compiler[@]}" --tag "$name" .
prints "evenload ${name##*:}" podman run --rm --network none "$name" --version
save "$name" evenload

# Kubernetes keeps a pod's namespaces open with a container that does nothing.
build --quiet --tag localhost/pause --file - tests/containers <<<$'FROM localhost/debian\nENTRYPOINT ["sleep", "infinity"]'
save localhost/pause pause

version=$(sed -n 's/^    image: postgres://p' deploy/compose.yaml)
micromamba create --yes --quiet --override-channels --channel conda-forge --prefix "$place/postgres" \
    --relocate-prefix /usr/local "postgresql=$version"
build --quiet --tag "docker.io/library/postgres:$version" --build-context "postgres=$place/postgres" \
    --file tests/containers/postgres.Dockerfile tests/containers
save "docker.io/library/postgres:$version" postgres
