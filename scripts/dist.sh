#!/usr/bin/env bash
# Builds a binary that old systems can run, packs it with Postgres, the manual and the deployment files, and
# prints the archive's path. Zig links it against glibc 2.28, and puts the C++ library inside it.
set -euo pipefail
cd "$(dirname "$0")/.."

target=${CARGO_TARGET_DIR:-target}
host=$(rustc -vV | sed -n 's/^host: //p')
(
    CARGO_TARGET_DIR=$(realpath -m "$target")
    export CARGO_TARGET_DIR PATH=$PWD/target/venv/bin:$PATH
    # From a folder above its own, Zig names its headers by relative paths, which bindgen cannot follow.
    cd scripts
    cargo-zigbuild build --locked --workspace --release --target "$host.2.28" >&2
)
binary=$target/$host/release/evenload
version=$("$binary" --version | cut -d ' ' -f 2)
name=evenload-$version-$host
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

mkdir -p "$stage/$name"/{bin,completions} "$target/dist"
install -m 755 -s "$binary" "$stage/$name/bin/"
for shell in bash fish zsh; do
    "$binary" completions "$shell" >"$stage/$name/completions/evenload.$shell"
done
scripts/bundle_postgres.py "$stage/$name"
# Only tracked files, so that no key or password left in deploy/ is shipped.
git ls-files -z README.md LICENSE docs deploy solvers proto/evenload | xargs -0 cp --parents -t "$stage/$name"

tar -C "$stage" --sort=name --owner=0 --group=0 --numeric-owner --mode=go=rX \
    --mtime="@$(git log -1 --format=%ct)" -cf - "$name" | gzip -n >"$target/dist/$name.tar.gz"
(cd "$target/dist" && sha256sum "$name.tar.gz" >"$name.tar.gz.sha256")
echo "$target/dist/$name.tar.gz"
