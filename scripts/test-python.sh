#!/usr/bin/env bash
# Builds the Python package's wheel and tests it, then installs the last commit from a git URL. Both solve
# outside the checkout.
set -euo pipefail
cd "$(dirname "$0")/.."
checkout=$PWD python=$PWD/target/venv/bin/python
place=$(mktemp -d)
trap 'rm -rf "$place"' EXIT
# The two builds share their dependencies. One that ran CMake or libclang would fail on these.
CARGO_TARGET_DIR=$(realpath -m "${CARGO_TARGET_DIR:-target}/python")
export CARGO_TARGET_DIR CMAKE=$place/none LIBCLANG_PATH=$place/none PYTHONDONTWRITEBYTECODE=1
pip() { "$python" -m pip --quiet --disable-pip-version-check "$@"; }

pip wheel --wheel-dir "$place" ./python
cd "$place"
pip install --target from-wheel evenload-*-cp310-abi3-*.whl
PYTHONPATH=from-wheel "$python" -m pytest --quiet -p no:cacheprovider "$checkout/python/tests"

pip install --target from-git "git+file://$checkout#subdirectory=python"
PYTHONPATH=from-git "$python" -c '
import evenload
result = evenload.solve([3, 3, 2, 2, 2], machines=2)
evenload.verify(result)
assert result.loads == [6, 6]
print(evenload.__file__, "solves:", result.status, result.groups)'
