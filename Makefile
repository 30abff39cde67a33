PYTHON ?= python3
BIN := .venv/bin

ESLINT := eslint@9.39.1 @eslint/js@9.39.1 globals@16.5.0

# One more than the cores, since the tests of browsers and servers spend part of their time waiting.
WORKERS ?= $(shell $(BIN)/python -c 'import os; print(min((os.cpu_count() or 1) + 1, 4))')

.PHONY: run test quick lint bench

run: .venv/.run
	$(BIN)/quanto-basis serve $(ARGS)

test: .venv/.dev
	$(BIN)/python -m pytest -n $(WORKERS) --dist worksteal $(ARGS)

quick: .venv/.dev
	$(BIN)/python -m pytest -n auto --maxprocesses 4 -m "not slow and not browser" $(ARGS)

lint: .venv/.dev .venv/.eslint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	NODE_PATH=.venv/js/node_modules .venv/js/node_modules/.bin/eslint --config .ci/eslint.config.cjs assets

bench: .venv/.dev
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv || { rm -rf .venv; exit 1; }

.venv/.run: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e .
	@touch $@

.venv/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e ".[dev]"
	@touch $@ .venv/.run

.venv/.eslint: Makefile | $(BIN)/python
	npm install --silent --no-audit --no-fund --no-package-lock --prefix .venv/js $(ESLINT)
	@touch $@
