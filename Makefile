# Everything is built with --workspace: another set of packages could change the features of
# HiGHS's build script, and so build HiGHS again.
CARGO_TARGET_DIR ?= target
EVENLOAD := $(CARGO_TARGET_DIR)/release/evenload
BENCH := cargo bench --locked --workspace --bench
VENV := target/venv/bin

.PHONY: run build test lint soak bench bench-folder bench-large-times bench-script

# Proves the suite, then tries all four methods on one instance a cell.
run: build
	$(EVENLOAD) run --name proofs --methods bnb --time-limit 2s
	$(EVENLOAD) run --name sample --per-cell 1 --time-limit 1s

build:
	scripts/setup.sh build
	cargo build --locked --workspace --release

test:
	scripts/setup.sh test
	cargo test --locked --workspace

lint:
	scripts/setup.sh lint
	cargo fmt --all --check
	cargo check --locked --workspace
	cargo clippy --locked --workspace --all-targets -- --deny warnings
	git ls-files -z '*.sh' .ci/run | xargs -0 shellcheck
	git ls-files -z '*.py' | xargs -0 $(VENV)/ruff check --no-cache --line-length 110
	git ls-files -z '*.py' | xargs -0 $(VENV)/mypy --strict --cache-dir target/mypy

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
