PYTHON ?= python3
VENV := .venv
BIN := $(CURDIR)/$(VENV)/bin
export VIRTUAL_ENV := $(CURDIR)/$(VENV)
export PYO3_PYTHON := $(BIN)/python

.PHONY: demo test test-notebooks test-browser test-install test-wheel lint lab picture bench dist build dev

$(VENV)/.base:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet 'maturin>=1.9.4,<2'
	touch $@

$(VENV)/.dev: $(VENV)/.base requirements-dev.txt
	$(BIN)/python -m pip install --quiet -r requirements-dev.txt
	touch $@

build: $(VENV)/.base
	$(BIN)/maturin develop --release --quiet

dev: $(VENV)/.dev build

demo: build
	$(BIN)/python examples/demo.py

test: dev
	cargo test --lib --tests
	$(BIN)/pytest -q

test-notebooks: dev
	$(BIN)/pytest -q --nbmake notebooks

test-browser: dev
	$(BIN)/pytest -q tests/browser

test-install: dist
	$(BIN)/python scripts/check_install.py

test-wheel: dist
	$(BIN)/python scripts/check_install.py --every-python

lint: dev
	cargo fmt --check
	cargo clippy --all-targets --all-features -- -D warnings
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/python -m mypy.stubtest contestdesign._core

lab: dev
	$(BIN)/jupyter lab notebooks

picture: build
	$(BIN)/python examples/readme_picture.py

bench: dev
	$(BIN)/python benches/compare.py
	$(BIN)/python benches/scale.py

dist: $(VENV)/.base
	rm -rf dist
	$(BIN)/maturin build --release --compatibility pypi --out dist
	$(BIN)/maturin sdist --out dist
