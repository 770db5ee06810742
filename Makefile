PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test test-all lowest lint docs sample bench pdfa pango

demo: $(VENV)/.installed pango
	$(BIN)/probare build specs/pipe-joint/pipe-joint.yaml

test: $(VENV)/.installed pango
	$(BIN)/python -m compileall -q pipeline
	$(BIN)/pytest -q -n auto --dist worksteal -m "not slow"

test-all: $(VENV)/.installed pango
	$(BIN)/python -m compileall -q pipeline
	$(BIN)/pytest -q -n auto --dist worksteal

# The tests again, with each library at the lowest version that pyproject.toml allows.
lowest:
	$(PYTHON) -m venv $(VENV)-lowest
	grep -oE '[a-z0-9.-]+>=[0-9.]+' pyproject.toml | sed 's/>=/==/' > $(VENV)-lowest/pins.txt
	$(VENV)-lowest/bin/pip install --quiet --constraint $(VENV)-lowest/pins.txt --editable ".[dev]"
	$(VENV)-lowest/bin/pytest -q -n auto --dist worksteal

lint: $(VENV)/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/.installed
	$(BIN)/python docs/generate.py

sample: $(VENV)/.installed pango
	$(BIN)/python docs/sample.py

# Needs veraPDF, on PATH or as in: make pdfa VERAPDF=/opt/verapdf/verapdf
pdfa: $(VENV)/.installed pango
	$(BIN)/python tests/check_pdfa.py

bench: $(VENV)/.installed pango
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[bench]"
	$(BIN)/python benchmarks/run.py

$(VENV)/.installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	@$(PYTHON) -m venv $(VENV) || { echo "On Debian or Ubuntu: sudo apt-get install python3-venv"; exit 1; }
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[dev]"
	@touch $@

# As root on Debian or Ubuntu, install Pango; anywhere else, say how.
PANGO_WORKS := $(BIN)/python -m probare.report.pdf.pango
pango: $(VENV)/.installed
	@if ! $(PANGO_WORKS) 2>/dev/null && [ "$$(id -u)" = 0 ] && command -v apt-get >/dev/null; then \
		apt-get update -qq && apt-get install -y -qq libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0; fi
	@$(PANGO_WORKS)
