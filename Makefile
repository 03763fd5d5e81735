# Everything is built with --workspace and --release. Another set of packages could change a dependency's
# features, and another profile has a folder of its own: either would build HiGHS again.
CARGO_TARGET_DIR ?= target
EVENLOAD := $(CARGO_TARGET_DIR)/release/evenload
ALL := --locked --workspace --release
# The tests' own binary goes to a folder of its own, so that nobody times it for the release's.
CHECKED := --config .cargo/checked.toml --config 'build.build-dir="$(abspath $(CARGO_TARGET_DIR))"' \
	--target-dir $(CARGO_TARGET_DIR)/checked
TEST := cargo test $(ALL) $(CHECKED)
BENCH := cargo bench --locked --workspace --bench
VENV := target/venv/bin
# Oldest first.
RELEASES := e1c632c a61058b
PROTOS := evenload/v1/campaign_service.proto evenload/v1/instance.proto

.PHONY: run build dist docs test test-slurm test-hosts test-fresh test-fresh-setup test-released-workers
.PHONY: test-solvers test-python bench-python test-install test-install-archive test-install-cargo
.PHONY: test-planted-bugs test-containers test-containers-source lint soak bench bench-folder bench-large-times bench-script bench-holes
.PHONY: bench-long-solves proof test-proof

# Proves the suite, then tries all four methods on one instance a cell.
run: build
	@$(EVENLOAD) run --totals --name proofs --methods bnb --time-limit 2s
	@echo
	@$(EVENLOAD) run --totals --name sample --per-cell 1 --time-limit 1s
	@echo
	@echo 'Next, with $(EVENLOAD):'
	@echo '  evenload report sample --published      every cell, beside the figures of the paper'
	@echo '  evenload solve FILE --machines 4        your own list of jobs'

# HiGHS takes longest, and by itself cargo would come to it late. The example needs it and little else.
build:
	@scripts/setup.sh build
	cargo build $(ALL) --example balance
	cargo build $(ALL)

dist:
	@scripts/setup.sh dist
	scripts/dist.sh

# Writes docs/reference/commands.md from the parser. The same test otherwise checks that the page is up to date.
docs:
	@scripts/setup.sh build
	EVENLOAD_WRITE_DOCS=1 $(TEST) --bin evenload commands_page

# The system tests mostly wait, so more of them run at once than a small machine has cores.
# ONLY=WORD runs the tests with that in their names.
test:
	@scripts/setup.sh test
	$(TEST) --no-fail-fast -- --test-threads 4 $(ONLY)

proof:
	@scripts/setup.sh proof
	checker/proof/build.sh target/proof

test-proof: proof
	@scripts/setup.sh build
	@scripts/setup.sh python
	$(VENV)/python scripts/weaken_proof.py
	$(TEST) --test proved -- --nocapture

test-solvers:
	@scripts/setup.sh solvers
	$(TEST) --test adapters

# The package's campaigns get the tests' binary.
test-python:
	@scripts/setup.sh test
	@scripts/setup.sh python
	$(TEST) --test deploy --no-run
	PATH="$(abspath $(CARGO_TARGET_DIR))/checked/release:$$PATH" scripts/test-python.sh

# The first run builds each release, with its HiGHS.
test-released-workers: build
	for release in $(RELEASES); do scripts/test-released-worker.sh $(EVENLOAD) $$release || exit; done

test-planted-bugs:
	@scripts/setup.sh python
	$(VENV)/python scripts/plant_bugs.py

# These six need root.
test-slurm:
	@scripts/setup.sh slurm
	$(TEST) --test root slurm:: -- --nocapture

test-hosts:
	@scripts/setup.sh hosts
	$(TEST) --test root -- hosts:: shared_folder:: ssh::

test-fresh:
	@scripts/setup.sh fresh
	scripts/test-fresh.sh whole

test-fresh-setup:
	@scripts/setup.sh fresh
	scripts/test-fresh.sh setup

# The image gets the tests' binary, in place of its stage that compiles.
test-containers:
	@scripts/setup.sh containers
	cargo build $(ALL) $(CHECKED)
	tests/containers/images.sh $(CARGO_TARGET_DIR)/checked/release/evenload
	tests/containers/compose.sh
	tests/containers/kubernetes.sh

# The whole Dockerfile, which builds HiGHS again.
test-containers-source:
	@scripts/setup.sh containers
	tests/containers/images.sh
	tests/containers/compose.sh
	tests/containers/kubernetes.sh

test-install: test-install-archive test-install-cargo

# For root, it also runs the test of ssh on the archive. That test is built first, since after the archive's
# build it would compile HiGHS again.
ROOT_TESTS := $(if $(filter 0,$(shell id -u)),$(CARGO_TARGET_DIR)/root-tests)
test-install-archive:
	@scripts/setup.sh dist
ifneq ($(ROOT_TESTS),)
	@scripts/setup.sh hosts
	ln -sf "$$($(TEST) --test root --no-run --message-format json-render-diagnostics | \
		sed -n 's|.*"executable":"\([^"]*/root-[0-9a-f]*\)".*|\1|p')" $(ROOT_TESTS)
endif
	archive=$$(scripts/dist.sh) && scripts/without-postgres.sh \
		scripts/test-install.sh archive "$$archive" $(if $(ROOT_TESTS),$(ROOT_TESTS) ssh:: --nocapture)

# It installs the last commit, and builds HiGHS again.
test-install-cargo:
	@scripts/setup.sh build
	scripts/test-install.sh cargo

lint:
	@scripts/setup.sh lint
	cargo fmt --all --check
	cargo check $(ALL)
	cargo clippy $(ALL) --all-targets -- --deny warnings
	cargo clippy $(ALL) --test root --test adapters --test proved -- --deny warnings
	cargo check --locked --release --package evenload-checker
	cargo fmt --manifest-path python/Cargo.toml --check
	PYO3_PYTHON=$(abspath $(VENV))/python cargo clippy --locked --manifest-path python/Cargo.toml \
		--target-dir $(CARGO_TARGET_DIR)/python --release -- --deny warnings
	scripts/lint-features.sh
	scripts/lint-api.sh $(lastword $(RELEASES))
	$(VENV)/buf lint proto
	scripts/lint-deploy.sh
	cc -fsyntax-only -Wall -Wextra -Werror scripts/probe-libclang.c
	git ls-files -z '*.sh' '*.sbatch' .ci/run | xargs -0 shellcheck --external-sources
	git ls-files -z '*.py' | xargs -0 $(VENV)/ruff check --no-cache --line-length 110
	git ls-files -z '*.js' | xargs -0 target/node/node_modules/.bin/tsc --allowJs --checkJs --strict --noEmit \
		--target es2022 --lib es2022,dom,dom.iterable
	mkdir -p target/stubs
	PATH="$(abspath $(VENV)):$$PATH" python -m grpc_tools.protoc -Iproto \
		--mypy_out=quiet:target/stubs --mypy_grpc_out=quiet:target/stubs $(PROTOS)
	git ls-files -z '*.py' '*.pyi' ':!python/tests' | MYPYPATH=target/stubs:python:solvers \
		xargs -0 $(VENV)/mypy --strict --follow-imports silent --cache-dir target/mypy --config-file scripts/mypy.ini

FAULTS ?= 500
SEED ?= 1
# SOAK=spread strikes while the workers share solves.
SOAK ?= a_soak
soak:
	@scripts/setup.sh build
	EVENLOAD_SOAK_FAULTS=$(FAULTS) EVENLOAD_SOAK_SEED=$(SEED) $(TEST) --test system soak::$(SOAK) -- --nocapture

# With ARCFLOW=path/to/arcflow.py, also the ratio to that script.
bench: $(if $(ARCFLOW),bench-script)
	@scripts/setup.sh build
	$(BENCH) solver
	$(BENCH) limits
	$(BENCH) throughput

bench-script:
	@scripts/setup.sh bench
	$(BENCH) solver -- versus-script "$(abspath $(VENV))/python" "$(abspath $(ARCFLOW))"

LIMIT ?= 10
bench-python:
	@scripts/setup.sh bench
	CARGO_TARGET_DIR=$(abspath $(CARGO_TARGET_DIR))/python $(VENV)/pip install --quiet --upgrade --target target/installed ./python
	PYTHONPATH=target/installed $(VENV)/python -P python/versus_prtpy.py $(LIMIT)

bench-folder:
	@scripts/setup.sh build
	$(BENCH) solver -- folder "$$(realpath "$${DIR:?give DIR=a/folder/of/instances}")" $(LIMIT) $(EVERY)

bench-large-times:
	@scripts/setup.sh build
	$(BENCH) solver -- large-times

CRITERION ?= makespan
bench-long-solves: build
	scripts/bench_long_solves.py $(EVENLOAD) $(CRITERION) "$${FILE:?give FILE=instances.jsonl}"

# Searches for small instances that bnb does not certify, for MINUTES of processor time.
MINUTES ?= 60
JOBS ?= 40
bench-holes:
	@scripts/setup.sh build
	$(BENCH) holes -- ordinary 5 $(LIMIT)
	$(BENCH) holes -- search $$(($(MINUTES) * 60)) $(LIMIT) $(JOBS) $(SEED)
