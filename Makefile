# Everything is built with --workspace: another set of packages could change the features of
# HiGHS's build script, and so build HiGHS again.
CARGO_TARGET_DIR ?= target
EVENLOAD := $(CARGO_TARGET_DIR)/release/evenload
BENCH := cargo bench --locked --workspace --bench
VENV := target/venv/bin
PROTOS := evenload/v1/campaign_service.proto evenload/v1/instance.proto

.PHONY: run build dist test test-slurm test-hosts test-install test-install-archive test-install-cargo
.PHONY: lint soak bench bench-folder bench-large-times bench-script

# Proves the suite, then tries all four methods on one instance a cell.
run: build
	$(EVENLOAD) run --name proofs --methods bnb --time-limit 2s
	$(EVENLOAD) run --name sample --per-cell 1 --time-limit 1s

build:
	scripts/setup.sh build
	cargo build --locked --workspace --release

dist: build
	scripts/dist.sh

# The system tests mostly wait, so more of them run at once than a small machine has cores.
test:
	scripts/setup.sh test
	cargo test --locked --workspace -- --test-threads 4

# These two need root.
test-slurm:
	scripts/setup.sh slurm
	cargo test --locked --workspace --test root slurm:: -- --nocapture

test-hosts:
	scripts/setup.sh hosts
	cargo test --locked --workspace --test root hosts::

test-install: test-install-archive test-install-cargo

test-install-archive: build
	scripts/test-install.sh archive

# It installs the last commit, and builds HiGHS again.
test-install-cargo:
	scripts/setup.sh build
	scripts/test-install.sh cargo

lint:
	scripts/setup.sh lint
	cargo fmt --all --check
	cargo check --locked --workspace
	cargo clippy --locked --workspace --all-targets -- --deny warnings
	cargo clippy --locked --workspace --test root -- --deny warnings
	$(VENV)/buf lint proto
	scripts/lint-deploy.sh
	git ls-files -z '*.sh' '*.sbatch' .ci/run | xargs -0 shellcheck
	git ls-files -z '*.py' | xargs -0 $(VENV)/ruff check --no-cache --line-length 110
	mkdir -p target/stubs
	PATH="$(abspath $(VENV)):$$PATH" python -m grpc_tools.protoc -Iproto \
		--mypy_out=quiet:target/stubs --mypy_grpc_out=quiet:target/stubs $(PROTOS)
	git ls-files -z '*.py' | MYPYPATH=target/stubs \
		xargs -0 $(VENV)/mypy --strict --follow-imports silent --cache-dir target/mypy

FAULTS ?= 200
SEED ?= 1
soak:
	scripts/setup.sh build
	EVENLOAD_SOAK_FAULTS=$(FAULTS) EVENLOAD_SOAK_SEED=$(SEED) \
		cargo test --locked --workspace --test system soak -- --nocapture

# With ARCFLOW=path/to/arcflow.py, also the ratio to that script.
ARCFLOW ?= $(wildcard ../shared/tools/arcflow.py)
bench: $(if $(ARCFLOW),bench-script)
	scripts/setup.sh build
	$(BENCH) solver
	$(BENCH) throughput

bench-script:
	scripts/setup.sh test
	$(BENCH) solver -- versus-script "$(abspath $(VENV))/python" "$(abspath $(ARCFLOW))"

LIMIT ?= 10
bench-folder:
	scripts/setup.sh build
	$(BENCH) solver -- folder "$$(realpath "$${DIR:?give DIR=a/folder/of/instances}")" $(LIMIT)

bench-large-times:
	scripts/setup.sh build
	$(BENCH) solver -- large-times
