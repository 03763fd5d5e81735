#!/usr/bin/env bash
# Tries the last commit as a new user would: in a minimal Debian with only Rust, git, make and sudo, from
# a clone, as an ordinary user. It needs root.
#   setup: only the set-up of `make run` and `make test`
#   whole: both commands, each with its wall and CPU time
set -euo pipefail
cd "$(dirname "$0")/.."

part=${1:-}
if [[ ! $part =~ ^(setup|whole)$ || $(id -u) != 0 ]]; then
    echo "usage, as root: $0 setup|whole" >&2
    exit 2
fi
place=$(mktemp -d /var/tmp/evenload-fresh.XXXXXX)
trap 'rm -rf --one-file-system "$place"' EXIT
root=$place/root

# Rust's own installer needs the certificates, so a machine with Rust has them. MIRROR may name a mirror.
mmdebstrap --quiet --mode=root --variant=minbase --include=git,make,sudo,ca-certificates \
    "${SUITE:-bookworm}" "$root" ${MIRROR:+"$MIRROR"}
# The network is this machine's: its names, and the authorities that it trusts.
cp -L /etc/hosts /etc/resolv.conf "$root/etc/"
cp -rL /usr/local/share/ca-certificates/. "$root/usr/local/share/ca-certificates/"
# There is no init to start the packages' services.
install -m 755 /dev/stdin "$root/usr/sbin/policy-rc.d" <<<$'#!/bin/sh\nexit 101'
mkdir "$root/opt/rust"
git bundle create --quiet "$root/opt/evenload.bundle" HEAD
chmod 644 "$root/opt/evenload.bundle"
install -m 755 scripts/test-fresh-inside.sh "$root/opt/"

# The mounts and every process end with the namespaces.
# shellcheck disable=SC2016
unshare --mount --pid --ipc --fork --kill-child sh -euc '
    mount --bind "$0" "$0"
    mount --bind --read-only "$1" "$0/opt/rust"
    mount --rbind /dev "$0/dev"
    mount --rbind /sys "$0/sys"
    mount -t tmpfs tmpfs "$0/dev/shm"
    mount -t proc proc "$0/proc"
    cd "$0"
    pivot_root . mnt
    /usr/bin/umount --lazy /mnt
    exec /usr/bin/env -i PATH=/usr/sbin:/usr/bin http_proxy="${http_proxy:-}" https_proxy="${https_proxy:-}" \
        /opt/test-fresh-inside.sh "$2"' "$root" "$(rustc --print sysroot)" "$part" </dev/null
