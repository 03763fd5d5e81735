#!/usr/bin/env bash
# Validates the Dockerfile, the Compose file, the Kubernetes manifests and the systemd units.
set -euo pipefail
cd "$(dirname "$0")/.."
PATH=$PWD/target/venv/bin:$PATH

hadolint deploy/Dockerfile tests/containers/*.Dockerfile
check-jsonschema --builtin-schema vendor.compose-spec deploy/compose.yaml
kubernetes-validate --strict deploy/kubernetes/*.yaml

# systemd-analyze wants the program to be installed, and only warns of a misspelt setting.
units=$(mktemp -d)
trap 'rm -rf "$units"' EXIT
cp deploy/systemd/*.service "$units"
sed -i 's|^ExecStart=/usr/local/bin/evenload |ExecStart=/bin/true |' "$units"/*
if ! complaints=$(systemd-analyze verify "$units"/* 2>&1) || [[ $complaints == *evenload-* ]]; then
    echo "$complaints" >&2
    exit 1
fi
