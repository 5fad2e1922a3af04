PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
# One more than two cores, since a worker is often waiting for a browser or a server.
WORKERS ?= 3
# The tests start over a hundred processes, so they keep bytecode whatever the environment says.
PYTEST := PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -n $(WORKERS) --dist loadgroup

.PHONY: demo test quick lint bench

demo: .venv/.run
	$(BIN)/castaff demo --data .demo --port $(PORT)

test: .venv/.dev
	$(PYTEST) -m "not package"

quick: .venv/.dev
	$(PYTEST) -m "not (package or browser or stack or years)"

bench: .venv/.dev
	$(BIN)/python -m benchmarks

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/djlint --lint templates
	$(BIN)/lint-imports --no-logo
	CASTAFF_DATA_DIR=.venv/data $(BIN)/mypy
	CASTAFF_DATA_DIR=.venv/data $(BIN)/castaff manage makemigrations --check --dry-run

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "castaff needs Python 3.11 or newer: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check -c constraints.txt -e .
	@touch $@

.venv/.dev: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check -c constraints.txt -e '.[dev]'
	@touch $@ .venv/.run
