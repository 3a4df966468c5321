# Each target sets up .venv and builds the extension by itself. It needs Python 3.10+ and cargo.
PYTHON ?= python3
BIN := .venv/bin
SOURCES := Cargo.toml Cargo.lock $(shell find rust/crp-core rust/crp-lines rust/crp-py -type f)
WEIGHTS := rust/crp-core/weights
TRAIN := cargo run --release --locked --package crp-train --

.PHONY: demo test lint bench wheel check-wheel train

demo: .venv/built
	$(BIN)/crp solve examples/small.dat
	$(BIN)/crp solve examples/tall.jsonl
	$(BIN)/crp solve examples/yard.csv --html demo.html
	@echo "Open demo.html to watch the yard's plans."

test: .venv/built .venv/dev
	cargo test --locked --package crp-core
	$(BIN)/pytest -q

lint: .venv/built .venv/dev
	cargo fmt --all --check
	PYO3_PYTHON=$(abspath $(BIN))/python cargo clippy --locked --workspace --all-targets -- -D warnings
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

# For example: make bench ARGS="exact --ucrp PATH --rcrp PATH"
bench: .venv/built .venv/dev
	$(BIN)/python -m benches $(ARGS)

wheel: .venv/maturin
	rm -rf dist
	$(BIN)/maturin build --release --locked --interpreter $(BIN)/python --out dist
	$(BIN)/maturin sdist --out dist

check-wheel: wheel
	PYTHON=$(PYTHON) bash .ci/check-installs

train:
	cargo build --release --locked --package crp-train
	$(MAKE) -j2 train-unrestricted train-restricted

train-unrestricted:
	$(TRAIN) unrestricted 4500 1 $(WEIGHTS)/unrestricted.bin

train-restricted:
	$(TRAIN) restricted 1200 1 $(WEIGHTS)/restricted.bin

.venv/maturin:
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet 'maturin>=1.9,<2'
	touch $@

.venv/built: .venv/maturin pyproject.toml $(SOURCES)
	env -u CONDA_PREFIX VIRTUAL_ENV=$(abspath .venv) $(BIN)/maturin develop --release --locked
	$(BIN)/python -m compileall -q python/crp
	touch $@

.venv/dev: .venv/maturin requirements-dev.txt
	$(BIN)/pip install --quiet --requirement requirements-dev.txt
	touch $@
