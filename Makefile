PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
NUMERICAL_TESTS := tests/stats tests/screening tests/oxygen tests/flow/test_published_method.py \
	tests/loads/test_rating.py tests/loads/test_totals.py tests/report/test_units.py

.PHONY: run test test-all test-lowest lint wheel-check requirements demos pictures

run: $(VENV)/.app
	$(BIN)/hydrocore app $(if $(PORT),--port $(PORT))

test: $(VENV)/.dev
	$(BIN)/python -m tests.browser.chromium
	$(BIN)/pytest -n auto --dist worksteal -m "not exhaustive"

# Adds the pages on real records in Chromium, the simulations, the random actions, and the slower batches.
test-all: test
	$(BIN)/pytest -n auto --dist worksteal -m exhaustive

# The numerical tests, on the oldest versions that pyproject.toml allows.
test-lowest: $(VENV)/.dev
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(VENV)/lowest
	$(BIN)/uv pip install --quiet --python $(VENV)/lowest --resolution lowest-direct -e .
	$(BIN)/uv pip install --quiet --python $(VENV)/lowest pytest pytest-xdist hypothesis psutil pvlib
	$(VENV)/lowest/bin/pytest -n auto --dist worksteal -m "not exhaustive" $(NUMERICAL_TESTS)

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

pictures: $(VENV)/.dev
	$(BIN)/python -m tests.browser.chromium
	$(BIN)/python -m docs.make_pictures

$(VENV)/.app: pyproject.toml requirements.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet -r requirements.txt -e .
	$(BIN)/python -m compileall -q hydrocore
	touch $@

$(VENV)/.dev: $(VENV)/.app
	$(BIN)/python -m pip install --quiet -r requirements.txt -e ".[dev]"
	touch $@
