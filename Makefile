VENV ?= .venv
ifeq ($(OS),Windows_NT)
PYTHON ?= py
BIN := $(VENV)/Scripts
else
PYTHON ?= python3
BIN := $(VENV)/bin
endif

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

# Bytecode is compiled here, on every core: where Python may not write any later, each process starts seconds later.
# Some packages ship files that are not valid Python, so compileall's status is ignored, as pip ignores it.
$(VENV)/installed: requirements.txt pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --no-compile --require-hashes --no-deps -r requirements.txt
	$(BIN)/pip install --quiet --no-deps --no-build-isolation --editable .
	$(BIN)/python -W ignore -m compileall -qq -j 0 $(VENV) orchestration || true
	touch $@
