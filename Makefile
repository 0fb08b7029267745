# Hides the flags that link DuckDB's own binary. A bare `cargo` command compiles DuckDB instead.

CACHE := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/groundsel
TARGET := $(or $(CARGO_TARGET_DIR),target)

# An installed program needs its library for good, so that copy is kept outside the cache.
ifneq ($(filter install,$(MAKECMDGOALS)),)
  LIBRARY_HOME := XDG_CACHE_HOME="$(or $(XDG_DATA_HOME),$(HOME)/.local/share)"
endif

ifndef DUCKDB_LIB_DIR
  DUCKDB_LIB_DIR := $(shell [ "$$(uname)" = Linux ] && $(LIBRARY_HOME) tools/prebuilt-duckdb)
endif

ifeq ($(DUCKDB_LIB_DIR),)
  $(info DuckDB's own binary needs Linux and pip. Compiling DuckDB instead: about 40 minutes on two cores.)
  FLAGS := --locked
  unexport DUCKDB_LIB_DIR
else
  FLAGS := --locked --no-default-features
  export DUCKDB_LIB_DIR
  export LD_LIBRARY_PATH := $(DUCKDB_LIB_DIR)$(if $(LD_LIBRARY_PATH),:$(LD_LIBRARY_PATH))
endif

# The long property run: this many theories of each kind, from this seed on.
CASES ?= 20000
SEED ?= 0
KIND ?= first_order numbers equations wide_numbers plain_definitions nested_definitions

# The fuzzer: each of these targets, for so long.
READERS ?= fodot mxg sql table url
DURATION ?= 600

.PHONY: build doc example test test-postgres properties fuzz lint install bench

build:
	cargo build $(FLAGS)

doc:
	cargo doc $(FLAGS) --no-deps --lib

example:
	cargo run $(FLAGS) -- solve examples/exams/exams.idp examples/exams/data

test:
	cargo test $(FLAGS) $(ARGS)

test-postgres:
	tools/with-postgres cargo test $(FLAGS) --test it -- --ignored postgres

properties:
	GROUNDSEL_CASES=$(CASES) GROUNDSEL_SEED=$(SEED) \
	  cargo test $(FLAGS) --release --test it -- --nocapture $(addprefix random_theories::,$(KIND))

fuzz:
	RUSTC_WORKSPACE_WRAPPER="$(CURDIR)/fuzz/instrument" \
	  cargo build $(FLAGS) --features fuzz --example fuzz
	for reader in $(READERS); do \
	  fuzz/run "$(TARGET)/debug/examples/fuzz" "$(TARGET)/fuzz" $$reader $(DURATION) || exit; done

lint: $(CACHE)/python-lint/requirements.txt
	cargo fmt --check
	cargo clippy $(FLAGS) --all-targets --features fuzz -- --deny warnings
	"$(<D)/bin/ruff" check --no-cache .
	"$(<D)/bin/ruff" format --no-cache --check .
	"$(<D)/bin/mypy" --cache-dir "$(<D)/mypy" --config-file bench/mypy.ini bench

install:
	cargo install $(FLAGS) --path .

bench: $(CACHE)/python-bench/requirements.txt
	cargo build $(FLAGS) --release
	"$(<D)/bin/python" bench/compare.py --groundsel "$(TARGET)/release/groundsel" \
	  $(if $(INSTANCES),--instances "$(INSTANCES)") --json "$(TARGET)/bench.json" $(ARGS)
	"$(<D)/bin/python" bench/plot.py "$(TARGET)/bench.json" "$(TARGET)/bench.svg"

# A virtual environment. The copy of its requirements marks it as complete.
$(CACHE)/python-%/requirements.txt: tools/requirements-%.txt
	cmp -s $< "$@" || { python3 -m venv "$(@D)" && \
	  "$(@D)/bin/pip" install --quiet --disable-pip-version-check --requirement $<; }
	cp $< "$@"
