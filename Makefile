PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint benchmark site_coverage replanning flyway load sliders fuzz docs pins

run: .venv/app-installed
	$(BIN)/goosemodel $(ARGS)

test: .venv/tools-installed
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal $(ARGS)

lint: .venv/tools-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/tools-installed
	$(BIN)/python -m benchmarks.speed $(ARGS)

site_coverage replanning flyway load sliders: .venv/tools-installed
	$(BIN)/python -m benchmarks.$@ $(ARGS)

fuzz: .venv/tools-installed
	$(BIN)/pip install -q atheris
	$(BIN)/python -m tests.fuzz $(ARGS)

docs: .venv/tools-installed
	$(BIN)/python docs/keys.py
	$(BIN)/python -m tests.browser.screenshot

COMPILE := uv pip compile pyproject.toml --universal --python-version 3.11 --no-header --no-annotate -q
pins:
	$(COMPILE) -o requirements.txt $(ARGS)
	$(COMPILE) --extra dev -c requirements.txt -o tests/requirements.txt $(ARGS)

.venv/app-installed: requirements.txt pyproject.toml
	$(PYTHON) -c 'import sys; sys.exit(None if (3, 11) <= sys.version_info < (3, 15) else "The pinned packages need Python 3.11 to 3.14: try make run PYTHON=python3.14")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install -q -r requirements.txt
	$(BIN)/pip install -q --no-deps -e .
	touch $@

.venv/tools-installed: tests/requirements.txt .venv/app-installed
	$(BIN)/pip install -q -r tests/requirements.txt
	touch $@
