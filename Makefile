PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint bench ui reference pins

demo: $(VENV)/installed
	$(BIN)/mssp demo

# Three workers suit two cores, since the long tests mostly wait on servers.
test: $(VENV)/installed
	$(BIN)/pytest -n 3 --dist loadgroup --no-loadscope-reorder

lint: $(VENV)/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/sqlfluff lint models dbt_project/tests

bench: $(VENV)/installed
	$(BIN)/python -m perf.run $(ARGS)

ui: $(VENV)/installed
	$(BIN)/mssp ui

# Rewrites the pages of docs/ that are generated from the schemas and formulas.
reference: $(VENV)/installed
	$(BIN)/python -m mssp.reports.reference docs

# Needs uv. Its lock file records registry addresses, so only the export is kept.
pins:
	uv export --quiet --all-extras --no-emit-project --no-header --no-annotate --output-file requirements.txt
	rm uv.lock

$(VENV)/installed: requirements.txt pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --no-compile --require-hashes --no-deps -r requirements.txt
	$(BIN)/pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@
