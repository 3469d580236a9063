# Python 3.12 where there is one, for PyMC 6; 3.11 works too, with PyMC 5.
PYTHON ?= $(shell python3.12 -c "" 2>/dev/null && echo python3.12 || echo python3)
BIN := .venv/bin
READY := .venv/ready

.PHONY: demo test lint benchmark

demo: $(READY)
	$(BIN)/pymc-dsge estimate smets_wouters --data data/smets_wouters_us.csv --seed 1 --out runs/demo --overwrite
	$(BIN)/pymc-dsge replicate

# The kernels are compiled first, so that the two test processes do not both do it.
test: $(READY)
	$(BIN)/pymc-dsge check smets_wouters --data data/smets_wouters_us.csv
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n 2 --dist loadfile

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Needs Dynare and Octave.
benchmark: $(READY)
	$(BIN)/python -m benchmarks.speed

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --constraint constraints.txt --editable ".[test,lint]"
	touch $@
