#!/usr/bin/env bash
# Packs the release binary with the manual and the deployment files, and prints the archive's path.
set -euo pipefail
cd "$(dirname "$0")/.."

target=${CARGO_TARGET_DIR:-target}
binary=$target/release/evenload
version=$("$binary" --version | cut -d ' ' -f 2)
name=evenload-$version-$(rustc -vV | sed -n 's/^host: //p')
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

mkdir -p "$stage/$name"/{bin,completions} "$target/dist"
install -m 755 -s "$binary" "$stage/$name/bin/"
for shell in bash fish zsh; do
    "$binary" completions "$shell" >"$stage/$name/completions/evenload.$shell"
done
# Only tracked files, so that no key or password left in deploy/ is shipped.
git ls-files -z README.md LICENSE docs deploy proto/evenload | xargs -0 cp --parents -t "$stage/$name"

tar -C "$stage" --sort=name --owner=0 --group=0 --numeric-owner --mode=go=rX \
    --mtime="@$(git log -1 --format=%ct)" -cf - "$name" | gzip -n >"$target/dist/$name.tar.gz"
(cd "$target/dist" && sha256sum "$name.tar.gz" >"$name.tar.gz.sha256")
echo "$target/dist/$name.tar.gz"
