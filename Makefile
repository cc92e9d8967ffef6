PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: run test lint wheel-check requirements demos

run: $(VENV)/.app
	$(BIN)/hydrocore app $(if $(PORT),--port $(PORT))

test: $(VENV)/.dev
	$(BIN)/python -m tests.browser.chromium
	$(BIN)/pytest

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Installs a built wheel far from the checkout, and drives its dashboard in Chromium.
wheel-check: $(VENV)/.dev
	$(BIN)/python -m tests.browser.chromium
	$(BIN)/pytest tests/browser/installed_wheel.py

requirements: $(VENV)/.dev
	$(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version 3.11 --no-annotate \
		--custom-compile-command "make requirements" --output-file requirements.txt

demos: $(VENV)/.app
	$(BIN)/python -m data.make_demos

$(VENV)/.app: pyproject.toml requirements.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet -r requirements.txt -e .
	touch $@

$(VENV)/.dev: $(VENV)/.app
	$(BIN)/python -m pip install --quiet -r requirements.txt -e ".[dev]"
	touch $@
